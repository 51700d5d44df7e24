"""What the reader takes, gives and raises."""

from __future__ import annotations

import math
from array import array
from dataclasses import dataclass, field

G = 9.80665
UNITS_MS2 = {"ms2": 1.0, "g": G, "gal": 0.01}
TIME_UNITS_S = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
PLACEHOLDER_CHOICES = ("drop", "keep")


class RecordingError(ValueError):
    """Why a file cannot be read. `option` is the command-line option that would settle it."""

    def __init__(self, cause: str, line: int | None = None, option: str | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.line = line
        self.option = option
        self.place = "line"  # what `line` counts: a spreadsheet has rows, and JSON records
        self.part = ""  # the file in a zip, or the sheet in a workbook

    def __str__(self) -> str:
        where = f"{self.place} {self.line}" if self.line else ""
        return ": ".join(filter(None, (self.part, where, self.cause)))


class UnknownFormatError(RecordingError):
    """Nothing in the file looks like acceleration; another reader may know it."""


@dataclass(frozen=True)
class ReadOptions:
    """What the user knows that the file does not say."""

    unit: str | None = None
    rate_hz: float | None = None
    scale: float | None = None  # m/s² per count, or m/s if the file holds velocity
    time_unit: str | None = None
    columns: str | None = None  # "time,x,y,z", "x,y,z" or "time,x": names, or numbers from 1
    encoding: str | None = None
    station: str | None = None  # of a seismic file that holds several
    velocity: bool = False  # the values, once scaled, are m/s, whatever the file says
    placeholders: str | None = None  # "drop" or "keep" values such as -999

    def __post_init__(self) -> None:
        for option, name, known in (
            ("unit", self.unit, UNITS_MS2),
            ("time-unit", self.time_unit, TIME_UNITS_S),
            ("placeholders", self.placeholders, PLACEHOLDER_CHOICES),
        ):
            if name is not None and name not in known:
                raise RecordingError(f"--{option} is one of {', '.join(known)}", option=option)
        for option, number in (("rate", self.rate_hz), ("scale", self.scale)):
            if number is not None and not 0 < number < math.inf:
                raise RecordingError(f"--{option} must be a number above 0", option=option)

    @property
    def factor_ms2(self) -> float | None:
        """What one of the file's units is worth. With both options, a count is `scale` units."""
        if self.unit is None and self.scale is None:
            return None
        return (self.scale or 1.0) * UNITS_MS2[self.unit or "ms2"]

    def reads_velocity(self, stated: bool) -> bool:
        """A unit of acceleration, if given, says that the file is wrong to state velocity."""
        return self.velocity or (stated and self.unit is None)


@dataclass(frozen=True)
class Summary:
    rows: int
    seconds: float
    gravity: bool
    peak_ms2: float
    start_unix_s: float | None
    notes: list[str]  # what was assumed or left out

    @property
    def rate_hz(self) -> float:
        return (self.rows - 1) / self.seconds


@dataclass(frozen=True)
class Recording(Summary):
    samples: array[float] = field(repr=False)  # flat t_s, x, y, z in m/s², from t_s = 0


def quoted(text: str) -> str:
    """A piece of a file, made short and harmless for a message."""
    return repr(text if len(text) <= 40 else text[:39] + "…")
