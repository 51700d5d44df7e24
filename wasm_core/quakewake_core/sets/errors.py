"""Why a training set is refused."""

from __future__ import annotations

from typing import Literal

Code = Literal[
    "not-a-set",
    "truncated",
    "corrupt",
    "future-version",
    "width",
    "not-finite",
    "too-large",
    "over-compressed",
    "empty",
    "text",
]


class SetError(ValueError):
    """The message names the cause in English; `code` lets the page translate it."""

    def __init__(self, code: Code, message: str) -> None:
        super().__init__(code, message)  # both, so that the error can cross between processes
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message
