"""The USGS's SMC: one component in a file, in cm/s² or cm/s."""

from __future__ import annotations

import re
from dataclasses import replace

from ...model import UNITS_MS2
from ...samples.stations import Component
from ..file import File
from .fields import (
    evenly,
    not_motion,
    numbers,
    unix_s,
)

_KIND = re.compile(
    r"(?i)\s*\d ((?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER.*)"
    r"\s*\n"
)
_TEXT_LINES, _INTEGER_LINES, _REAL_LINES = 11, 6, 10
_NO_INTEGER, _NO_REAL = -32768, 1e38


def read(file: File) -> list[Component]:
    if not (kind := _KIND.match(file.opening)):
        return []
    velocity = kind[1].upper() == "VELOCITY"
    if not (velocity or "ACCEL" in kind[1].upper()):
        raise not_motion("SMC", kind[1])
    lines = file.lines()
    at = _TEXT_LINES + next(at for at, line in enumerate(lines) if line.strip())
    text = "\n".join(lines[:at])
    whole = [round(value) for value in numbers(lines, at, len(lines), 48, width=10)]
    rate_hz = numbers(lines, at + _INTEGER_LINES, len(lines), 50, width=15)[1]
    at += _INTEGER_LINES + _REAL_LINES + max(whole[15], 0)  # the last are comments
    values = numbers(lines, at, len(lines), max(whole[16], 0), width=10)
    said = re.search(r"(?i)station *=(.*?)component *= *(\S*)", text)
    record = said[1].strip() if said else ""
    from_up, azimuth = whole[12:14]
    direction = said[2] if said else "?"
    if from_up in (0, 180) or (from_up == 90 and azimuth != _NO_INTEGER):
        direction = f"{azimuth:03}" if from_up == 90 else "up"
    if rate_hz > _NO_REAL:
        one = evenly(record, direction, values, UNITS_MS2["gal"])
    else:
        one = Component(record, direction, rate_hz, values, UNITS_MS2["gal"])
    year, day, hour, minute, second, ms = whole[1:7]
    began = unix_s(f"{year}-01-01 {hour}:{minute:02}:{max(second, 0):02}.{max(ms, 0):03}")
    flagged = ("its header flags a problem with the record: see its comments",) * (whole[17] == 1)
    start_unix_s = began + 86400 * (day - 1) if began is not None and 0 < day < 367 else None
    volume, notes = "V1" if kind[1].upper().startswith("UN") else "V2", one.notes + flagged
    return [replace(one, start_unix_s=start_unix_s, velocity=velocity, notes=notes, volume=volume)]
