"""One confirmed earthquake, followed as more phones report."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from hashlib import blake2b

import numpy as np

from quakewake.association.fleet import Pick, point_km
from quakewake.association.forecast import forecast, warns_more
from quakewake.association.magnitude import estimate_magnitude, log_pga_ms2
from quakewake.association.messages import Arrival, Disc, EventVersion
from quakewake.association.panel import Mask, Panel
from quakewake.association.refine import refine
from quakewake.association.rules import Rules
from quakewake.association.search import search
from quakewake.association.verdict import Backdrop, Case
from quakewake.association.waves import Source
from quakewake.geography import S_KM_S, Floats, LocalFrame, distance_km

FOLLOW_S = 180.0
# One version is always issued this long after the first, to say where the estimate has settled.
_SUMMARY_S = 60.0
# With fewer picks the silent phones, which only the search weighs, matter more than precision.
_MANY_PICKS = 12
_FOUNDING_PICKS = 15
_MANTLE_P_KM_S = 8.0
_DEEP_KM = 50.0
# First guesses at one earthquake's origin may lie this far apart.
_SAME_S = 30.0
# Within this distance of its witnesses a source moves freely.
_NEAR_KM = 25.0


class Event:
    def __init__(self, panel: Panel, source: Source, rules: Rules) -> None:
        self._rules = rules
        self._confirmed_at = panel.now
        self._searched_with = 0
        self._looked_at = panel.now
        self._issued: EventVersion | None = None
        self.adopt(panel, source)
        first = min(self._arrivals, key=lambda arrival: (arrival.onset, arrival.device))
        name = f"{first.device} {first.onset:.3f} {panel.now:.3f}".encode(errors="replace")
        self.id = blake2b(name, digest_size=6).hexdigest()
        self.due = math.inf
        self.wake(panel.now)

    def adopt(self, panel: Panel, source: Source) -> None:
        """Take a new solution, with the picks that it explains and the magnitude they give."""
        self.source = source
        self.lat, self.lon = source.degrees()
        self.point = point_km(self.lat, self.lon)
        lags = source.pick_lags(panel)
        fits = np.flatnonzero(lags.fits)
        fits = fits[np.argsort(panel.onset[fits], kind="stable")]
        self._picks: set[Pick] = {panel.picks[i] for i in fits}
        self._arrivals = tuple(
            Arrival(s.device, s.lat, s.lon, pick.onset, pick.pga_ms2, "P" if is_p else "S", lag_s)
            for s, pick, is_p, lag_s in zip(
                (panel.phones[i].status for i in panel.owner[fits].tolist()),
                (panel.picks[i] for i in fits.tolist()),
                lags.is_p[fits].tolist(),
                lags.residual_s[fits].round(3).tolist(),
                strict=True,
            )
        )
        # A phone may report its peak under a second, later onset.
        shaking = lags.fits | (
            panel.owners(lags.fits)[panel.owner] & self.covers(lags.km, panel.onset)
        )
        self.magnitude, self._magnitude_error = estimate_magnitude(
            panel.with_picks(shaking), source, self._rules.phone_gain
        )
        # Generous, since a first magnitude can be far too low.
        self.reach_km = min(1000.0, 250 * 1.6 ** max(0.0, self.magnitude - 5))

    def passage(self, km: Floats | float) -> tuple[Floats, Floats]:
        """From when until when triggers at these distances are put down to this earthquake."""
        source = self.source
        slack_s = 1.5 + min(source.error_km, 30) / 6
        first_s = np.minimum(0.93 * source.path_km(km) / source.p_km_s, km / _MANTLE_P_KM_S + 4)
        last_s = np.multiply(1.2 / source.s_km_s, km) + 2
        return source.origin + first_s - slack_s, source.origin + last_s + slack_s

    def covers(self, km: Floats | float, onset: Floats | float) -> Mask:
        first, last = self.passage(km)
        return (first <= onset) & (onset <= last)

    def dwarfed_by(self, km: float, pga_ms2: float) -> bool:
        """Whether shaking so far away is too strong to be this earthquake's."""
        if km < 60:
            return False
        expected_ms2 = self._rules.phone_gain * 10 ** float(log_pga_ms2(self.magnitude, km))
        return pga_ms2 > 8 * expected_ms2

    def coda(self, km: float, onset: float) -> float:
        """Time since the S wave, in units of how long the ground goes on shaking after it."""
        duration_s = 20 * 2 ** max(0.0, self.magnitude - 6)
        return (onset - self.source.origin - km / S_KM_S) / duration_s

    def is_explained_by(self, panel: Panel, source: Source) -> bool:
        """Whether another source accounts for the picks with which this event began."""
        mine = np.flatnonzero(self._mine(panel))
        mine = mine[np.argsort(panel.onset[mine], kind="stable")[:_FOUNDING_PICKS]]
        lags = source.pick_lags(panel)
        sharp_now = np.count_nonzero(self.source.on(panel.frame).pick_lags(panel).sharp[mine])
        return bool(
            len(mine)
            and np.mean(lags.fits[mine]) >= 0.6
            and np.count_nonzero(lags.sharp[mine]) >= 0.5 * sharp_now
        )

    def absorbs(self, panel: Panel, source: Source) -> bool:
        """Take a newly confirmed source for a better view of this earthquake, if it is one.

        Or a source between the two: the first guess at a deep or a far earthquake can be so wrong
        that the next town it reaches seems to have one of its own.
        """
        if self.is_explained_by(panel, source):
            self.adopt(panel, source)
            return True
        if abs(source.origin - self.source.origin) > _SAME_S:
            return False
        theirs = source.pick_lags(panel).sharp & ~self._mine(panel)
        if not theirs.any():
            return False
        background = np.full(len(panel.picks), 3 * self._rules.strays_per_hour / 3600)
        mine = self.source.on(panel.frame).pick_lags(panel).density()
        apart = np.log(np.maximum(mine, source.pick_lags(panel).density()) + background)
        for trial in (source, source.sunk(_DEEP_KM, panel.pick_position[theirs])):
            both, _ = refine(panel, trial, background)
            loss = apart - np.log(both.pick_lags(panel).density() + background)
            # Two sources always fit a little better than one.
            if (
                self.is_explained_by(panel, both)
                and max(loss[theirs].mean(), loss[self._mine(panel)].mean()) < 0.5
            ):
                self.adopt(panel, both)
                return True
        return False

    def wake(self, now: float) -> None:
        """Look again soon: at once while warnings can still be of use, at leisure later."""
        pause_s = min(4.0, 0.25 + 0.12 * (self._looked_at - self._confirmed_at))
        if now <= self._confirmed_at + FOLLOW_S:
            self.due = min(self.due, max(now, self._looked_at + pause_s))

    def frame(self) -> LocalFrame:
        return LocalFrame(self.lat, self.lon)

    @property
    def since(self) -> float:
        """No onset before this can be its own."""
        return self.source.origin - 5 - self.source.error_km / S_KM_S

    def revise(self, panel: Panel, others: Sequence[Event]) -> bool:
        """Relocate on the picks so far. False if the phones around refute it."""
        now, stray_rate = panel.now, self._rules.strays_per_hour / 3600
        self._looked_at = now
        age_s = now - self._confirmed_at
        # Silence is news too, so look again even if no trigger comes.
        self.due = now + 2 + age_s / 3 if age_s < _SUMMARY_S else math.inf
        if age_s < _SUMMARY_S:
            self.due = min(self.due, self._confirmed_at + _SUMMARY_S + 1)

        source = self.source.on(panel.frame)
        lags = source.pick_lags(panel)
        # Leave out what came long after the waves: coda, aftershocks, people picking phones up.
        # What came long before them must make an event of its own before it can move this one.
        slack_s = 10 + 0.05 * lags.km + min(source.error_km, 30) / S_KM_S
        panel = panel.with_picks((lags.p_s > -slack_s) & (lags.s_s < slack_s))
        if self._mine(panel).any():
            background = np.full(len(panel.picks), 3 * stray_rate)
            for other in others:
                background += other.source.on(panel.frame).pick_lags(panel).density()
            # A phone's later triggers may be anything, and would drag a village's source away.
            arrived = np.full(len(panel.phones), np.inf)
            mine = self._mine(panel)
            np.minimum.at(arrived, panel.owner[mine], panel.onset[mine])
            first = panel.onset <= arrived[panel.owner]
            moved = self._relocate(panel.with_picks(first), source, background[first])
            if not self._flees(panel, source, moved, Backdrop(stray_rate)):
                source = moved
            lags = source.pick_lags(panel)
            theirs = (background > 10 * lags.density()) & (background > 3 * stray_rate + 0.02)
            if Case(panel, source, self._rules, Backdrop(stray_rate)).refutes(theirs):
                for pick in self._picks:
                    pick.refuted = True
                return False
            if (lags.fits & ~theirs).any():
                self.adopt(panel.with_picks(~theirs), source)
        return True

    def _relocate(self, panel: Panel, source: Source, background: Floats) -> Source:
        mine = np.flatnonzero(self._mine(panel))
        few = np.count_nonzero(source.pick_lags(panel).sharp) < _MANY_PICKS
        trials = [source]
        if few or len(panel.picks) >= 1.4 * self._searched_with:
            self._searched_with = len(panel.picks)
            early = mine[np.argsort(panel.onset[mine], kind="stable")]
            found = search(panel, early[[len(early) // 8, len(early) // 3]], background)
            if np.count_nonzero(found.pick_lags(panel).sharp) < _MANY_PICKS and few:
                return found if self.is_explained_by(panel, found) else source
            # The search looks in the crust, where a deep source may pass for a far one.
            trials += [found, source.sunk(_DEEP_KM, panel.pick_position[mine])]
        refined = sorted((refine(panel, t, background) for t in trials), key=lambda pair: -pair[1])
        # The best fit may be another earthquake, which must become an event of its own.
        return next((s for s, _ in refined if self.is_explained_by(panel, s)), source)

    def _flees(self, panel: Panel, source: Source, moved: Source, backdrop: Backdrop) -> bool:
        """Whether a move away from the witnesses would only excuse their neighbours' silence.

        The further off it is put, the greater it must be: a false alarm would grow into a great
        earthquake, and sound sirens for hundreds of kilometres, before it was retracted.
        """
        witnesses = panel.pick_position[self._mine(panel)]
        was_km, now_km = (np.median(each.distance_km(witnesses)) for each in (source, moved))
        if now_km <= max(was_km + 1, _NEAR_KM):
            return False
        return not Case(panel, moved, self._rules, backdrop).is_borne_out()

    def _mine(self, panel: Panel) -> Mask:
        return np.array([pick in self._picks for pick in panel.picks], dtype=bool)

    def _forecast(self, cells: Panel, others: Sequence[Event]) -> tuple[Disc, ...]:
        source = self.source.on(cells.frame)
        lags = source.pick_lags(cells)
        mine = self.covers(lags.km, cells.onset)
        for other in others:
            mine &= other.source.on(cells.frame).pick_lags(cells).density() <= 10 * lags.density()
        return forecast(cells.with_picks(mine), source, self.magnitude, self._rules.phone_gain)

    def issue(self, cells: Panel, others: Sequence[Event]) -> EventVersion | None:
        """A version, if there is something new to say. `cells` is drawn cell by cell."""
        last, now = self._issued, cells.now
        version = EventVersion(
            event=self.id,
            version=last.version + 1 if last else 1,
            status="confirmed",
            at=now,
            origin=round(self.source.origin, 2),
            lat=round(self.lat, 4),
            lon=round(self.lon, 4),
            depth_km=round(self.source.depth_km, 1),
            magnitude=round(self.magnitude, 2),
            location_error_km=round(self.source.error_km, 1),
            origin_error_s=round(math.hypot(0.5, self.source.error_km / 5), 1),
            magnitude_error=round(self._magnitude_error, 2),
            arrivals=self._arrivals,
            shaking=self._forecast(cells, others),
        )
        if last and not _differs(last, version):
            summary_at = self._confirmed_at + _SUMMARY_S
            if not last.at < summary_at <= now:
                return None
        self._issued = version
        return version

    def retract(self, now: float) -> EventVersion:
        assert self._issued is not None
        return replace(self._issued, version=self._issued.version + 1, status="retracted", at=now)


def _differs(old: EventVersion, new: EventVersion) -> bool:
    moved_km = float(distance_km(old.lat, old.lon, new.lat, new.lon))
    return (
        moved_km >= max(0.7, new.location_error_km / 3)
        or abs(new.magnitude - old.magnitude) >= 0.08
        or warns_more(new.shaking, old.shaking)
        or len(new.arrivals) >= 1.5 * len(old.arrivals)
    )
