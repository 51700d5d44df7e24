/** The anonymous identity: a random name that the server has signed. */

import { api, ApiError } from "../../base/server";
import { stored } from "../../base/stored";

export const token = stored<string | null>("community.token", null);
/** The server's signed count of the nights that this phone has rested in its place. */
export const standingNote = stored<string | null>("community.standing", null);
let requested: Promise<string> | undefined;

async function requestToken(): Promise<string> {
  try {
    const issued = await api<{ token: string }>("devices", { method: "POST" });
    token.value = issued.token;
    return issued.token;
  } finally {
    requested = undefined;
  }
}

export async function identity(): Promise<string> {
  return token.peek() ?? (requested ??= requestToken());
}

export function isUnknownIdentity(error: unknown): boolean {
  return error instanceof ApiError && error.status === 401;
}

/** Calls a route as this phone, under a new identity if the server no longer knows the old one. */
export async function asPhone<T>(path: string, method: string, json?: object): Promise<T> {
  const used = await identity();
  try {
    return await api<T>(path, { method, json, token: used });
  } catch (error) {
    if (!isUnknownIdentity(error)) throw error;
    if (token.peek() === used) token.value = null;
    return api<T>(path, { method, json, token: await identity() });
  }
}
