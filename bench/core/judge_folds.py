"""The judge's table, cross-validated: `python -m bench.core.judge_folds EVALUATION [SEED]`.

EVALUATION is the folder that `quakewake evaluate` wrote. The judge's own cases and scoring are
used, but each case goes to the fold that was trained without its earthquake or person.
"""

from __future__ import annotations

import json
import sys
from importlib import import_module
from pathlib import Path

import numpy as np

from bench import shared
from quakewake.learning.scenes import Scene
from quakewake.learning.scoring import alarm_times
from quakewake_core.detectors import DETECTORS
from quakewake_core.knowledge import Knowledge
from quakewake_core.parameters import DEFAULT_SENSITIVITY


def main(evaluation: Path, seed: int) -> None:
    sys.path.append(str(shared("judge")))
    cases, score = import_module("cases"), import_module("score")
    folds = json.loads((evaluation / "folds.json").read_text(encoding="utf-8"))
    trained = {fold: Knowledge(evaluation / f"fold-{fold}") for fold in folds.values()}

    def judged(case: object) -> tuple[object, list[float]]:
        fields = vars(case)
        knowledge = trained[folds.get(fields["source"], 0)]
        scene = Scene(np.column_stack([fields["t_s"], fields["acc_ms2"]]))
        return case, alarm_times(DETECTORS["quakewake"](knowledge, DEFAULT_SENSITIVITY, {}), scene)

    score.show(score.summarise(map(judged, cases.everything(shared("corpus"), seed))))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        main(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0)
    else:
        print(__doc__)
