"""A chart of a recording with its alarms, gathered in fixed memory however long it is."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from quakewake_core import AlarmEnd

from .lettering import lettered

_COLUMNS = 3000


class Chart:
    """Keeps the least and the greatest value of each axis in each column of the picture."""

    def __init__(self, seconds: float) -> None:
        self._column_s = seconds / (_COLUMNS - 1)
        self._low = np.full((_COLUMNS, 3), np.inf)
        self._high = np.full((_COLUMNS, 3), -np.inf)

    def add(self, samples: array[float]) -> None:
        rows = np.frombuffer(samples, dtype=np.float64).reshape(-1, 4)
        columns = np.rint(rows[:, 0] / self._column_s).astype(int)
        np.minimum.at(self._low, columns, rows[:, 1:])
        np.maximum.at(self._high, columns, rows[:, 1:])

    def save(self, path: Path, title: str, alarms: Sequence[AlarmEnd]) -> None:
        filled = np.flatnonzero(np.isfinite(self._low[:, 0]))
        times_s = np.repeat(filled * self._column_s, 2)
        values = np.stack([self._low[filled], self._high[filled]], axis=1).reshape(-1, 3)
        figure = Figure(figsize=(11, 6), layout="constrained")
        title, font = lettered(title)
        figure.suptitle(title, **font)
        panels = figure.subplots(3, sharex=True)
        for panel, name, series in zip(panels, "xyz", values.T, strict=True):
            panel.plot(times_s, series, color="#1f4e79", linewidth=0.6)
            panel.set_ylabel(f"{name} (m/s²)")
            panel.margins(x=0)
            for alarm in alarms:
                panel.axvspan(alarm.start_s, alarm.end_s, color="#d62728", alpha=0.12, linewidth=0)
                panel.axvline(alarm.start_s, color="#d62728", linewidth=1)
        for alarm in alarms:
            panels[0].annotate(
                f"MMI {alarm.mmi:.1f}",
                (alarm.start_s, 1.01),
                xycoords=("data", "axes fraction"),
                va="bottom",
                color="#a01c1c",
            )
        panels[-1].set_xlabel("seconds from the first row")
        figure.savefig(path, dpi=130)
