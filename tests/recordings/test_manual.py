"""The example in docs/formats-and-api.md runs, and the names that it makes public exist."""

import re
from importlib import import_module
from pathlib import Path

import numpy as np

from quakewake_core.sets import TrainingSet, write_set
from quakewake_core.synthetic import earthquake
from tests.recordings.motion import PLAIN, motion, table

MANUAL = (Path(__file__).parents[2] / "docs" / "formats-and-api.md").read_text(encoding="utf-8")


def test_the_example_sounds_the_siren(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    night = np.array(earthquake(2.0, rest_s=15)).reshape(-1, 4)
    Path("night.csv").write_text(table(PLAIN, samples=night))
    Path("washer.qwset").write_bytes(write_set(TrainingSet().with_clip(motion(), "normal")))
    [example] = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    exec(example, {})
    assert 15 < float(re.match(r"Siren at (\S+) s", capsys.readouterr().out)[1]) < 25


def test_the_public_names():
    rows = dict(re.findall(r"(?m)^\| `(quakewake_core[.\w]*)` \|(.*)", MANUAL))
    public = {module: set(re.findall(r"`(\w+)`", names)) for module, names in rows.items()}
    assert public["quakewake_core"] == set(import_module("quakewake_core").__all__)
    for module, names in public.items():
        assert names <= set(import_module(module).__all__)
