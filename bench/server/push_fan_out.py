"""Web Push to 10,000 subscribers over TLS, and what it costs an alert to 10,000 sockets.

The push service is a stand-in on loopback that answers each message after 50 ms. Drills go to a
city of open sockets: first with nothing else to do, and then while an earlier drill is being
pushed to a town far away. The peer of the busy time is the quiet time of the same run.
"""

from __future__ import annotations

import argparse
import asyncio
import json
import multiprocessing
import os
import re
import socket
import ssl
import tempfile
import time
from base64 import urlsafe_b64encode
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import numpy as np
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from sqlalchemy import insert

from bench import ROOT
from bench.server.crowd import Crowd, serving_quakewake
from quakewake.network import tables
from quakewake.server.lan.certificates import CertificateFiles, issue
from quakewake.storage.database import Database
from quakewake.storage.migrations import migrate

ANSWER_S = 0.05
ROUNDS = 7
CITY, TOWN = (35.0, 139.0), (-33.0, -70.0)
_TOKEN = "operator-token-of-the-benchmark"


def push_service(listener: socket.socket, files: CertificateFiles, counts: Any) -> None:
    """`counts` holds the messages, the connections, and when the last message came."""

    async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        counts[1] += 1
        with suppress(OSError, asyncio.IncompleteReadError):
            while head := await reader.readuntil(b"\r\n\r\n"):
                await reader.readexactly(int(re.findall(rb"(?i)content-length: (\d+)", head)[0]))
                counts[2] = time.time()
                counts[0] += 1
                await asyncio.sleep(ANSWER_S)
                writer.write(b"HTTP/1.1 201 Created\r\nContent-Length: 0\r\n\r\n")

    async def run() -> None:
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(files.server, files.server_key)
        await (await asyncio.start_server(serve, sock=listener, ssl=tls)).serve_forever()

    # It stands for someone else's computer.
    os.nice(5)
    asyncio.run(run())


def subscribe(database_url: str, origin: str, count: int) -> None:
    key = ec.generate_private_key(ec.SECP256R1()).public_key()
    point = key.public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
    shared = {"p256dh": urlsafe_b64encode(point).decode(), "auth": "A" * 22}
    shared |= {"language": "en", "units": "km"}
    places = np.random.default_rng(1).normal(TOWN, 0.1, (count, 2)).round(2).tolist()
    rows = [
        {"device": f"{n:016x}", "endpoint": f"{origin}/{n}", "lat": lat, "lon": lon, **shared}
        for n, (lat, lon) in enumerate(places)
    ]
    with closing(Database(database_url)) as database:
        migrate(database)
        with database.write() as connection:
            connection.execute(insert(tables.subscriptions), rows)


def drill(port: int, place: tuple[float, float]) -> socket.socket:
    """Does not wait for the answer, which comes only after the last socket's alert."""
    text = json.dumps({"lat": place[0], "lon": place[1], "magnitude": 6.5})
    head = (
        f"POST /api/v1/operator/drills HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {len(text)}"
    )
    connection = socket.create_connection(("127.0.0.1", port))
    connection.sendall(f"{head}\r\nAuthorization: Bearer {_TOKEN}\r\n\r\n{text}".encode())
    return connection


def alert_s(crowd: Crowd, port: int, phones: int) -> float:
    """From asking for a drill until 99% of the city has it."""
    crowd.idle(0.5)
    crowd.alerts.clear()
    began = time.perf_counter()
    with drill(port, CITY):
        crowd.wait(lambda: len(crowd.alerts) == phones)
    return float(np.percentile([at for at, _ in crowd.alerts.values()], 99)) - began


def measure(port: int, phones: int, counts: Any) -> None:
    with closing(Crowd(port)) as crowd:
        places = np.random.default_rng(0).normal(CITY, 0.1, (phones, 2)).round(2).tolist()
        for phone, (lat, lon) in zip(crowd.connect(phones), places, strict=True):
            crowd.ask(phone, "status", {"lat": lat, "lon": lon, "steady": True})
        crowd.settle()
        crowd.idle(2)
        quiet = [alert_s(crowd, port, phones) for _ in range(ROUNDS)]
        began, busy = time.time(), []
        with drill(port, TOWN):
            while counts[0] < phones and time.time() < began + 300:
                busy.append(alert_s(crowd, port, phones))
    quiet_s, busy_s = np.median(quiet), np.median(busy)
    print(f"{counts[0]:,.0f} pushes in {counts[2] - began:.1f} s, on {counts[1]:.0f} connections")
    print(
        f"An alert to 99% of {phones:,} sockets: quiet {quiet_s * 1000:.0f} ms"
        f" (median of {ROUNDS}, slowest {max(quiet) * 1000:.0f}); during the pushes"
        f" {busy_s * 1000:.0f} ms (median of {len(busy)}, slowest {max(busy) * 1000:.0f}),"
        f" {busy_s / quiet_s:.2f} times as long"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--phones", type=int, default=10_000, help="sockets, and subscribers")
    phones = parser.parse_args().phones
    with (
        tempfile.TemporaryDirectory() as folder,
        socket.create_server(("127.0.0.1", 0)) as listener,
    ):
        files, counts = CertificateFiles.under(Path(folder)), multiprocessing.RawArray("d", 3)
        issue(files, ["127.0.0.1"])
        origin, database = (
            f"https://127.0.0.1:{listener.getsockname()[1]}",
            f"sqlite:///{folder}/db",
        )
        subscribe(database, origin, phones)
        multiprocessing.Process(
            target=push_service, args=(listener, files, counts), daemon=True
        ).start()
        with serving_quakewake(
            DATABASE_URL=database,
            REQUESTS_CA_BUNDLE=str(files.authority),
            QUAKEWAKE_PUSH_ORIGINS=origin,
            QUAKEWAKE_OPERATOR_TOKEN=_TOKEN,
            QUAKEWAKE_SITE_DIR=str(ROOT / "web"),
        ) as server:
            measure(server.port, phones, counts)
            (sender,) = server.process.children()[0].children()
            each_ms = sum(sender.cpu_times()[:2]) / phones * 1000
            print(f"The sending process: {each_ms:.2f} ms of CPU a push")


if __name__ == "__main__":
    main()
