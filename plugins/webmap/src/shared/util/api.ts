const timeoutMs = 30_000;

/** The server answered with an error status. Any other failure means that no answer came. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly messageFa = "",
    /** A word for the cause, which stays the same in later releases. */
    readonly reason = "",
  ) {
    super(message);
  }
}

function askToSignIn(): void {
  const page = location.pathname;
  // The query holds a wall screen's settings, which must come back after the sign-in.
  location.assign(page === "/map" ? `/signin${location.search}` : `/signin?next=${page}`);
}

let handleUnknownUser = askToSignIn;

/** Sets what happens when the server does not know the user. Normally the sign-in page opens. */
export function onUnknownUser(handler: () => void): void {
  handleUnknownUser = handler;
}

async function fetchOrThrow(path: string, options: RequestInit, waitMs = timeoutMs): Promise<Response> {
  const reply = await fetch(path, { ...options, signal: AbortSignal.timeout(waitMs) });
  if (reply.ok) return reply;
  if (reply.status === 401) handleUnknownUser();
  const body = (await reply.json().catch(() => ({}))) as Partial<Record<string, string>>;
  throw new ApiError(reply.status, body.error ?? `HTTP ${reply.status}`, body.error_fa, body.reason);
}

async function request<T>(path: string, options: RequestInit): Promise<T> {
  return (await (await fetchOrThrow(path, options)).json()) as T;
}

/** Fetches a file, which the server may take minutes to make. */
export async function getFile(path: string, query: Record<string, string>): Promise<Blob> {
  return (await fetchOrThrow(`${path}?${new URLSearchParams(query).toString()}`, {}, 20 * timeoutMs)).blob();
}

export function get<T>(path: string, query: Record<string, string> = {}): Promise<T> {
  const parameters = new URLSearchParams(query).toString();
  return request<T>(parameters ? `${path}?${parameters}` : path, {});
}

export function send<T>(method: string, path: string, body: object = {}): Promise<T> {
  return request<T>(path, {
    method,
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });
}

export const post = (path: string, body?: object): Promise<undefined> => send("POST", path, body);
