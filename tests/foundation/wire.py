"""A Socket.IO client that can also break the rules."""

import json

import websocket


def open_socket(server, **options):
    url = server.url.replace("http", "ws") + "/socket.io/?EIO=4&transport=websocket"
    socket = websocket.create_connection(
        url, timeout=60, sslopt={"ca_certs": server.verify}, **options
    )
    assert socket.recv().startswith("0")
    return socket


class Client:
    def __init__(self, server, namespace, auth=None):
        self.socket = open_socket(server)
        self.namespace = namespace
        self.events = []
        self.socket.send(f"40{namespace},{json.dumps(auth) if auth else ''}")
        self.refusal = self._next("40", "44").get("message")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.shutdown()

    def _next(self, *kinds):
        """The payload of the next packet of these kinds. Raises ConnectionError at the end."""
        while True:
            try:
                packet = self.socket.recv()
            except websocket.WebSocketConnectionClosedException:
                packet = ""
            if not packet:
                raise ConnectionError("closed by the server")
            if packet == "2":
                self.socket.send("3")
            elif packet[:2] in (*kinds, "42"):
                payload = json.loads(packet.partition(",")[2].lstrip("0123456789"))
                if packet[:2] in kinds:
                    return payload
                self.events.append(payload)

    def ask(self, event, *payloads):
        return self.ask_raw(json.dumps([event, *payloads]))

    def ask_raw(self, text):
        self.socket.send(f"42{self.namespace},1{text}")
        return self._next("43")[0]

    def receive(self, event):
        while True:
            name, payload = self.events.pop(0) if self.events else self._next("42")
            if name == event:
                return payload
