"""Serves the built page, compressed ahead of time."""

from __future__ import annotations

import mimetypes
import os
import re
from pathlib import Path

from flask import Flask, Response, request, send_file
from werkzeug.routing import PathConverter
from werkzeug.security import safe_join

from quakewake.foundation.refusals import Refusal
from quakewake.foundation.settings import NOT_BUILT

_ENCODINGS = {"br": ".br", "gzip": ".gz"}
# Browsers refuse modules and WebAssembly of the wrong type, and system tables differ.
_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".json": "application/json",
    ".so": "application/wasm",
    ".svg": "image/svg+xml",
    ".wasm": "application/wasm",
    ".webmanifest": "application/manifest+json",
}
_VERSIONED = re.compile(r"^assets/|-\d+\.\d+\.\d+|[-./][0-9a-f]{8,}[./]")


class _FilePath(PathConverter):
    """Leaves the API's addresses alone, so that a wrong method there is a 405."""

    regex = r"(?!api/|fdsnws/|healthz$|metrics$)[^/].*?"
    part_isolating = False


def install(app: Flask, site_dir: Path) -> None:
    def send(name: str = "index.html") -> Response:
        file = _find(site_dir, name)
        encoding = _best_encoding(file)
        response = send_file(
            file.with_name(file.name + _ENCODINGS.get(encoding, "")),
            mimetype=_TYPES.get(file.suffix)
            or mimetypes.types_map.get(file.suffix, "application/octet-stream"),
        )
        del response.headers["Content-Disposition"]
        if encoding:
            response.content_encoding = encoding
        response.vary.add("Accept-Encoding")
        response.headers["Cache-Control"] = (
            "public, max-age=31536000, immutable" if _VERSIONED.search(name) else "no-cache"
        )
        return response

    app.url_map.converters["file"] = _FilePath
    app.add_url_rule("/", "page", send)
    app.add_url_rule("/<file:name>", "page", send)


def _find(site_dir: Path, name: str) -> Path:
    path = safe_join(str(site_dir.absolute()), name)
    if path and os.path.isfile(path):
        return Path(path)
    if name == "index.html":
        raise Refusal(503, NOT_BUILT)
    raise Refusal(404, "there is nothing at this address")


def _best_encoding(file: Path) -> str:
    for encoding, suffix in _ENCODINGS.items():
        if request.accept_encodings[encoding] and file.with_name(file.name + suffix).is_file():
            return encoding
    return ""
