// Requests that the shared ones do not cover: those that take minutes, carry a file, or need a header.
import { ApiError } from "../../shared/util/api";

/** A refusal whose body has more in it than the error. */
export class DetailedError extends ApiError {
  constructor(
    status: number,
    readonly body: Partial<Record<string, unknown>>,
  ) {
    const text = (name: string) => (typeof body[name] === "string" ? body[name] : "");
    super(status, text("error") || `HTTP ${status}`, text("error_fa"), text("reason"));
  }
}

function refusalOf(status: number, body: unknown): DetailedError {
  if (status === 401) location.assign("/signin?next=/admin");
  return new DetailedError(status, body ?? {});
}

/** Returns the whole response, and waits for it as long as it takes. */
export async function exchange(
  method: string,
  path: string,
  body?: object,
  headers: Record<string, string> = {},
): Promise<Response> {
  const reply = await fetch(path, {
    method,
    headers: { "Content-Type": "application/json", ...headers },
    body: body && JSON.stringify(body),
  });
  if (!reply.ok) throw refusalOf(reply.status, await reply.json().catch(() => null));
  return reply;
}

export interface UploadWatch {
  signal: AbortSignal;
  /** Receives the share of the file that has been sent, from 0 to 1. */
  onProgress: (share: number) => void;
}

export type Uploader = (query: URLSearchParams, file: File, watch: UploadWatch) => Promise<unknown>;

/** This uses XMLHttpRequest, because fetch() does not tell how much has been sent. */
export const uploadFile: Uploader = (query, file, { signal, onProgress }) =>
  new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", `/api/v1/imports?${query.toString()}`);
    request.setRequestHeader("Content-Type", "application/octet-stream");
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onloadend = () => {
      if (request.status === 200) resolve(request.response);
      else if (request.status === 0) reject(new Error("no answer"));
      else reject(refusalOf(request.status, request.response));
    };
    signal.addEventListener("abort", () => request.abort());
    request.send(file);
  });

/** Returns the address of one thing in a list, such as an account or an asset. */
export const addressOf = (list: string, name: string | number): string =>
  `/api/v1/${list}/${encodeURIComponent(name)}`;
