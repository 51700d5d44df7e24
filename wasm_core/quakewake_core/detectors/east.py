"""`east`: the Earth Seismic Tomographer's client (Bifulco et al. 2010)."""

from __future__ import annotations

import math
import random

from ..kernels import lib
from ..parameters import Parameter, threshold_scale
from ..steering import ACTIVITIES
from .base import Detector
from .course import HOLD

_NO_LTA_CEILING = 1e9
_ACTIVITY_EVERY_HOPS = 8


class East(Detector):
    """What the paper's client would send to its server is a trigger here, and also an alarm."""

    name = "east"
    # The paper names α, β and γ but gives no values.
    PARAMETERS = (
        Parameter("alpha", 6, 1, 100, "α: STA/LTA that opens a candidate"),
        Parameter("beta", 0.5, 0, 1, "β: every activity's output must stay below this"),
        Parameter("gamma", 0.01, 0, 1, "γ: probability that a candidate passes unexamined"),
        Parameter("seed", 0, 0, 2**32, "Seed of the draws for γ"),
        Parameter("sta_s", 0.5, 0.05, 10, "Short average"),
        Parameter("lta_s", 20, 1, 600, "Long average"),
        Parameter("examine_s", 1.5, 0, 10, "How much of a candidate the networks wait to see"),
        HOLD,
    )
    _ALWAYS_WATCHING = True

    def _start(self) -> None:
        self._stream.tune(self._values["sta_s"], self._values["lta_s"], _NO_LTA_CEILING)
        self._draws = random.Random(round(self._values["seed"]))
        self._candidate: tuple[float, float] | None = None  # its onset, and when it opened
        self._above_alpha = False
        self._recognised: str | None = None

    def _retune(self) -> None:
        self._alpha = 1 + (self._values["alpha"] - 1) * threshold_scale(self._sensitivity)
        self._networks = {
            name: self._steering.networks.get(name) or self._knowledge.network(name)
            for name in ACTIVITIES
        }

    def _recognise(self) -> str | None:
        """The activity with the highest output, unless every output is below β."""
        features = self._stream.features_pointer
        odds, name = max((one.log_odds(features), name) for name, one in self._networks.items())
        return name if (1 + math.tanh(odds / 2)) / 2 >= self._values["beta"] else None

    def _on_hop(self) -> None:
        report = self._report
        at_s = report[lib.QW_AT_S]
        if report[lib.QW_HOPS] % _ACTIVITY_EVERY_HOPS == 0:
            self._recognised = self._recognise() if report[lib.QW_SINCE_STEADY_S] else None
        was_above, self._above_alpha = self._above_alpha, report[lib.QW_RATIO] > self._alpha
        if self._above_alpha and not was_above and self._candidate is None:
            if self._draws.random() < self._values["gamma"]:
                self._send(report[lib.QW_ONSET_S])
            else:
                self._candidate = (report[lib.QW_ONSET_S], at_s)
        if self._candidate and abs(at_s - self._candidate[1]) >= self._values["examine_s"]:
            if self._recognise() is None:
                self._send(self._candidate[0])
            self._candidate = None
        if self._course.alarm and report[lib.QW_RATIO] > 1 + (self._alpha - 1) / 4:
            self._sound(self._values["hold_s"])

    def _send(self, onset_s: float) -> None:
        self._triggers.begin(onset_s)
        self._sound(self._values["hold_s"])

    def _activity(self) -> str | None:
        return self._recognised
