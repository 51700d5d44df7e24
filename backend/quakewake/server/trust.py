"""The page that helps a phone trust the local certificate. It exists only with --lan."""

from __future__ import annotations

from cryptography.hazmat.primitives.serialization import Encoding
from flask import Flask, Response, render_template

from quakewake.server.certificates import CertificateFiles
from quakewake.server.context import Context


def install(app: Flask, context: Context) -> None:
    if not context.settings.lan_url:
        return
    files = CertificateFiles.under(context.settings.data_dir)
    authority = files.read_authority()
    name = authority.subject.rfc4514_string().removeprefix("CN=")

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
