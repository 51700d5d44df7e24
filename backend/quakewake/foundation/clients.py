"""Who is asking: the address behind trusted proxies, and the page's origin."""

from __future__ import annotations

import re
import ssl
from collections.abc import Iterable, Mapping
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from quakewake.foundation.settings import Settings

PEER_KEY = "quakewake.peer"
# Azure's proxies, among others, add the client's port.
_WITH_PORT = re.compile(r"\[(.*)\](?::\d+)?|([\d.]+):\d+")


class ClientAddresses:
    """WSGI middleware that leaves the client in REMOTE_ADDR, and notes whether it used TLS.

    X-Forwarded-For, or the header set in its place, is read from the right, and only as far as
    trusted proxies wrote it.
    """

    def __init__(self, app: WSGIApplication, settings: Settings) -> None:
        self._app = app
        self._proxies = settings.trusted_proxies
        self._header = "HTTP_" + (settings.client_header or "").upper().replace("-", "_")

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        # A Unix socket has no address; its peer is on this machine.
        address = parse_address(environ.get("REMOTE_ADDR", "")) or IPv4Address("127.0.0.1")
        environ[PEER_KEY] = str(address)
        proxied_tls = self._is_proxy(address) and environ.get("HTTP_X_FORWARDED_PROTO") == "https"
        if proxied_tls or isinstance(environ.get("gunicorn.socket"), ssl.SSLSocket):
            environ["wsgi.url_scheme"] = "https"
        hops = (environ.get(self._header) or environ.get("HTTP_X_FORWARDED_FOR", "")).split(",")
        while hops and self._is_proxy(address) and (earlier := parse_address(hops.pop())):
            address = earlier
        environ["REMOTE_ADDR"] = client_name(address)
        return self._app(environ, start_response)

    def _is_proxy(self, address: IPv4Address | IPv6Address) -> bool:
        return any(address in network for network in self._proxies)


def client_name(address: IPv4Address | IPv6Address) -> str:
    """An IPv6 client is known by its /64, since one subscriber holds all of it."""
    whole = address.version == 4 or address.is_loopback
    return str(address if whole else IPv6Address(int(address) >> 64 << 64))


def parse_address(text: str) -> IPv4Address | IPv6Address | None:
    found = _WITH_PORT.fullmatch(text.strip())
    try:
        address = ip_address(found[1] or found[2] or "" if found else text.strip())
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def is_own_origin(environ: Mapping[str, Any], settings: Settings) -> bool:
    """False for a request that another site's page made. Programs send no Origin."""
    origin = environ.get("HTTP_ORIGIN")
    host = environ.get("HTTP_HOST")
    return origin is None or origin in (f"https://{host}", f"http://{host}", settings.public_url)
