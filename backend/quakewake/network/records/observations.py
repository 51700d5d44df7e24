"""How an earthquake was felt, by phones and by people, cell by cell."""

from __future__ import annotations

import threading
import time
from collections import Counter, defaultdict
from statistics import median
from typing import Any

import numpy as np
from pydantic import BaseModel
from sqlalchemy import Connection, func, select

from quakewake.geography import P_KM_S, S_KM_S, distance_km
from quakewake.network import tables
from quakewake.network.alerts import Alert
from quakewake.network.cells import FeatureCollection, cell_at, feature_collection
from quakewake.storage.database import Database
from quakewake_core.intensity import mmi_from_pga

# Triggers of one earthquake begin within this time of its origin.
SHAKING_S = 180.0
# A trigger belongs to the earthquake from this long before its P wave to this long after its S.
_EARLY_S, _LATE_S = 3.0, 20.0
# A map is reused for this long for each phone and report in it: some 50 times what it cost.
_REUSE_S = 0.001
_MAX_REUSE_S = 60.0
_MIN_REUSED_SIZE = 100


class Felt(BaseModel):
    total: int
    by_mmi: dict[str, int]


class Observations:
    """Shares each map among its viewers.

    After an earthquake a whole town opens its page, on the event loop that must still warn of the
    aftershocks. The larger a map, the longer it is reused; a small one is always fresh.
    """

    def __init__(self, database: Database) -> None:
        self._database = database
        self._making = threading.Lock()
        self._kept: dict[str, tuple[float, Felt, FeatureCollection]] = {}

    def of(self, alert: Alert) -> tuple[Felt, FeatureCollection]:
        with self._making:
            now = time.monotonic()
            self._kept = {event: kept for event, kept in self._kept.items() if kept[0] > now}
            if alert.event in self._kept:
                return self._kept[alert.event][1:]
            with self._database.read() as connection:
                felt, cells = _observe(connection, alert)
            size = felt.total + sum(cell["properties"]["phones"] for cell in cells.features)
            if size >= _MIN_REUSED_SIZE:
                until = time.monotonic() + min(size * _REUSE_S, _MAX_REUSE_S)
                self._kept[alert.event] = until, felt, cells
            return felt, cells


def _observe(connection: Connection, alert: Alert) -> tuple[Felt, FeatureCollection]:
    felt = tables.felt
    reported: defaultdict[str, list[int]] = defaultdict(list)
    for cell, mmi in connection.execute(
        select(felt.c.cell, felt.c.mmi).where(felt.c.event == alert.event)
    ):
        reported[cell].append(mmi)
    measured = {} if alert.drill else _peaks_by_cell(connection, alert)
    cells: dict[str, dict[str, Any]] = {}
    for cell in sorted({*measured, *reported}):
        peaks, reports = measured.get(cell, []), reported.get(cell, [])
        cells[cell] = {
            "mmi": round(mmi_from_pga(median(peaks)), 1) if peaks else None,
            "phones": len(peaks),
            "felt_mmi": median(reports) if reports else None,
            "felt": len(reports),
        }
    counts = Counter(str(mmi) for reports in reported.values() for mmi in reports)
    return Felt(total=counts.total(), by_mmi=counts), feature_collection(cells)


def _peaks_by_cell(connection: Connection, alert: Alert) -> dict[str, list[float]]:
    """The greatest acceleration of each resting phone that triggered as the waves passed it."""
    log = tables.log
    trigger = (log.c.device, log.c.lat, log.c.lon, log.c.onset)
    rows = connection.execute(
        select(*trigger, func.max(log.c.pga_ms2))
        .where(log.c.at.between(alert.origin, alert.origin + 2 * SHAKING_S))
        .where(log.c.onset < alert.origin + SHAKING_S, log.c.steady)
        .group_by(*trigger)
    ).all()
    if not rows:
        return {}
    _, lats, lons, onsets, _ = zip(*rows, strict=True)
    km = distance_km(alert.lat, alert.lon, lats, lons)
    path_km, after_s = np.hypot(km, alert.depth_km), np.array(onsets) - alert.origin
    in_time = (after_s >= path_km / P_KM_S - _EARLY_S) & (after_s <= path_km / S_KM_S + _LATE_S)
    peaks: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for index in np.flatnonzero(in_time & (km <= 2 * alert.reach_km + 30)).tolist():
        device, lat, lon, _, pga_ms2 = rows[index]
        in_cell = peaks[cell_at(lat, lon)]
        in_cell[device] = max(pga_ms2, in_cell.get(device, 0.0))
    return {cell: list(in_cell.values()) for cell, in_cell in peaks.items()}
