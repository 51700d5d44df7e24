"""`quakewake operator check`: a running server, examined from outside as a phone would meet it."""

from __future__ import annotations

import json
import os
import re
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from ipaddress import ip_address, ip_network
from typing import Any, Literal, NamedTuple
from urllib.parse import urlsplit

import click

from quakewake.cli.operator.client import Operator, pass_operator_or_visitor

_HOSTING = "/api/v1/operator/hosting"
# Reserved for documentation. It is only ever claimed in a header.
_FALSE_ADDRESS = "203.0.113.99"
_MAX_CLOCK_ERROR_S = 2.0
_NOT_A_CONTACT = re.compile(r"[@./]example\.(com|net|org)\b|\.(example|test)(?:[:/]|$)")
_COLOURS = {"ok": "green", "note": "yellow", "CHANGE": "red"}


class Finding(NamedTuple):
    verdict: Literal["ok", "note", "CHANGE"]
    subject: str
    text: str


@click.command(epilog="Example: quakewake operator check --url https://quakes.example.org")
@pass_operator_or_visitor
def check(operator: Operator) -> None:
    """Examine a running server as a phone would, and say what to change.

    Run it from another network, with the address that phones use. Exits with 1 if anything must
    change. Without the token it leaves out what only the operator may see.
    """
    changes = 0
    for verdict, subject, text in examine(operator):
        label = click.style(f"{verdict:6}", fg=_COLOURS[verdict])
        plain = "".join(filter(str.isprintable, text))
        click.echo(f"{label}  {subject:12}  {plain}")
        changes += verdict == "CHANGE"
    if changes:
        raise click.ClickException(f"{changes} to change")


def examine(operator: Operator) -> Iterator[Finding]:
    try:
        clock = _clock(operator)
        yield _https(operator.url)
        yield _page(operator)
        yield _websocket(operator.url)
        yield clock
        yield from _health(operator)
        if not operator.token:
            yield Finding("note", "The rest", "give --token to check addresses, push and the disk")
            return
        seen = operator.request("GET", _HOSTING).json()
        claim = dict.fromkeys({"X-Forwarded-For", seen["client_header"]} - {None}, _FALSE_ADDRESS)
        fooled = (
            operator.request("GET", _HOSTING, headers=claim).json()["address"] == _FALSE_ADDRESS
        )
        yield judge_address(operator.url, seen, fooled)
        yield from _housing(operator.url, seen)
    except (ValueError, KeyError, TypeError) as error:
        raise click.ClickException(f"{operator.url} does not answer as QuakeWake does") from error


def _https(url: str) -> Finding:
    if url.startswith("https:"):
        return Finding("ok", "HTTPS", "the certificate is trusted here")
    if urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1"):
        return Finding("note", "HTTPS", "not tried: give --url the address that phones use")
    advice = "put a proxy that ends TLS in front, or use --lan"
    return Finding("CHANGE", "HTTPS", f"phones give motion only to HTTPS pages: {advice}")


def _page(operator: Operator) -> Finding:
    try:
        for path in ("/", "/sw.js"):
            operator.request("GET", path)
    except click.ClickException as error:
        return Finding("CHANGE", "Page", f"{path}: {error.message}")
    return Finding("ok", "Page", "it is served")


def _websocket(url: str) -> Finding:
    for origin in (url, None):
        if _joins(url, origin):
            if origin:
                return Finding("ok", "WebSocket", "a page can join the network")
            advice = f"have the proxy pass the Host header on, or set QUAKEWAKE_PUBLIC_URL={url}"
            return Finding("CHANGE", "WebSocket", f"the page's own origin is refused: {advice}")
    advice = "have the proxy pass the Upgrade and Connection headers on, over HTTP/1.1"
    return Finding("CHANGE", "WebSocket", f"none opens, so no phone can be warned: {advice}")


def _joins(url: str, origin: str | None) -> bool:
    import certifi
    import websocket

    from quakewake.network.phones import NAMESPACE

    address = f"ws{url.removeprefix('http')}/socket.io/?EIO=4&transport=websocket"
    tls = {"ca_certs": os.environ.get("REQUESTS_CA_BUNDLE") or certifi.where()}
    options = {"origin": origin, "suppress_origin": not origin, "sslopt": tls, "redirect_limit": 0}
    with (
        suppress(OSError, websocket.WebSocketException),
        closing(websocket.create_connection(address, 15, **options)) as socket,  # type: ignore[arg-type]
    ):
        socket.recv()
        socket.send(f"40{NAMESPACE},{json.dumps({})}")
        return str(socket.recv()).startswith("40")
    return False


