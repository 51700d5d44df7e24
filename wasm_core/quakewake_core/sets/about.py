"""What a training set says about itself."""

from __future__ import annotations

import re
from dataclasses import dataclass

from .errors import SetError

MAX_LINE = 200
MAX_DESCRIPTION = 2000

# Control characters could drive a terminal, and lone surrogates cannot be stored as UTF-8.
_NOT_TEXT = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True)
class About:
    """Plain text throughout; an empty string means "not given"."""

    title: str = ""
    licence: str = ""
    device: str = ""
    activity: str = ""
    region: str = ""
    description: str = ""

    def __post_init__(self) -> None:
        for field, text in vars(self).items():
            if field == "description":
                check_text(field, re.sub("[\t\r\n]", " ", text), MAX_DESCRIPTION)
            else:
                check_text(field, text, MAX_LINE)


def check_text(field: str, text: str, limit: int = MAX_LINE) -> None:
    if len(text) > limit:
        raise SetError("text", f"the {field} is longer than {limit} characters")
    if _NOT_TEXT.search(text):
        raise SetError("text", f"the {field} holds control characters")


def as_line(name: str) -> str:
    """A file's name, made fit to stand as a title."""
    return _NOT_TEXT.sub(" ", name)[:MAX_LINE].strip()
