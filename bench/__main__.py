"""Runs every benchmark, or those named: `python -m bench [NAME]...`."""

import subprocess
import sys

from bench import ROOT, SKIPPED

found = {
    path.stem: f"bench.{path.parent.name}.{path.stem}"
    for path in sorted(ROOT.glob("bench/*/*.py"))
    if "\nif __name__" in path.read_text(encoding="utf-8")
}
if unknown := set(sys.argv[1:]) - set(found):
    sys.exit(f"No benchmark is called {', '.join(sorted(unknown))}. There are: {', '.join(found)}")
statuses = {}
for name in sys.argv[1:] or found:
    print(f"== {name}", flush=True)
    statuses[name] = subprocess.call([sys.executable, "-m", found[name]], cwd=ROOT)
if skipped := [name for name, status in statuses.items() if status == SKIPPED]:
    print("Skipped:", *skipped)
if failed := [name for name, status in statuses.items() if status not in (0, SKIPPED)]:
    sys.exit(f"Failed: {' '.join(failed)}")
