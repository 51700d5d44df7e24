"""The Content-Security-Policy, for the server's headers and for an exported site."""

from __future__ import annotations

from collections.abc import Sequence


def content_security_policy(connect: Sequence[str] = (), images: Sequence[str] = ()) -> str:
    """No inline code, and no other origin but those given."""
    sources = {
        "default-src": ["'none'"],
        "script-src": ["'self'", "'wasm-unsafe-eval'"],
        "style-src": ["'self'"],
        "img-src": ["'self'", "data:", "blob:", *images],
        "media-src": ["'self'", "blob:"],
        "connect-src": ["'self'", *connect],
        "worker-src": ["'self'"],
        "manifest-src": ["'self'"],
        "font-src": ["'self'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
    }
    return "; ".join(" ".join([name, *allowed]) for name, allowed in sources.items())
