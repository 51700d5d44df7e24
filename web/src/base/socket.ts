import type { Manager, Socket, SocketOptions } from "socket.io-client";

let manager: Manager | undefined;

/** A namespace on the page's one WebSocket, which is open only while some namespace is. */
export async function openSocket(namespace: string, auth?: SocketOptions["auth"]): Promise<Socket> {
  const client = await import("socket.io-client");
  manager ??= new client.Manager(location.origin, {
    path: new URL("socket.io", document.baseURI).pathname,
    transports: ["websocket"],
    autoConnect: false,
    reconnectionDelayMax: 15_000,
  });
  const socket = manager.socket(namespace);
  socket.auth = auth ?? {};
  return socket.connect();
}
