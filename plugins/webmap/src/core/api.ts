import { isolate } from "./text";
import { say } from "./words";

const patienceMs = 30_000;

/** The server answered, and said no. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

async function call<T>(path: string, options: RequestInit): Promise<T> {
  const reply = await fetch(path, { ...options, signal: AbortSignal.timeout(patienceMs) });
  if (reply.ok) return (await reply.json()) as T;
  if (reply.status === 401) location.assign("/signin");
  const body = (await reply.json().catch(() => ({}))) as { error?: string };
  throw new Refusal(reply.status, body.error ?? `HTTP ${reply.status}`);
}

export function get<T>(path: string, query: Record<string, string> = {}): Promise<T> {
  const parameters = new URLSearchParams(query).toString();
  return call<T>(parameters ? `${path}?${parameters}` : path, {});
}

export function send<T>(method: string, path: string, body: object = {}): Promise<T> {
  return call<T>(path, {
    method,
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });
}

export const post = (path: string, body?: object) => send<undefined>("POST", path, body);

export const describeFailure = (error: unknown) =>
  error instanceof Refusal ? isolate(error.message) : say("no_answer");
