/** The socket to the home. Words are sent now or never: late ones would mislead. */
import type { Socket } from "socket.io-client";
import { openSocket } from "../base/socket";
import { contact, membership, roster, token, wasRemoved, type Roster } from "./membership";

const ANSWER_MS = 10_000;
const RETRY_MS = 3000;

const handlers = new Map<string, (word: never) => void>();
let socket: Socket | undefined;
/** The token that the socket bears. */
let opened: string | undefined;

export function onWord<Word>(name: string, handler: (word: Word) => void): void {
  handlers.set(name, handler);
}

export function tell(name: string, word: object): void {
  if (socket?.connected) socket.emit(name, word);
}

/** Null without an answer. A link that has died unnoticed is replaced. */
export async function ask<Answer>(name: string, word: object): Promise<Answer | null> {
  if (!socket?.connected) return null;
  const [asked, { engine }] = [socket, socket.io];
  try {
    const answer: Answer & { error?: string } = await asked
      .timeout(ANSWER_MS)
      .emitWithAck(name, word);
    if (asked !== socket) return null;
    if (answer.error === "identity") loseMembership();
    return answer.error ? null : answer;
  } catch {
    if (asked === socket) engine.close();
    return null;
  }
}

function loseMembership(): void {
  if (opened !== token.peek()) return;
  membership.value = null;
  wasRemoved.value = true;
}

/** Stays connected until the returned function is called. */
export function connect(as: string): () => void {
  let closed = false;
  let rosterIsStale = false;

  const refresh = async () => {
    const answer = await ask<Roster>("roster", {});
    if (closed) return;
    rosterIsStale = !answer;
    if (answer) roster.value = answer;
  };
  const greet = () => {
    contact.value = "up";
    void refresh();
  };
  const lose = () => {
    contact.value = "down";
    if (socket) socket.sendBuffer = [];
  };
  const open = async () => {
    const made = await openSocket("/home", { token: as });
    if (closed) return void (opened || made.disconnect());
    socket = made;
    made.off().offAny();
    made.onAny((name: string, word: unknown) => handlers.get(name)?.(word as never));
    made.on("connect", greet).on("changed", refresh).on("disconnect", lose);
    made.on("connect_error", ({ message }) => (message === "identity" ? loseMembership() : lose()));
  };
  // Socket.IO mends a broken link by itself, but not one that the server refused or closed.
  const mend = () => {
    if (!socket?.active) open().catch(lose);
    else if (rosterIsStale) void refresh();
  };
  const hurry = () => socket?.connected || socket?.disconnect().connect();

  opened = as;
  contact.value = "connecting";
  const timer = setInterval(mend, RETRY_MS);
  addEventListener("online", hurry);
  mend();
  return () => {
    closed = true;
    clearInterval(timer);
    removeEventListener("online", hurry);
    socket?.off().offAny().disconnect();
    socket = opened = undefined;
    roster.value = null;
  };
}
