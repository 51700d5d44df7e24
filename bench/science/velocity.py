"""Peak velocity on PEER's records, on them with a phone's noise, and on phones lying at home.

PEER has filtered each record by hand so that its plain integral is the published velocity.
"""

from __future__ import annotations

import csv
from pathlib import Path

import numpy as np
from scipy.integrate import cumulative_trapezoid

import bench
from quakewake.geography import Floats
from quakewake_core.analysis import Analysis, analyze

_NOISE_MS2 = 0.02
_DRIFT_MS2_PER_ROOT_S = 0.002
_HOME_ROWS = 5000


def _index(folder: Path) -> list[dict[str, str]]:
    with (folder / "index.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _measured(times_s: Floats, motion: Floats) -> Analysis:
    return analyze(np.column_stack([times_s, motion]).ravel().tolist())


def main() -> None:
    corpus, rng = bench.shared("corpus"), np.random.default_rng(0)
    ratios, scales = [], []
    for row in _index(corpus / "quakes"):
        if not row["provider"].startswith("PEER"):
            continue
        record = np.load(corpus / "quakes" / f"{row['id']}.npz")
        motion, rate_hz = record["acc"] * 1e-4, float(record["rate"])
        true_ms = np.abs(cumulative_trapezoid(motion, dx=1 / rate_hz, axis=0)).max()
        noisy = np.pad(motion, ((round(20 * rate_hz), round(10 * rate_hz)), (0, 0)))
        noisy += rng.normal(0, _NOISE_MS2, noisy.shape)
        noisy += rng.normal(0, _DRIFT_MS2_PER_ROOT_S / rate_hz**0.5, noisy.shape).cumsum(axis=0)
        found = [_measured(np.arange(len(one)) / rate_hz, one) for one in (motion, noisy)]
        ratios.append([one.ppv_ms / true_ms for one in found])
        scales.append((found[0].mmi_pgv, found[0].jma_intensity))
    for name, each in zip(("as published", "with noise"), np.array(ratios).T, strict=True):
        print(
            f"{name}: {np.sum(abs(each - 1) < 0.1)} of {each.size} within 10%; "
            f"{each.min():.2f} to {each.max():.2f} of the true peak"
        )
    mmi, jma = np.array(scales).T
    slope, intercept = np.polyfit(mmi, jma, 1)
    scatter = np.std(jma - slope * mmi - intercept)
    print(
        f"shindo = {slope:.2f} MMI {intercept:+.2f}, scatter {scatter:.2f}, "
        f"for MMI {mmi.min():.1f} to {mmi.max():.1f}"
    )
    corners = []
    for row in _index(corpus / "homes")[::10]:
        record = np.load(corpus / "homes" / f"{row['id']}.npz")
        part = record["t_ms"][:_HOME_ROWS] / 1000, record["acc"][:_HOME_ROWS] * 1e-4
        corners.append(_measured(*part).velocity_corner_hz)
    lowered = sum(corner < 0.25 for corner in corners)
    print(f"phones at home: the corner is lowered in {lowered} of {len(corners)}")


if __name__ == "__main__":
    main()
