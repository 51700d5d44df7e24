"""`quakewake tomo` on a real table: error on a random tenth left out, time and memory.

Run: python -m bench.science.tomography [../shared/corpus/traveltimes/puna [OUT]]
"""

from __future__ import annotations

import csv
import random
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bench import shared


def _times(path: Path) -> list[float]:
    with path.open(encoding="utf-8") as file:
        return [float(row["travel_time_s"]) for row in csv.DictReader(file)]


def main() -> None:
    source = Path(sys.argv[1]) if len(sys.argv) > 1 else shared("corpus/traveltimes/puna")
    header, *picks = (source / "picks.csv").read_text(encoding="utf-8").splitlines()
    random.Random(0).shuffle(picks)
    tenth = len(picks) // 10
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for table in ("stations.csv", "events.csv"):
            shutil.copy(source / table, folder)
        (folder / "picks.csv").write_text("\n".join([header, *picks[tenth:]]), encoding="utf-8")
        (folder / "pairs.csv").write_text("\n".join([header, *picks[:tenth]]), encoding="utf-8")
        out = Path(sys.argv[2]).absolute() if len(sys.argv) > 2 else folder / "out"
        command = [sys.executable, "-m", "quakewake", "tomo", ".", "--out", str(out)]
        began = time.monotonic()
        subprocess.run(
            [*command, "--predict", "pairs.csv"], cwd=folder, check=True, capture_output=True
        )
        seconds = time.monotonic() - began
        pairs = zip(_times(folder / "pairs.csv"), _times(out / "predicted.csv"), strict=True)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    error_s = statistics.median(abs(picked - predicted) for picked, predicted in pairs)
    print(f"{source.name}: median error {error_s:.3f} s on {tenth:,} picks left out")
    print(
        f"{seconds:.0f} s ({used.ru_utime + used.ru_stime:.0f} s of CPU), {used.ru_maxrss >> 10} MB"
    )


if __name__ == "__main__":
    main()
