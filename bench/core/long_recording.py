"""`quakewake detect` on 10 hours against 1 hour: CPU time and peak memory.

Run: python -m bench.core.long_recording
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from quakewake_core.synthetic import earthquake

_STRETCH_S = 600


@dataclass(frozen=True)
class Cost:
    cpu_s: float
    megabytes: float
    rows: int
    alarms: int


def _write(path: Path, hours: int) -> None:
    """A resting phone at 60 Hz, with a simulated earthquake every ten minutes."""
    samples = earthquake(rest_s=_STRETCH_S - 30)
    rows = [
        (samples[at], "{:.4f},{:.4f},{:.4f}\n".format(*samples[at + 1 : at + 4]))
        for at in range(0, len(samples), 4)
        if samples[at] < _STRETCH_S
    ]
    with path.open("w", encoding="ascii") as file:
        file.write("time_s,x_ms2,y_ms2,z_ms2\n")
        for start_s in range(0, hours * 3600, _STRETCH_S):
            file.writelines(f"{start_s + t:.4f},{axes}" for t, axes in rows)


def _detect(path: Path) -> Cost:
    command = [sys.executable, "-m", "quakewake", "detect", "--json", str(path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        line = json.load(process.stdout)
        _, _, used = os.wait4(process.pid, 0)
    kilobytes = used.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Cost(used.ru_utime + used.ru_stime, kilobytes / 1000, line["rows"], len(line["alarms"]))


def main() -> None:
    costs = {}
    with tempfile.TemporaryDirectory() as folder:
        for hours in (1, 10):
            path = Path(folder, f"{hours}h.csv")
            _write(path, hours)
            cost = costs[hours] = _detect(path)
            print(
                f"detect on {hours:2} h: {cost.cpu_s:.2f} s of CPU, {cost.megabytes:.0f} MB "
                f"({cost.rows:,} rows, {cost.alarms} simulated earthquakes caught)"
            )
    ratio = costs[10].cpu_s / costs[1].cpu_s
    print(f"10 h against 1 h: {ratio:.1f} times the CPU time")


if __name__ == "__main__":
    main()
