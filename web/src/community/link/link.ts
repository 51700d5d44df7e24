/** The socket to the network, open while a member or a map needs it, with the clock kept in step. */

import { computed, effect, signal, untracked } from "@preact/signals";
import type { FeatureCollection, Polygon } from "geojson";
import type { Socket } from "socket.io-client";
import { openSocket } from "../../base/socket";
import type { Alert } from "./alert";
import { isClockSound, measureClock } from "./clock";
import { identity, token } from "./identity";
import { joined } from "./membership";

interface Incoming {
  alert: Alert;
  event: Alert;
  activity: FeatureCollection<Polygon, { cell: string; triggers: number }>;
  steering: { version: number };
}

const ANSWER_MS = 10_000;
const CLOCK_ROUNDS = 8;
const RESYNCHRONISE_MS = 240_000;
const RETRY_MS = { least: 1000, most: 30_000 };

/** "up" means connected, with the clock measured on this connection. */
export const linkState = signal<"closed" | "connecting" | "up" | "down">("closed");

const incoming = new EventTarget();
const viewers = signal(0);
let socket: Socket | undefined;

export function onMessage<Name extends keyof Incoming>(
  name: Name,
  handler: (message: Incoming[Name]) => void,
): () => void {
  const listener = (event: Event) => handler((event as CustomEvent<Incoming[Name]>).detail);
  incoming.addEventListener(name, listener);
  return () => incoming.removeEventListener(name, listener);
}

/** Sends now or never: rejects when there is no link, no answer, or a refusal. */
export async function ask<Answer>(name: string, message: object): Promise<Answer> {
  if (!socket?.connected) throw new Error("not connected");
  const answer: Answer & { error?: string } = await socket
    .timeout(ANSWER_MS)
    .emitWithAck(name, message);
  if (answer.error) throw new Error(answer.error);
  return answer;
}

/** Like `ask`, for messages that are worthless later, so that a failure needs no handling. */
export function tell(name: string, message: object): void {
  ask(name, message).catch(() => undefined);
}

/** Whether the server answered every round. */
async function synchronise(rounds: number): Promise<boolean> {
  const askTime = async () => (await ask<{ now: number }>("clock", {})).now;
  try {
    for (let round = 0; round < rounds; round++) await measureClock(askTime);
    return true;
  } catch {
    return false;
  }
}

/** Resolves at once, unless the phone has slept or had its clock set since it last asked the time. */
export async function checkClock(): Promise<void> {
  if (!isClockSound() && (await synchronise(1))) void synchronise(CLOCK_ROUNDS);
}

/** Like `onMessage`, but only once the clock that the alert's times depend on can be trusted. */
export function onAlert(handler: (alert: Alert) => void): () => void {
  return onMessage("alert", (alert) => void checkClock().then(() => handler(alert)));
}

/** Keeps one socket connected until the returned function is called. */
function connect(member: boolean): () => void {
  let closed = false;
  let failures = 0;
  let retry: ReturnType<typeof setTimeout> | undefined;

  const attempt = async () => {
    try {
      if (member) await identity();
      if (closed) return;
      if (socket) return void socket.connect();
      const opened = await openSocket("/network", (give: (auth: object) => void) =>
        give(joined.peek() ? { token: token.peek() } : {}),
      );
      if (!closed) adopt(opened);
      else if (linkState.peek() === "closed") opened.disconnect();
    } catch {
      lose();
    }
  };

  const lose = () => {
    if (closed) return;
    linkState.value = "down";
    if (socket) socket.sendBuffer = [];
    // Socket.IO mends a broken link by itself, but not one that the server refused or closed.
    if (socket?.active) return;
    const waitMs = Math.min(RETRY_MS.most, RETRY_MS.least * 2 ** failures++);
    clearTimeout(retry);
    retry = setTimeout(() => void attempt(), waitMs * (0.5 + Math.random()));
  };

  // One round is enough to catch up on an alert; the others refine it meanwhile.
  const greet = async () => {
    const answered = await synchronise(1);
    if (closed) return;
    if (!answered) return reconnect();
    failures = 0;
    linkState.value = "up";
    await synchronise(CLOCK_ROUNDS);
  };

  const reconnect = () => {
    if (socket?.connected) socket.disconnect();
  };

  const adopt = (opened: Socket) => {
    socket = opened;
    opened.onAny((name: string, detail: unknown) =>
      incoming.dispatchEvent(new CustomEvent(name, { detail })),
    );
    opened.on("connect", () => void greet());
    opened.on("disconnect", lose);
    opened.on("connect_error", (error) => {
      if (error.message === "identity") token.value = null;
      lose();
    });
    if (opened.connected) void greet();
  };

  const refresh = async () => {
    if (document.hidden || linkState.peek() !== "up") return;
    if (!(await synchronise(CLOCK_ROUNDS)) && !closed) reconnect();
  };
  const onWake = () => void refresh();
  const timer = setInterval(onWake, RESYNCHRONISE_MS);
  document.addEventListener("visibilitychange", onWake);
  linkState.value = "connecting";
  void attempt();

  return () => {
    closed = true;
    clearInterval(timer);
    clearTimeout(retry);
    document.removeEventListener("visibilitychange", onWake);
    socket?.off().offAny().disconnect();
    socket = undefined;
    linkState.value = "closed";
  };
}

const role = computed(() => (joined.value ? "member" : viewers.value > 0 ? "viewer" : null));

effect(() => {
  const member = role.value === "member";
  return role.value ? untracked(() => connect(member)) : undefined;
});

const watching = computed(() => viewers.value > 0);

effect(() => {
  if (!watching.value || linkState.value !== "up") return undefined;
  tell("watch", { on: true });
  return () => tell("watch", { on: false });
});

/** Asks for `event` and `activity` messages until the returned function is called. */
export function watchNetwork(): () => void {
  viewers.value = viewers.peek() + 1;
  return () => void (viewers.value = viewers.peek() - 1);
}
