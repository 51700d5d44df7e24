"""The network's log as JSON Lines: one status, trigger or offline message a line."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from typing import Any, BinaryIO

from quakewake.association.messages import EventVersion, Message, Offline, Status, Trigger

MAX_LINE_BYTES = 65_536
# Servers that share a log may disagree a little about the time.
_MAX_DISORDER_S = 5.0
_MAX_UNIX_S = 1e11


def to_line(message: Message) -> str:
    values = {field.name: getattr(message, field.name) for field in fields(message)}
    present = {name: value for name, value in values.items() if value is not None}
    return json.dumps({"type": type(message).__name__.lower(), **present})


def version_to_line(version: EventVersion) -> str:
    """An event's version as JSON, without the phones' identities and positions."""
    values = {field.name: getattr(version, field.name) for field in fields(version)}
    values["triggers"] = len(values.pop("arrivals"))
    return json.dumps(values)


def parse_line(line: str | bytes) -> Message:
    """Raises ValueError that names what is wrong. Unknown fields are ignored."""
    if len(line) > MAX_LINE_BYTES:
        raise ValueError(f"longer than {MAX_LINE_BYTES} bytes")
    try:
        record = json.loads(line)
    except json.JSONDecodeError as error:
        raise ValueError(f"not JSON ({error.msg} at column {error.colno})") from None
    except (UnicodeDecodeError, RecursionError):
        raise ValueError("not JSON text, or nested too deeply") from None
    if not isinstance(record, dict):
        raise ValueError("not a JSON object")
    kind = record.get("type")
    if kind not in ("status", "trigger", "offline"):
        raise ValueError('"type" must be "status", "trigger" or "offline"')
    at, device = _number(record, "at", -_MAX_UNIX_S, _MAX_UNIX_S), _text(record, "device")
    if kind == "trigger":
        return Trigger(at, device, _number(record, "onset"), _number(record, "pga_ms2", 0))
    if kind == "offline":
        return Offline(at, device)
    if not isinstance(record.get("steady"), bool):
        raise ValueError('"steady" must be true or false')
    return Status(
        at,
        device,
        _number(record, "lat", -90, 90),
        _number(record, "lon", -360, 360),
        record["steady"],
        None if record.get("group") is None else _text(record, "group"),
        None if record.get("since") is None else _number(record, "since"),
        None if record.get("nights") is None else int(_number(record, "nights", 0, 1e6)),
    )


def read_log(
    lines: Iterable[bytes], skip: Callable[[str], None] | None = None
) -> Iterator[Message]:
    """The messages of a log. A bad line is named to `skip`, or else in a ValueError."""
    latest = -math.inf
    for number, line in enumerate(lines, start=1):
        if not line.strip():
            continue
        try:
            message = parse_line(line)
            if message.at < latest - _MAX_DISORDER_S:
                raise ValueError(f'"at" goes back {latest - message.at:g} s: sort the log by "at"')
        except ValueError as error:
            if skip is None:
                raise ValueError(f"line {number}: {error}") from None
            skip(f"line {number}: {error}")
            continue
        latest = max(latest, message.at)
        yield message


def bounded_lines(file: BinaryIO) -> Iterator[bytes]:
    """A file's lines, with overlong ones cut short so that they cannot fill the memory."""
    while line := file.readline(MAX_LINE_BYTES + 1):
        yield line
        while line and not line.endswith(b"\n"):
            line = file.readline(MAX_LINE_BYTES)


def _number(record: dict[str, Any], name: str, low: float = -1e300, high: float = 1e300) -> float:
    if name not in record:
        raise ValueError(f'"{name}" is missing')
    value = record[name]
    if type(value) not in (int, float):
        raise ValueError(f'"{name}" must be a number')
    if not low <= value <= high:
        raise ValueError(f'"{name}" is out of range: {value!s:.30}')
    return float(value)


def _text(record: dict[str, Any], name: str) -> str:
    value = record.get(name)
    if type(value) not in (str, int) or value == "":
        raise ValueError(f'"{name}" must be a string')
    return str(value)
