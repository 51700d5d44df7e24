"""Benchmarks, by subject. `docs/performance.md` has their figures and methods."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SKIPPED = 77


def shared(name: str = "") -> Path:
    """Reference material that lies beside the checkout. Without it the benchmark is skipped."""
    if not (path := ROOT.parent / "shared" / name).exists():
        print(f"skipped: it needs {path}, which is not part of this repository")
        sys.exit(SKIPPED)
    return path
