"""Logs that are safe to keep: no positions, addresses or tokens.

The code logs none of these. Libraries and exception messages might, so every line is scrubbed.
"""

from __future__ import annotations

import logging
import re
import traceback
from typing import Any

_PRIVATE = re.compile(
    r"""
      (?<=://)[^/\s@]+(?=@)                 # credentials in a URL
    | (?<=\S)\?\S+                          # a query string
    | (?=[a-zA-Z_-]*\d)[\w-]{24,}           # a token or key
    | -?\d{1,3}(?:\.\d+){3}                 # an IPv4 address
    | (?:[0-9a-f]{0,4}:){3,7}[0-9a-f]{1,4}  # an IPv6 address
    | -?(?<![\d.])\d{1,3}\.\d{2,}           # a coordinate
    | \b8[0-9a-f]{14}\b                     # an H3 map cell
    """,
    re.VERBOSE,
)


def scrub(text: str) -> str:
    """`text` on one line, so that a client cannot forge entries, and without private values."""
    return _PRIVATE.sub("[hidden]", " ".join(text[:2000].split()))


class PrivateFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        message = scrub(record.getMessage())
        line = f"{self.formatTime(record)} {record.levelname} {record.name}: {message}"
        error = record.exc_info[1] if record.exc_info else None
        if error is None:
            return line
        frames = "".join(traceback.format_tb(error.__traceback__))
        return f"{line}\n{frames}{type(error).__name__}: {scrub(str(error))}"


LOG_CONFIG: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"private": {"()": PrivateFormatter}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "private"}},
    "root": {"level": "WARNING", "handlers": ["stderr"]},
    "loggers": {
        "quakewake": {"level": "INFO"},
        "gunicorn.error": {"level": "WARNING", "handlers": [], "propagate": True},
        # An access log would be a record of who was at home, and when.
        "gunicorn.access": {"level": "CRITICAL", "handlers": [], "propagate": False},
    },
}
