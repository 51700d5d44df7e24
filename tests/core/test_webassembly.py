import json
from dataclasses import astuple

import numpy as np
import pytest

from bench.core.in_pyodide import PYODIDE, run_in_pyodide
from quakewake_core import DETECTOR_NAMES
from tests.core.motions import events_of
from tests.requirements import require

pytestmark = pytest.mark.slow

JOB = """
import json, os, sys
from array import array
from dataclasses import astuple
from quakewake_core import DETECTOR_NAMES, create_detector

assert sys.platform == "emscripten"
found = {}
for file in [name for name in os.listdir() if name.endswith(".samples")]:
    samples = array("d", open(file, "rb").read())
    for name in DETECTOR_NAMES:
        detector = create_detector(name)
        batches = (samples[first : first + 24] for first in range(0, len(samples), 24))
        events = [event for batch in batches for event in detector.push(batch)]
        found[f"{file} {name}"] = [astuple(event) for event in [*events, *detector.finish()]]
print(json.dumps(found))
"""


def rounded(events):
    """Intensity is a logarithm in Python, whose last digit is the C library's affair."""
    return json.loads(json.dumps(events), parse_float=lambda text: round(float(text), 9))


def test_webassembly_decides_as_native_code_does(judge, corpus):
    require(PYODIDE.is_dir(), "Pyodide is not installed: run make test")
    import cases

    chosen = [*list(cases.quakes(corpus, 0))[::40], *list(cases.bedside(0))[::60]]
    chosen += [case for _, case in zip(range(60), cases.daily(corpus, 0), strict=False)][-6:]
    records = {f"{c.name}.samples": np.column_stack([c.t_s, c.acc_ms2]) for c in chosen}
    native = {
        f"{file} {name}": [astuple(event) for event in events_of(samples, name)]
        for file, samples in records.items()
        for name in DETECTOR_NAMES
    }
    files = {file: samples.tobytes() for file, samples in records.items()}
    assert sum(map(len, native.values())) > 300
    assert rounded(run_in_pyodide(JOB, files)) == rounded(native)
