/** The portal's HTTP API. */
import {
  type Bytes,
  checkFile,
  type Preview,
  type SetFile,
  SUFFIX,
  type VectorCounts,
} from "../../sets/data/files";

import { t } from "../../base/i18n";
import { api, apiResponse, apiUrl } from "../../base/server";

export interface Score {
  reasons: string[];
  quakes?: { cases: number; caught_before: number; caught_after: number };
  daily?: { cases: number; alarms_before: number; alarms_after: number };
}

export interface Version {
  version: number;
  sha256: string;
  bytes: number;
  uploaded: number;
  vectors: VectorCounts;
  seconds: number;
  detectors: string[];
  licence: string;
  device: string;
  safety: "pending" | "safe" | "unsafe";
  score: Score | null;
}

export interface SharedSet extends Version {
  id: string;
  title: string;
  activity: string;
  region: string;
  description: string;
  featured: boolean;
  hidden: boolean;
  downloads: number;
  safe_version: number | null;
}

export interface Overview {
  max_set_bytes: number;
  activities: Facet[];
  regions: Facet[];
}

export interface Facet {
  name: string;
  sets: number;
}

export interface Query {
  q: string;
  activity: string;
  region: string;
  safe: boolean;
  sort: "featured" | "newest" | "downloads";
  page: number;
}

export interface Results {
  sets: SharedSet[];
  total: number;
  page: number;
  pages: number;
}

/** One exact version of a set. */
export interface Release {
  id: string;
  version: number;
  sha256: string;
}

const PER_PAGE = 10;

const pathOf = (id: string) => `sets/${encodeURIComponent(id)}`;

export const getOverview = () => api<Overview>("portal");

export function search(query: Query): Promise<Results> {
  const parameters = new URLSearchParams({ per_page: String(PER_PAGE) });
  for (const [name, value] of Object.entries(query)) {
    if (value) parameters.set(name, String(value).trim());
  }
  return api<Results>(`sets?${parameters}`);
}

export const getSet = (id: string, token?: string) => api<SharedSet>(pathOf(id), { token });

export async function getVersions(id: string, token?: string): Promise<Version[]> {
  return (await api<{ versions: Version[] }>(`${pathOf(id)}/versions`, { token })).versions;
}

export const getPreview = (id: string, token?: string) =>
  api<Preview>(`${pathOf(id)}/preview`, { token });

export const fileUrl = (id: string, version: number) =>
  apiUrl(`${pathOf(id)}/file?version=${version}`);

async function sha256Of(data: Bytes): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", data));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Rejects unless the bytes are those that the server scored, and make a sound set. */
export async function fetchRelease({ id, version, sha256 }: Release): Promise<SetFile> {
  const response = await apiResponse(`${pathOf(id)}/file?version=${version}`);
  const data = new Uint8Array(await response.arrayBuffer());
  // Plain HTTP has no digests, and no motion sensor either; the file's own checksum still holds.
  if (isSecureContext && (await sha256Of(data)) !== sha256) {
    throw new Error(t("sets.error.corrupt"));
  }
  return checkFile(data);
}

function asForm({ data, summary: { about } }: SetFile): FormData {
  const form = new FormData();
  form.set("file", new Blob([data]), `set${SUFFIX}`);
  for (const field of ["title", "activity", "region", "description"] as const) {
    form.set(field, about[field]);
  }
  return form;
}

export async function uploadSet(file: SetFile): Promise<{ id: string; token: string }> {
  const body = asForm(file);
  const made = await api<{ id: string; owner_token: string }>("sets", { method: "POST", body });
  return { id: made.id, token: made.owner_token };
}

export const uploadVersion = (id: string, token: string, file: SetFile) =>
  api<SharedSet>(`${pathOf(id)}/versions`, { method: "POST", token, body: asForm(file) });

export const deleteShared = (id: string, token: string) =>
  api<void>(pathOf(id), { method: "DELETE", token });

export const reportShared = (id: string, reason: string) =>
  api<void>(`${pathOf(id)}/reports`, { method: "POST", json: { reason } });
