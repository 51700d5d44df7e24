/** The QuakeWake server that sent this page, if one did. */
import { t } from "./i18n";

export const hasServer = !document.querySelector('meta[name="quakewake-static"]');

export class ApiError extends Error {
  constructor(
    message: string,
    /** 0 when the server could not be reached. */
    readonly status: number,
    readonly code?: string,
    readonly retryAfterS?: number,
  ) {
    super(message);
  }
}

export interface ApiOptions {
  method?: string;
  json?: unknown;
  body?: BodyInit;
  token?: string;
}

export function apiUrl(path: string): string {
  return new URL(`api/v1/${path.replace(/^\//, "")}`, document.baseURI).href;
}

export async function apiResponse(path: string, options: ApiOptions = {}): Promise<Response> {
  const headers = new Headers();
  if (options.token) headers.set("Authorization", `Bearer ${options.token}`);
  if (options.json !== undefined) headers.set("Content-Type", "application/json");
  const body = options.json === undefined ? options.body : JSON.stringify(options.json);
  const method = options.method ?? (body === undefined ? "GET" : "POST");
  const response = await fetch(apiUrl(path), { method, headers, body }).catch(() => {
    throw new ApiError(t("common.unreachable"), 0);
  });
  if (response.ok) return response;
  const refusal = (await response.json().catch(() => ({}))) as { error?: string; code?: string };
  const retryAfterS = Number(response.headers.get("Retry-After")) || undefined;
  const message = refusal.error ?? `HTTP ${response.status}`;
  throw new ApiError(message, response.status, refusal.code, retryAfterS);
}

export async function api<T>(path: string, options?: ApiOptions): Promise<T> {
  const response = await apiResponse(path, options);
  return (response.status === 204 ? undefined : await response.json()) as T;
}
