"""What browsers are told to enforce, and the refusal of other sites' pages."""

from __future__ import annotations

import re

from flask import Flask, Response, request

from quakewake.foundation.clients import is_own_origin
from quakewake.foundation.context import Context
from quakewake.foundation.refusals import Refusal
from quakewake.server.page.policy import content_security_policy

_PLAIN_HOST = re.compile(r"[\w.-]+(:\d+)?", re.ASCII)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    # Map tile servers insist on a referrer; they learn the origin and no more.
    "Referrer-Policy": "strict-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Permissions-Policy": "camera=(), microphone=(), payment=(), usb=()",
}


def install(app: Flask, context: Context) -> None:
    @app.before_request
    def refuse_foreign_pages() -> None:
        writes = request.method not in ("GET", "HEAD", "OPTIONS")
        if writes and not is_own_origin(request.environ, context.settings):
            raise Refusal(403, "requests from another site's page are not accepted")

    @app.after_request
    def add_headers(response: Response) -> Response:
        # Older Safari does not count the page's own WebSocket as 'self'.
        host = request.headers.get("Host", "")
        sockets = [f"ws://{host}", f"wss://{host}"] if _PLAIN_HOST.fullmatch(host) else []
        policy = content_security_policy(sockets, context.csp_images)
        response.headers["Content-Security-Policy"] = f"{policy}; frame-ancestors 'none'"
        response.headers.update(_HEADERS)
        response.headers.setdefault("Cache-Control", "no-store")
        # Never on the local network, where it would forbid going past the certificate warning.
        if request.is_secure and not context.settings.lan_url:
            response.headers["Strict-Transport-Security"] = "max-age=31536000"
        return response
