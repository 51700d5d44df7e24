"""Notices when the phones that are online could not confirm even a strong earthquake.

It shakes a copy of them for a private associator, so it follows whatever rules that applies.
"""

from __future__ import annotations

import logging
import math
import time
from collections import Counter
from collections.abc import Sequence

import numpy as np

from quakewake.association import Associator, Rules
from quakewake.geography import S_KM_S, distance_km
from quakewake.network.deciding.bus import Bus, BusDownError
from quakewake.network.phones.roster import Roster
from quakewake.network.reports import Presence, Report
from quakewake_core.intensity import pga_from_mmi, predicted_mmi

logger = logging.getLogger(__name__)

_MAGNITUDE, _DEPTH_KM, _REACH_KM = 7.0, 10.0, 100.0
# It runs on the event loop, so it takes a sample: so many phones, in the most crowded places.
_PLACES, _PHONES, _PER_ADDRESS = 3, 32, 8
_SETTLE_S = 10.0
_AGAIN_S = 60.0


class Rehearsal:
    def __init__(self, rules: Rules, bus: Bus, roster: Roster) -> None:
        self.notice: str | None = None
        self._rules = rules
        self._bus = bus
        self._roster = roster
        self._due = 0.0
        self._failed_with: int | None = None

    def run(self) -> None:
        """Once a minute, and whenever phones come to rest or go while the answer is no."""
        changed = self._failed_with is not None and self._failed_with != self._resting()
        if time.monotonic() < self._due and not changed:
            return
        resting = self._resting()
        phones = [status for _, status in self._roster.placed()]
        able = could_confirm(phones, self._rules, time.time())
        if not able:
            # Other processes may hold the rest.
            regions = {self._bus.regions.home(phone.lat, phone.lon) for phone in phones}
            try:
                phones = list({p.device: p for r in regions for p in self._bus.phones(r)}.values())
            except BusDownError:
                return
            able = could_confirm(phones, self._rules, time.time())
        self._due = time.monotonic() + (_AGAIN_S if phones else 0.0)
        self._failed_with = None if able else resting
        notice = None if able or not phones else _explain(phones, self._rules)
        if notice and _without_counts(notice) != _without_counts(self.notice or ""):
            logger.warning("%s", notice[0].upper() + notice[1:])
        elif able and self.notice:
            logger.info("The phones online could now confirm an earthquake")
        self.notice = notice

    def _resting(self) -> int:
        return sum(status.steady for _, status in self._roster.placed())


def could_confirm(phones: Sequence[Report], rules: Rules, now: float) -> bool:
    resting = [phone for phone in phones if phone.steady]
    squares = Counter((round(phone.lat), round(phone.lon)) for phone in resting)
    for square, _ in squares.most_common(_PLACES):
        inside = [(p.lat, p.lon) for p in resting if (round(p.lat), round(p.lon)) == square]
        lat, lon = np.median(inside, axis=0)
        km = distance_km(lat, lon, [p.lat for p in resting], [p.lon for p in resting])
        if _confirms(_sample(resting, km), rules, now):
            return True
    return False


def _sample(phones: Sequence[Report], km: np.ndarray) -> list[tuple[Report, float]]:
    """The nearest, but not so many from one address or one spot that others are crowded out."""
    sample: list[tuple[Report, float]] = []
    taken: Counter[object] = Counter()
    for index in km.argsort().tolist():
        phone = phones[index]
        if km[index] > _REACH_KM or len(sample) == _PHONES:
            break
        address, spot = phone.group or phone.device, (round(phone.lat, 2), round(phone.lon, 2))
        if taken[address] < _PER_ADDRESS and taken[spot] < 2:
            taken.update((address, spot))
            sample.append((phone, math.hypot(km[index], _DEPTH_KM)))
    return sample


def _confirms(sample: list[tuple[Report, float]], rules: Rules, now: float) -> bool:
    reports = sorted((phone for phone, _ in sample), key=lambda phone: phone.at)
    onset = now
    for phone, km in sample:
        onset, peak = now + _SETTLE_S + km / S_KM_S, pga_from_mmi(predicted_mmi(_MAGNITUDE, km))
        reports.append(phone._replace(type="trigger", at=onset + 0.5, onset=onset, pga_ms2=peak))
    associator, presence = Associator(rules), Presence()
    for report in reports:
        if any(associator.feed(message) for message in presence.messages(report)):
            return True
        # The sockets' turn. A sleep of zero would not give it.
        time.sleep(0.001)
    return bool(associator.tick(onset + _SETTLE_S))


def _explain(phones: Sequence[Report], rules: Rules) -> str:
    resting = [phone for phone in phones if phone.steady]
    start = f"the phones online could not confirm an earthquake: {len(resting)} at rest"
    apart = [phone._replace(group=None) for phone in resting]
    now = time.time()
    if could_confirm(resting, rules, now + rules.min_identity_age_s):
        return f"{start}, which have joined too lately to count"
    if could_confirm(apart, rules, now + rules.min_identity_age_s):
        return (
            f"{start}, behind too few network addresses ({len({p.group for p in resting})}). If a "
            "proxy hides theirs, `quakewake operator check` says what to set"
        )
    return f"{start}, which are too few, too close together or too far apart"


def _without_counts(notice: str) -> str:
    return "".join(letter for letter in notice if not letter.isdigit())
