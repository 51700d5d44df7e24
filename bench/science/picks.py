"""Pick errors on real records seen through a browser, against picks on the clean records.

Run: python -m bench.science.picks [../shared]
"""

from __future__ import annotations

import csv
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from importlib import import_module
from pathlib import Path

import numpy as np
from scipy.signal import resample_poly

import bench
from quakewake.science.onsets.arrivals import Due, Hypocentre, Pick
from quakewake.science.onsets.picking import pick
from quakewake.science.waveform import Waveform

_NEEDED = ("origin_time", "event_lat", "depth_km", "station_lat", "start_time")
_FELT_MS2 = 0.0612  # intensity III
_STEP_MS2 = {"chrome": 0.1, "safari": 0.0}


@dataclass(frozen=True)
class Errors:
    """One phase in one browser."""

    clean_picks: int
    late_s: list[float]
    stated_s: list[float]

    @property
    def median_s(self) -> float:
        return float(np.median(np.abs(self.late_s)))

    @property
    def within_two_sigma(self) -> float:
        return float(np.mean(np.abs(self.late_s) <= 2 * np.array(self.stated_s)))


def records(corpus: Path) -> Iterator[tuple[str, Waveform, Due]]:
    """Felt records with a clock and a position, from 15 s before P to 10 s after S."""
    with (corpus / "quakes" / "index.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if all(row[name] for name in _NEEDED)]
    for row in rows:
        if float(row["pga_ms2"]) < _FELT_MS2:
            continue
        origin, start = (datetime.fromisoformat(row[k]) for k in ("origin_time", "start_time"))
        place = (float(row[name]) for name in ("event_lat", "event_lon", "depth_km"))
        source = Hypocentre((origin - start).total_seconds(), *place)
        due = source.due(float(row["station_lat"]), float(row["station_lon"]))
        record = np.load(corpus / "quakes" / f"{row['id']}.npz")
        whole = Waveform(0.0, float(record["rate"]), record["acc"].T * 1e-4)
        first, last = whole.index(due.p_s - 15), whole.index(due.s_s + due.slack_s + 10)
        if due.p_s > 2 and last - first > 5 * whole.rate_hz:
            part = whole.acceleration[:, first:last]
            yield row["event_id"], Waveform(first / whole.rate_hz, whole.rate_hz, part), due


def measure(shared: Path, every: int = 1) -> dict[tuple[str, str], Errors]:
    sys.path.append(str(shared / "judge"))
    phone, rng = import_module("phone"), np.random.default_rng(0)
    pairs: dict[tuple[str, str], list[tuple[Pick, Pick | None]]] = defaultdict(list)
    for _, clean, due in list(records(shared / "corpus"))[::every]:
        ground = resample_poly(clean.acceleration.T, 4, 1, axis=0)
        truths = pick(clean, due)
        for browser, step_ms2 in _STEP_MS2.items():
            t, felt = phone.at_rest_on(ground, 4 * clean.rate_hz, rng)
            rows = np.column_stack([t, phone.through_browser(felt, browser)])
            seen = {
                p.phase: p for p in pick(Waveform.from_rows(rows, clean.start_s), due, step_ms2)
            }
            for truth in truths:
                pairs[truth.phase, browser].append((truth, seen.get(truth.phase)))
    return {
        key: Errors(
            len(both),
            [found.time_s - truth.time_s for truth, found in both if found],
            [found.error_s for _, found in both if found],
        )
        for key, both in sorted(pairs.items())
    }


def main() -> None:
    shared = Path(sys.argv[1]) if len(sys.argv) > 1 else bench.shared()
    events = [event for event, _, _ in records(shared / "corpus")]
    print(f"{len(events)} records of {len(set(events))} earthquakes")
    for (phase, browser), errors in measure(shared).items():
        print(
            f"{phase} {browser}: {len(errors.late_s)} of {errors.clean_picks} picked; "
            f"error median {errors.median_s:.2f} s, "
            f"90% {np.percentile(np.abs(errors.late_s), 90):.2f} s; "
            f"late by {np.median(errors.late_s):.2f} s; "
            f"{errors.within_two_sigma:.0%} within twice the stated error"
        )


if __name__ == "__main__":
    main()
