"""Requests that the server makes to others: push services, webhooks and catalogues."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from email.utils import mktime_tz, parsedate_tz
from ipaddress import ip_address, ip_network
from urllib.parse import unquote, urlsplit
from urllib.request import getproxies_environment, proxy_bypass_environment  # type: ignore[attr-defined]

import certifi
import gevent
import urllib3
from urllib3.exceptions import HTTPError

from quakewake import __version__

REQUEST_TIMEOUT_S = 10.0
CONNECTIONS_PER_HOST = 64
# A router may drop an idle connection without a word, and the next request would wait in vain.
_REUSE_S = 60.0
_MAX_REPLY_BYTES = 4096


@dataclass(frozen=True, slots=True)
class Reply:
    """A service's answer. Status 0 stands for none in time."""

    status: int
    retry_after_s: float = 0.0
    # Why it failed, in the service's words or ours.
    reason: str = ""


class Outbound:
    """Loads the certificate bundle once, keeps connections open, and follows no redirect."""

    def __init__(self) -> None:
        bundle = os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE")
        bundle = bundle or certifi.where()
        self._tls = urllib3.util.create_urllib3_context()
        self._tls.load_verify_locations(*((None, bundle) if os.path.isdir(bundle) else (bundle,)))
        self._managers: dict[str | None, urllib3.PoolManager] = {}
        self._renew_at = 0.0
        # From the environment alone: asking macOS for its proxies can crash a forked process.
        self._proxies = getproxies_environment()

    def post(self, url: str, body: bytes, headers: Mapping[str, str]) -> Reply:
        try:
            with self.open("POST", url, body, headers) as response:
                text = b""
                # Only a connection whose answer has been read can be used again.
                with suppress(HTTPError), gevent.Timeout(1.0, False):
                    text = response.read(_MAX_REPLY_BYTES)
                reason = text[:200].decode(errors="replace") if response.status >= 300 else ""
                return Reply(response.status, _pause_s(response.headers), reason)
        except OSError as error:
            return Reply(0, reason=str(error))

    @contextmanager
    def open(
        self,
        method: str,
        url: str,
        body: bytes | None = None,
        headers: Mapping[str, str] | None = None,
        timeout_s: float = REQUEST_TIMEOUT_S,
    ) -> Iterator[urllib3.BaseHTTPResponse]:
        """One request, with a deadline on the whole block. Any failure is an `OSError`."""
        try:
            with gevent.Timeout(timeout_s, TimeoutError("no answer in time")):
                response = self._manager(url).urlopen(
                    method,
                    url,
                    body=body,
                    headers={
                        "User-Agent": f"QuakeWake/{__version__}",
                        **urllib3.make_headers(basic_auth=_credentials(url)),
                        **(headers or {}),
                    },
                    redirect=False,
                    retries=False,
                    preload_content=False,
                )
                try:
                    yield response
                finally:
                    # A connection whose answer was read to its end is back in the pool by now.
                    response.close()
                    response.release_conn()
        except (HTTPError, UnicodeError) as error:
            raise ConnectionError(type(error).__name__) from error

    def _manager(self, url: str) -> urllib3.PoolManager:
        if time.monotonic() > self._renew_at:
            self._managers, self._renew_at = {}, time.monotonic() + _REUSE_S
        proxy = self._proxies.get(urlsplit(url).scheme) or self._proxies.get("all")
        if proxy and self._goes_direct(url):
            proxy = None
        if proxy not in self._managers:
            self._managers[proxy] = self._new_manager(proxy)
        return self._managers[proxy]

    def _goes_direct(self, url: str) -> bool:
        """NO_PROXY lists names, which the standard library reads, and ranges, which it does not."""
        parts = urlsplit(url)
        for entry in self._proxies.get("no", "").split(","):
            with suppress(ValueError):
                if ip_address(parts.hostname or "") in ip_network(entry.strip(), strict=False):
                    return True
        return bool(proxy_bypass_environment(parts.netloc.rpartition("@")[2], self._proxies))

    def _new_manager(self, proxy: str | None) -> urllib3.PoolManager:
        if proxy is None:
            return urllib3.PoolManager(64, maxsize=CONNECTIONS_PER_HOST, ssl_context=self._tls)
        proxy = proxy if "://" in proxy else f"http://{proxy}"
        login = urllib3.make_headers(proxy_basic_auth=_credentials(proxy))
        return urllib3.ProxyManager(
            proxy, 64, proxy_headers=login, maxsize=CONNECTIONS_PER_HOST, ssl_context=self._tls
        )


def _credentials(url: str) -> str | None:
    login = urlsplit(url).netloc.rpartition("@")[0]
    return unquote(login) if login else None


def _pause_s(headers: Mapping[str, str]) -> float:
    """Retry-After, which is seconds or a date. A date is on the service's own clock."""
    pause = headers.get("Retry-After", "").strip()
    if pause.isdecimal():
        return float(pause)
    until, now = _instant(pause), _instant(headers.get("Date", "") if pause else "")
    return max(0.0, until - (now or time.time())) if until else 0.0


def _instant(date: str) -> float | None:
    with suppress(ValueError, OverflowError):
        if fields := parsedate_tz(date):
            return mktime_tz(fields)
    return None
