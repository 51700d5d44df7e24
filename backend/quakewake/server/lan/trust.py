"""With --lan: leads a phone to HTTPS, and helps it trust the local certificate."""

from __future__ import annotations

from ipaddress import ip_address

from cryptography.hazmat.primitives.serialization import Encoding
from flask import Flask, Response, redirect, render_template, request
from werkzeug import Response as BaseResponse

from quakewake.foundation.context import Context
from quakewake.server.lan.certificates import CertificateFiles


def install(app: Flask, context: Context) -> None:
    if not context.settings.lan_url:
        return
    files = CertificateFiles.under(context.settings.data_dir)
    authority = files.read_authority()
    name = authority.subject.rfc4514_string().removeprefix("CN=")

    @app.before_request
    def lead_to_https() -> BaseResponse | None:
        if request.is_secure or ip_address(context.client_address()).is_loopback:
            return None
        return redirect(request.url.replace("http:", "https:", 1), 307)

    @app.get("/trust")
    def trust_page() -> str:
        return render_template("trust.html", name=name, fingerprint=files.fingerprint())

    @app.get("/trust/style.css")
    def trust_style() -> Response:
        return Response(render_template("trust.css"), mimetype="text/css")

    @app.get("/trust/quakewake-ca.crt")
    def trust_certificate() -> Response:
        # This type makes Safari offer the certificate as a profile.
        return Response(authority.public_bytes(Encoding.PEM), mimetype="application/x-x509-ca-cert")
