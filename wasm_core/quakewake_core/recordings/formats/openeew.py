"""OpenEEW's packets: JSON Lines, each with a second or so of x, y and z in gal."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from ..model import RecordingError
from ..text.decoding import SNIFF_BYTES, decode
from ..text.numbers import parse_finite
from ..text.sheets import Sheet
from ..text.splitting import NumberedRow
from .file import File
from .json_sheets import parsed

_HEADER = ["time (s)", "x (gal)", "y (gal)", "z (gal)"]
_NOTE = (
    "the packets do not say which axis is vertical, and z was taken; if the sensor's "
    "vertical_axis in devices.jsonl is x, give --columns y,z,x"
)

# By the time of the last sample: the stated step, and the rows.
_Packets = dict[float, tuple[float, list[tuple[Any, ...]]]]


def read(file: File) -> list[Sheet]:
    marks = (r'"x"\s*:\s*\[', r'"sr"\s*:', r'"(?:device|cloud)_t"\s*:')
    if not any(re.search(mark, file.opening) for mark in marks):
        return []
    start = decode(file.member.read(SNIFF_BYTES), file.encoding)  # a packet may be long
    if not all(re.search(mark, start) for mark in marks):
        return []
    root = parsed(file)
    devices: dict[str, _Packets] = {}
    for number, packet in enumerate(root if isinstance(root, list) else [root], 1):
        try:
            end_s = parse_finite(packet.get("device_t") or packet["cloud_t"])
            rows = list(zip(packet["x"], packet["y"], packet["z"], strict=True))
            step_s = 1 / parse_finite(packet["sr"])
        except (AttributeError, KeyError, TypeError, ValueError, ZeroDivisionError):
            cause = f"packet {number} lacks a time, a rate, or x, y and z of one length"
            raise RecordingError(cause) from None
        devices.setdefault(str(packet.get("device_id", "")), {})[end_s] = step_s, rows
    return [
        Sheet(f"device {name}", partial(_rows, packets), "sample", (_NOTE,))
        for name, packets in devices.items()
    ]


def _rows(packets: _Packets) -> Iterator[NumberedRow]:
    """Packets are stored in any order, and some twice. The true rate strays from the stated."""
    yield 0, _HEADER
    count, before_s = 0, float("-inf")
    for end_s, (step_s, rows) in sorted(packets.items()):
        if end_s - before_s < 1.5 * len(rows) * step_s:  # none was lost
            step_s = (end_s - before_s) / len(rows)
        for to_come, row in zip(reversed(range(len(rows))), rows, strict=True):
            count += 1
            yield count, [f"{end_s - to_come * step_s:.6f}", *map(str, row)]
        before_s = end_s
