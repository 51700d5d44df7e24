"""`train` and `evaluate`, on a small corpus of the documented format."""

import csv
import json
from types import SimpleNamespace

import numpy as np
import pytest
from click.testing import CliRunner

from quakewake.cli import main
from quakewake.learning import training
from quakewake.learning.corpus import read_corpus
from quakewake.learning.evaluation import assign_folds
from quakewake.learning.hops import trace_of
from quakewake.learning.scenes import Scene
from quakewake.learning.training.windows import spans
from quakewake_core import DETECTOR_NAMES
from quakewake_core.knowledge import Knowledge
from quakewake_core.neural import MODEL_SHAPES
from tests.core.motions import GRAVITY, quake, resting
from tests.requirements import ROOT

pytestmark = pytest.mark.slow


def write_index(folder, rows):
    with (folder / "index.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def counts(acc_ms2):
    return np.round(acc_ms2 * 1e4).astype(np.int32)


@pytest.fixture
def small(tmp_path):
    quakes, daily = tmp_path / "corpus" / "quakes", tmp_path / "corpus" / "daily"
    quakes.mkdir(parents=True)
    daily.mkdir()
    records, walks = [], []
    for n in range(5):
        credit = {"provider": f"Provider {n}", "licence": "MIT" if n else "no commercial use"}
        ground = quake(1 + n / 2, n, rest_s=0)[:, 1:] - GRAVITY
        np.savez(quakes / f"q{n}.npz", acc=counts(ground), rate=60.0)
        record = {"id": f"q{n}", "event_id": f"e{n}", "pga_ms2": 1 + n / 2, "sensor": "mems"}
        records.append(record | credit)
        walk = resting(45, n)
        walk[:, 3] += (2 + n / 4) * np.sin(11 * walk[:, 0]) * (walk[:, 0] > 10)
        np.savez(daily / f"d{n}.npz", acc=counts(walk[:, 1:]), t_ms=walk[:, 0] * 1000)
        walks.append({"id": f"d{n}", "subject": f"s{n}", "activity": "walking"} | credit)
    write_index(quakes, records)
    write_index(daily, walks)
    return tmp_path / "corpus"


@pytest.fixture
def fitted(monkeypatch):
    """Stands in for PyTorch, which `make test` does not install. Gives each fit's sources."""
    sources = []

    def fit(rng, lessons, *_):
        sources.append({lesson.source for lesson in lessons})
        rng = np.random.default_rng(sum(len(lesson.hops) for lesson in lessons))
        return [(rng.normal(0, 0.02, shape), np.zeros(shape[0])) for shape in MODEL_SHAPES]

    monkeypatch.setattr("quakewake.cli.learning.options.find_spec", lambda name: True)
    monkeypatch.setattr(training, "recurrent", SimpleNamespace(fit=fit), raising=False)
    return sources


def run(*arguments):
    return CliRunner().invoke(main, [*map(str, arguments), "--effort", "0.01"])


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".py" not in path.suffix)
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def test_train_rebuilds_every_file_and_owes_nothing_to_restricted_recordings(
    small, tmp_path, fitted
):
    assert run("train", small, "--out", tmp_path / "first").exit_code == 0
    np.savez(small / "quakes" / "q0.npz", acc=np.full((900, 3), 77), rate=60.0)
    assert run("train", small, "--out", tmp_path / "second").exit_code == 0
    first = contents(tmp_path / "first")
    assert first.keys() == contents(ROOT / "training_sets").keys()
    assert first == contents(tmp_path / "second")
    assert b"Provider 1" in first["CREDITS.md"]
    assert b"Provider 0" not in first["CREDITS.md"]


def test_evaluate_reports_and_draws_all_five_detectors(small, tmp_path, fitted):
    result = run("evaluate", small, "--folds", 2, "--out", tmp_path / "out")
    assert result.exit_code == 0, result.output
    figures = json.loads((tmp_path / "out" / "figures.json").read_text())
    assert tuple(figures["detectors"]) == DETECTOR_NAMES
    macseis = [
        row["mmi_5_up_caught_pct"]["value"] for row in figures["detectors"]["macseis"].values()
    ]
    assert macseis[0] < max(macseis) == 100
    assert figures["east_confusion"]["walking"]["walking"] > 100
    folds = json.loads((tmp_path / "out" / "folds.json").read_text())
    for fold, sources in enumerate(fitted):
        assert {folds[source] for source in sources if source} == {1 - fold}
    assert (tmp_path / "out" / "detectors.png").read_bytes().startswith(b"\x89PNG")


def test_without_pytorch_it_says_what_to_install(small, tmp_path, monkeypatch):
    monkeypatch.setattr("quakewake.cli.learning.options.find_spec", lambda name: None)
    result = run("train", small, "--out", tmp_path / "out")
    assert (result.exit_code, ".[training]" in result.output) == (1, True)


def test_what_pytorch_fits_tells_an_earthquake_from_walking_in_the_core(small, tmp_path):
    pytest.importorskip("torch", reason="only the extra `training` installs PyTorch")
    assert run("train", small, "--out", tmp_path / "out").exit_code == 0
    walk = resting(40)
    walk[:, 3] += 2 * np.sin(11 * walk[:, 0]) * (walk[:, 0] > 15)
    scores = [
        trace_of(Knowledge(tmp_path / "out"), Scene(samples)).scores.max()
        for samples in (quake(1, seed=77), walk)
    ]
    assert scores[0] > scores[1] + 1


def test_training_cuts_hops_as_the_core_remembers_them():
    hops = np.concatenate([np.arange(200), np.arange(217, 220), [236]])
    assert list(spans(hops)) == [(0, 128, 0), (64, 128, 32), (128, 72, 32), (200, 4, 0)]


def test_folds_hold_whole_earthquakes_and_people_evenly(corpus):
    recordings = read_corpus(corpus)
    folds = assign_folds(recordings, 4)
    for part in (recordings.quakes, recordings.daily):
        assert np.ptp(np.bincount([folds[one.source] for one in part], minlength=4)) <= 2


@pytest.mark.parametrize(
    ("file", "data", "cause"),
    [
        ("quakes/q2.npz", b"PK\x03\x04 cut short", "index.csv, line 4"),
        ("daily/index.csv", b"name\nd1\n", "'id' is missing"),
        ("daily/d1.npz", None, "d1.npz: No such file"),
    ],
)
def test_a_broken_corpus_is_refused_by_name(small, tmp_path, file, data, cause):
    (small / file).unlink()
    if data:
        (small / file).write_bytes(data)
    result = run("train", small, "--out", tmp_path / "out")
    assert (result.exit_code, cause in result.output) == (1, True)
    assert not (tmp_path / "out").exists()
