import { api } from "../../base/server";

/** What this network's operator has switched on, and how many phones it has. */
export interface NetworkInfo {
  push_key: string | null;
  tiles: { url: string; attribution: string } | null;
  catalogue: boolean;
  phones: number;
  steady: number;
}

export function networkInfo(): Promise<NetworkInfo> {
  return api<NetworkInfo>("network");
}
