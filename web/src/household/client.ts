/** What the owner can do to a home. */
import { t } from "../base/i18n";
import { api, ApiError } from "../base/server";
import { changeMembership, membership, token, wasRemoved } from "./membership";

interface Link {
  link: string;
  link_number: number;
}

const EXPLAINED = ["no_link", "home_full", "homes_full"];

function explain(error: unknown): never {
  const code = error instanceof ApiError && error.code;
  throw code && EXPLAINED.includes(code) ? new Error(t(`household.error.${code}`)) : error;
}

export function inHome<T>(path: string, method?: string, json?: object): Promise<T> {
  return api<T>(`homes/mine${path}`, { method, json, token: token.peek() });
}

export const secretOf = (link: string) => /#\/join\/(\w+)\s*$/.exec(link)?.[1];

/** Leaves the present home, if there is one, once the new one has taken the phone in. */
export async function join(link: string, name: string): Promise<void> {
  const json = { secret: secretOf(link), name: name.trim() || t("household.defaultName") };
  type Joined = { phone: string; token: string; link_number: number };
  const joined = await api<Joined>("homes/phones", { json }).catch(explain);
  const before = membership.peek();
  const { phone, link_number: linkNumber } = joined;
  const push = globalThis.Notification?.permission === "granted";
  membership.value = { phone, token: joined.token, link, linkNumber, push };
  wasRemoved.value = false;
  if (before) api("homes/mine", { method: "DELETE", token: before.token }).catch(() => undefined);
}

export async function create(name: string): Promise<void> {
  await join((await api<Link>("homes", { method: "POST" }).catch(explain)).link, name);
}

export async function leave(): Promise<void> {
  await inHome("", "DELETE");
  membership.value = null;
  wasRemoved.value = false;
}

const keep = ({ link, link_number }: Link) => changeMembership({ link, linkNumber: link_number });

export const replaceLink = () => inHome<Link>("/link", "POST").then(keep);
export const remove = (phone: string) => inHome<Link>(`/phones/${phone}`, "DELETE").then(keep);
export const excuse = (phone: string) => inHome<void>(`/phones/${phone}/excuse`, "POST");
export const rename = (phone: string, name: string) =>
  inHome<void>(`/phones/${phone}`, "PATCH", { name });
