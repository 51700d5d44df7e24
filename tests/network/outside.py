"""Stand-ins on loopback for push services, webhooks and catalogues."""

import json
import os
import ssl
import threading
import time
from base64 import urlsafe_b64encode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import http_ece
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from tests.network.phones import bearer


class Service(ThreadingHTTPServer):
    """Records each request, and replies with `answer(request)`: (status, headers, body)."""

    request_queue_size = 128

    def __init__(self, certificates=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http{'s' if certificates else ''}://127.0.0.1:{self.server_port}"
        if certificates:
            tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            tls.load_cert_chain(certificates.server, certificates.server_key)
            self.socket = tls.wrap_socket(self.socket, True, do_handshake_on_connect=False)
        self.requests = []
        self.answer = lambda request: (201, {}, b"")
        self.flowing = threading.Event()
        self.flowing.set()
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def to(self, path):
        return [request for request in self.requests if request.path == path]

    def handle_error(self, *_):
        """A stalled request's client has hung up."""

    def __exit__(self, *_):
        self.flowing.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = SimpleNamespace(path=self.path, headers=self.headers, body=body)
        request.at, request.port = time.time(), self.client_address[1]
        self.server.requests.append(request)
        self.server.flowing.wait()
        status, headers, answer = self.server.answer(request)
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.send_header("Content-Length", len(answer))
        self.end_headers()
        self.wfile.write(answer)

    do_GET = do_POST

    def log_message(self, *_):
        pass


class Browser:
    """The holder of a push subscription's keys."""

    def __init__(self, service, name):
        self._service, self._path = service, f"/{name}"
        self._key, self._auth = ec.generate_private_key(ec.SECP256R1()), os.urandom(16)
        point = self._key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        self.subscription = {
            "endpoint": service.url + self._path,
            "expirationTime": None,
            "keys": {"p256dh": _text(point), "auth": _text(self._auth)},
        }

    def subscribe(self, server, where, token=None, **choices):
        token = token or server.post("/api/v1/devices").json()["token"]
        body = {"subscription": self.subscription, "lat": where[0], "lon": where[1], **choices}
        response = server.put("/api/v1/devices/me/push", json=body, headers=bearer(token))
        assert response.status_code == 204, response.text
        return self

    def requests(self):
        return self._service.to(self._path)

    def messages(self):
        return [
            json.loads(http_ece.decrypt(r.body, private_key=self._key, auth_secret=self._auth))
            for r in self.requests()
        ]


def add_webhook(server, url):
    response = server.post("/api/v1/operator/webhooks", json={"url": url}, headers=server.operator)
    assert response.status_code == 201, response.text
    return response.json()


def _text(data):
    return urlsafe_b64encode(data).decode().rstrip("=")
