"""Every byte that the server sends on a first visit, until the page works offline and is armed."""

from __future__ import annotations

import select
import socket
import socketserver
import threading
from contextlib import suppress

from bench.page.browser import arm_with_scripted_sensor, new_phone, served_page


def main() -> None:
    sent: list[int] = []

    class CountingRelay(socketserver.BaseRequestHandler):
        def handle(self) -> None:
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)) as server:
                while True:
                    source = select.select([self.request, server], [], [])[0][0]
                    if not (data := source.recv(1 << 16)):
                        return
                    if source is server:
                        sent.append(len(data))
                    (self.request if source is server else server).sendall(data)

    with (
        served_page() as port,
        socketserver.ThreadingTCPServer(("127.0.0.1", 0), CountingRelay) as relay,
    ):
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        with new_phone() as page:
            arm_with_scripted_sensor(page, relay.server_address[1])
        relay.shutdown()
    print(f"first visit: {sum(sent) / 1e6:.2f} MB with headers")


if __name__ == "__main__":
    main()
