"""Every way of saying no ends as `{"error": "the cause"}`."""

from __future__ import annotations

import errno
import logging
import math
from typing import Any

from flask import Flask, Response, jsonify, request
from pydantic import ValidationError
from redis import RedisError
from sqlalchemy import exc
from werkzeug.exceptions import HTTPException

from quakewake.storage.database import is_disk_full

_log = logging.getLogger(__name__)
_OUTAGES = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError, RedisError)


class Refusal(Exception):
    def __init__(
        self, status: int, message: str, retry_after_s: float | None = None, code: str | None = None
    ) -> None:
        super().__init__(status, message, retry_after_s, code)
        self.status = status
        self.message = message
        self.retry_after_s = retry_after_s
        self.code = code

    def __str__(self) -> str:
        return self.message


def invalid(error: ValidationError) -> Refusal:
    """Names the first few faulty fields, without repeating what was sent."""
    problems = (
        ": ".join(filter(None, [".".join(map(str, each["loc"]))[:80], _wording(each["msg"])]))
        for each in error.errors(include_input=False, include_url=False)[:3]
    )
    return Refusal(400, "; ".join(problems).replace("Value error, ", ""))


def _wording(message: str) -> str:
    return "must hold no control characters" if "pattern '^[^\\x00" in message else message[:200]


def refusal_for(error: Exception) -> Refusal:
    """What to tell the client about `error`. The server's own faults are logged."""
    if isinstance(error, Refusal):
        return error
    log_failure(error)
    if _is_out_of_room(error):
        return Refusal(507, "the server's disk is full; nothing was stored")
    if isinstance(error, _OUTAGES):
        return Refusal(503, "the server's storage is unavailable; try again shortly", 5)
    return Refusal(500, "the server failed; the cause is in its log")


def log_failure(error: Exception) -> None:
    """One line for a fault of the surroundings, a traceback for a fault of the code."""
    if _is_out_of_room(error):
        _log.error("the disk is full")
    elif isinstance(error, (*_OUTAGES, Refusal)):
        _log.warning("%s: %s", type(error).__name__, getattr(error, "orig", error))
    else:
        _log.error("unexpected error", exc_info=error)


def _is_out_of_room(error: Exception) -> bool:
    return is_disk_full(error) or (
        isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    )


def answer_errors_as_json(app: Flask) -> None:
    app.register_error_handler(HTTPException, _http_error)
    app.register_error_handler(Exception, lambda error: _response(refusal_for(error)))


def _http_error(error: HTTPException) -> Response:
    status = error.code or 500
    message = error.description or error.name
    if status == 413:
        message = f"too large: the limit is {request.max_content_length:,} bytes and 16 fields"
    response = _response(Refusal(status, message))
    response.headers.update([each for each in error.get_headers() if each[0] != "Content-Type"])
    return response


def _response(refusal: Refusal) -> Response:
    body: dict[str, Any] = {"error": refusal.message}
    if refusal.code:
        body["code"] = refusal.code
    response = jsonify(body)
    response.status_code = refusal.status
    if refusal.retry_after_s is not None:
        response.headers["Retry-After"] = str(max(1, math.ceil(refusal.retry_after_s)))
    if refusal.status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response