def _clock(operator: Operator) -> Finding:
    before = time.time()
    theirs = operator.request("GET", "/api/v1/network").json()["now"]
    error_s = theirs - min(max(theirs, before), time.time())
    if abs(error_s) <= _MAX_CLOCK_ERROR_S:
        return Finding("ok", "Clock", f"within {_MAX_CLOCK_ERROR_S:.0f} s of this computer's")
    side = "ahead of" if error_s > 0 else "behind"
    return Finding(
        "CHANGE", "Clock", f"{abs(error_s):.0f} s {side} this computer's: run NTP on both"
    )


def _health(operator: Operator) -> Iterator[Finding]:
    try:
        report = operator.request("GET", "/healthz").json()
    except click.ClickException as error:
        yield Finding("CHANGE", "Health", error.message)
        return
    yield Finding("ok", "Health", ", ".join(report["checks"]))
    for name, notice in report.get("notices", {}).items():
        yield Finding("note", name.capitalize(), notice)


def judge_address(url: str, seen: dict[str, Any], fooled: bool) -> Finding:
    """We forward nothing ourselves, so the first address that was forwarded is our own."""
    from quakewake.foundation.clients import client_name, parse_address

    def change(advice: str) -> Finding:
        return Finding("CHANGE", "Address", f"all phones seem to be {seen['address']}: {advice}")

    def is_trusted(address: str) -> bool:
        return any(ip_address(address) in ip_network(each) for each in seen["trusted_proxies"])

    hops, address, header = seen["forwarded_for"], seen["address"], seen["client_header"]
    proxied = hops or (url.startswith("https:") and not seen["ends_tls"])
    if proxied and not is_trusted(seen["peer"]):
        return change(f"add your proxy, {seen['peer']}, to QUAKEWAKE_TRUSTED_PROXIES")
    if hops and (own := parse_address(hops[0])) is None:
        return change(f"the proxy forwards {hops[0]!r}, which is no address")
    if hops and own and client_name(own) != address:
        if seen["fly_client_ip"] and not header:
            return change("set QUAKEWAKE_CLIENT_HEADER=Fly-Client-IP")
        return change("add that proxy, with its whole range, to QUAKEWAKE_TRUSTED_PROXIES")
    if proxied and not hops and address == seen["peer"]:
        return change("have the proxy send X-Forwarded-For")
    if is_trusted(address) and not ip_address(address).is_global:
        return Finding("note", "Address", f"it sees {address}: check from another network too")
    if fooled:
        advice = "trust only your own proxies, and only a header that they write"
        return Finding("CHANGE", "Address", f"a client can choose its address: {advice}")
    return Finding("ok", "Address", f"it sees this computer as {address}")


def _housing(url: str, seen: dict[str, Any]) -> Iterator[Finding]:
    if url.startswith("https:") and not (seen["sees_https"] or seen["public_url"]):
        advice = f"have the proxy send X-Forwarded-Proto, or set QUAKEWAKE_PUBLIC_URL={url}"
        yield Finding("CHANGE", "Links", f"CAP messages would link to http: {advice}")
    elif seen["public_url"] not in (None, url):
        yield Finding("note", "Links", f"they lead to QUAKEWAKE_PUBLIC_URL, {seen['public_url']}")
    if _NOT_A_CONTACT.search(contact := seen["push_contact"]):
        advice = "set QUAKEWAKE_PUSH_CONTACT to a mailto: or https: address of yours"
        yield Finding("CHANGE", "Push contact", f"push services cannot reach {contact}: {advice}")
    else:
        yield Finding("ok", "Push contact", contact)
    if place := seen["passing_disk"]:
        advice = "set DATABASE_URL, or put the data folder on a lasting volume"
        yield Finding("CHANGE", "Disk", f"the database and keys lie in {place}: {advice}")
    else:
        yield Finding("ok", "Disk", "no sign that the database will be erased")
