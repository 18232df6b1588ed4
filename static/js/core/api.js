// The REST API, as the signed-in user. A path without a leading slash is inside the operation.
import { emit } from "./dom.js";

const PATIENCE_MS = 20_000;
const NO_ANSWER = "The server did not answer. Try again: nothing will be done twice.";

export const operationSlug = document.body.dataset.operation;

/** A refusal with its problem document. The status is 0 if no answer came. */
export class ApiError extends Error {
  constructor(status, problem) {
    super(problem.detail);
    this.status = status;
    this.problem = problem;
  }

  /** Whether the request may have been carried out all the same. */
  get isUncertain() {
    return this.status === 0 || this.status >= 500;
  }
}

export function apiUrl(path) {
  if (path.startsWith("/api/")) return path;
  const inside = path.startsWith("/") ? path : `/operations/${operationSlug}/${path}`;
  return `/api/v1${inside}`.replace(/\/$/, "");
}

/** crypto.randomUUID would need HTTPS. */
export function newKey() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** `fetch`, with a time limit. It throws an ApiError unless all went well. */
export async function request(url, { patience = PATIENCE_MS, ...options } = {}) {
  let response;
  try {
    response = await fetch(url, { signal: AbortSignal.timeout(patience), ...options });
  } catch {
    emit(document, "server:doubt");
    throw new ApiError(0, { detail: NO_ANSWER });
  }
  if (response.ok) return response;
  if (response.status === 401 || response.status >= 500) emit(document, "server:doubt");
  throw new ApiError(response.status, await response.json().catch(() => ({ detail: NO_ANSWER })));
}

/** `body` is sent as JSON, unless it is FormData. */
export async function api(method, path, body, { key = newKey(), patience } = {}) {
  const headers = { "X-CSRF-Token": document.body.dataset.csrf };
  if (method === "POST") headers["Idempotency-Key"] = key;
  if (body !== undefined && !(body instanceof FormData)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  const response = await request(apiUrl(path), { method, headers, body, patience });
  if (response.status === 204) return null;
  return response.json().catch(() => {
    throw new ApiError(0, { detail: NO_ANSWER });
  });
}
