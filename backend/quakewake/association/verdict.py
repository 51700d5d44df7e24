"""Whether picks that fit a source are an earthquake, or one of the things that imitate one."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from quakewake.association.fleet import Indices
from quakewake.association.panel import PLACE_KM, Mask, Panel
from quakewake.association.rules import Rules
from quakewake.association.waves import Positions, Source, felt, reported
from quakewake.geography import Floats

SOUND_KM_S = 0.34
# Coincidences of stray triggers allowed in a region in 30 days, before the other tests.
_COINCIDENCES = 0.01
_MONTH_S = 30 * 86_400
# P is weak and many phones miss it, so silence counts for less until S is due.
_P_SILENCE = 0.3
# Thunder needs seconds to cover this radius, and a building never does.
_MIN_RADIUS_KM = 1.5
# An earthquake is felt at least this far around; a buzz covers at least a city.
_FELT_KM = 8.0
_CITY_KM = 20.0
_REGION_KM = 60.0
_VILLAGE_PLACES = 12
# More witnesses than this can show a travelling wave, and must.
_FIRST_PLACES = 30
_MAX_PICKS = 80
# A bang has four unknowns, so fewer onsets than this may fit one by chance.
_SOUND_PICKS = 7
# Phones that came this long before the witnesses are residents; this many can speak for a place.
_RESIDENT_S = 20.0
_ENOUGH_RESIDENTS = 10


@dataclass(frozen=True)
class Backdrop:
    """Why a panel's phones might trigger with no new earthquake."""

    # Triggers per phone and second.
    stray_rate: float
    # For each known earthquake, when its waves begin and cease to pass each phone.
    passages: tuple[tuple[Floats, Floats], ...] = ()
    # For each one whose shaking is still dying down, the S wave's travel time to each phone.
    echoes: tuple[Floats, ...] = ()

    def busy(self, phones: Indices, onset: Floats) -> Mask:
        """Whether such onsets would be put down to a known earthquake."""
        busy = np.zeros(np.broadcast_shapes(phones.shape, onset.shape), dtype=bool)
        for first, last in self.passages:
            busy |= (first[phones] <= onset) & (onset <= last[phones])
        return busy


def could_confirm(panel: Panel, rules: Rules) -> bool:
    """A test that needs no source, to spare the search for one."""
    strong = np.count_nonzero(panel.pga_ms2 >= rules.strong_ms2 / 2)
    swelled = sum(pick.swelled for pick in panel.picks)
    enough = strong >= 2 or swelled >= 2 or panel.pick_vote.sum() >= 2 * rules.min_devices
    return bool(enough and len(panel.picks) >= rules.min_devices)


class Case:
    """The evidence for one source."""

    def __init__(self, panel: Panel, source: Source, rules: Rules, backdrop: Backdrop) -> None:
        self._source, self._rules, self._backdrop = source, rules, backdrop
        self._lags = source.pick_lags(panel)
        self._fits = self._lags.fits
        self._shaken = panel.owners(self._fits)
        self._panel = panel = panel.balanced(self._shaken, rules.max_per_group)
        self._votes = float(panel.vote[self._shaken].sum())
        if not self._votes:
            return
        places = panel.position[self._shaken]
        self._centre = complex(np.median(places.real), np.median(places.imag))
        self._from_centre = np.abs(panel.position - self._centre)
        self._radius_km = float(np.quantile(self._from_centre[self._shaken], 0.9, method="higher"))
        peaks = np.zeros(len(panel.phones))
        np.maximum.at(peaks, panel.owner[self._fits], panel.pga_ms2[self._fits])
        self._typical_ms2 = float(np.median(peaks[self._shaken]))
        grown = panel.owners(self._fits & np.array([pick.grew for pick in panel.picks]))
        self._grew = bool(panel.vote[grown].sum() >= 0.4 * self._votes)
        self._swelled = panel.owners(self._fits & np.array([pick.swelled for pick in panel.picks]))
        self._peaks_ms2 = peaks
        self._km = source.distance_km(panel.position)
        self._felt = felt(self._km, float(np.median(self._km[self._shaken])), self._typical_ms2)

    def confirms(self) -> bool:
        if not self._has_witnesses() or self._coincidences() > _COINCIDENCES:
            return False
        if self._share() < self._rules.min_share or self._is_a_repeat():
            return False
        if self._is_only_newcomers() or self._was_refuted():
            return False
        if self._is_a_travelling_wave():
            return True
        return not self._backdrop.echoes and (self._is_swelling() or self._is_strong_everywhere())

    def refutes(self, elsewhere: Mask) -> bool:
        """Whether too many phones stay silent. `elsewhere` are other earthquakes' picks."""
        if not self._votes:
            return True
        excused = self._shaken | self._panel.owners(elsewhere)
        missed = self._missed(excused, p_silence=0.0, late_s=3.0)
        return missed >= 8 and self._votes / (self._votes + missed) < self._rules.min_share / 3

    def is_borne_out(self) -> bool:
        """Whether the phones that it has reached triggered, as early as its witnesses did."""
        if not self._votes:
            return False
        before_s = self._fits & (self._lags.s_s < -2.5 * self._lags.spread_s)
        early = self._panel.vote[self._panel.owners(before_s)].sum() / self._votes
        return self._share(max(_P_SILENCE, early)) >= self._rules.min_share

    def _has_witnesses(self) -> bool:
        """Enough phones, from enough addresses, and not all in one building."""
        needed = self._rules.min_devices
        shaken = np.flatnonzero(self._shaken)
        groups = Counter(self._panel.phones[i].status.group for i in shaken)
        free = groups.pop(None, 0)
        if free + sum(min(n, self._rules.max_per_group) for n in groups.values()) < needed:
            return False
        if np.mean(self._from_centre[shaken] > PLACE_KM) < 0.35:
            return False
        places = self._panel.position[shaken]
        for _ in range(needed - 1):
            if len(places):
                places = places[np.abs(places - places[0]) > PLACE_KM]
        return len(places) > 0

    def _coincidences(self) -> float:
        """How often in a month strays would put so many onsets so close in space and time."""
        others = max(self._votes - 1, 0.0)
        around = max(self._panel.vote[self._from_centre <= self._radius_km].sum() - 1, others)
        span_s = max(float(np.ptp(self._panel.onset[self._fits])), 0.5)
        ways = gammaln(around + 1) - gammaln(others + 1) - gammaln(around - others + 1)
        log_chance = ways + others * math.log(2 * span_s * self._backdrop.stray_rate)
        trials = self._panel.vote.sum() * self._rules.strays_per_hour / 3600 * _MONTH_S
        # Few strays build up as ground motion does.
        building_up = max(float(self._grew), self._panel.vote[self._swelled].sum())
        return float(trials * 0.2**building_up * math.exp(min(log_chance, 0.0)))

    def _missed(self, excused: Mask, p_silence: float, late_s: float = 0.0) -> float:
        age_s = self._panel.now - late_s - self._source.origin
        due = p_silence * reported(age_s - self._km / self._source.p_km_s)
        due += (1 - p_silence) * reported(age_s - self._km / self._source.s_km_s)
        return float((due * self._felt * self._panel.vote)[~excused].sum())

    def _share(self, p_silence: float = _P_SILENCE) -> float:
        return self._votes / (self._votes + self._missed(self._shaken, p_silence))

    def _was_refuted(self) -> bool:
        """The triggers of a retracted event raise no second alert, until as many more agree."""
        refuted = np.array([pick.refuted for pick in self._panel.picks])
        return bool(self._panel.pick_vote[self._fits & refuted].sum() > self._votes / 2)

    def _is_only_newcomers(self) -> bool:
        """A crowd that has just appeared cannot outvote the phones that were there before it."""
        panel, rules = self._panel, self._rules
        arrived_at = np.array([phone.arrived_at for phone in panel.phones])
        crowd_at = np.median(arrived_at[self._shaken])
        if crowd_at < panel.now - rules.min_identity_age_s:
            return False
        residents = arrived_at < crowd_at - _RESIDENT_S
        if (self._felt * panel.vote)[residents].sum() < _ENOUGH_RESIDENTS:
            return False
        votes = panel.vote[residents & self._shaken].sum()
        missed = self._missed(self._shaken | ~residents, _P_SILENCE)
        return bool(votes < 2 or votes < rules.min_share / 2 * (votes + missed))

    def _explains_most(self, radius_km: float, share: float) -> bool:
        """Few picks within the radius are left over, beyond the usual strays."""
        panel, inside = self._panel, self._from_centre <= radius_km
        since = panel.onset[self._fits].min() - 8
        recent = panel.owners(panel.onset >= since)
        strays = self._backdrop.stray_rate * (panel.now - since) * panel.vote[inside].sum()
        left = panel.vote[inside & recent & ~self._shaken].sum() - strays
        return bool(self._votes >= share * (self._votes + left))

    def _is_a_repeat(self) -> bool:
        """Phones that report again on a timer, while shaking lasts, copy the first wave exactly."""
        if not self._backdrop.passages:
            return False
        panel, pauses_s = self._panel, []
        for index in np.flatnonzero(self._fits)[:_MAX_PICKS]:
            onset = panel.onset[index]
            before = [p.onset for p in panel.phones[panel.owner[index]].picks if p.onset < onset]
            pauses_s.append(onset - max(before, default=onset - 1000.0 * (index + 1)))
        alike = np.abs(np.array(pauses_s) - np.median(pauses_s)) < 0.05
        return bool(np.mean(alike) >= 0.6)

    def _is_a_travelling_wave(self) -> bool:
        """Many phones, spread out, triggered in the order in which a wave would reach them."""
        rules = self._rules
        if self._votes < 2 * rules.min_devices:
            return False
        if np.median(self._from_centre[self._shaken]) < _MIN_RADIUS_KM:
            return False
        if not self._explains_most(self._radius_km, 0.7):
            return False
        city = self._from_centre <= max(_CITY_KM, 1.25 * self._radius_km)
        district = self._from_centre <= self._radius_km
        at_once = np.zeros(len(self._panel.phones))
        rivals = [at_once, *self._backdrop.echoes]
        return self._wave_evidence(district, at_once, 0.05) >= rules.min_wave_evidence / 5 and all(
            self._wave_evidence(city, delay_s, 0.2) >= rules.min_wave_evidence for delay_s in rivals
        )

    def _wave_evidence(self, area: Mask, delay_s: Floats, toll: float) -> float:
        """How much better the source tells which phone triggers next than a blind guess does.

        This is Cox's partial likelihood. The rival makes every phone in the area equally likely
        to trigger, `delay_s` later than some common course in time; so neither that course, nor
        the share that triggers, nor the network's delays need to be known. Each pick pays a
        `toll`, lest a slight misfit of the rival add up over hundreds of picks.
        """
        panel, source = self._panel, self._source
        since = panel.onset[self._fits].min() - 2
        picks = np.flatnonzero(area[panel.owner] & (panel.onset >= since))[:_MAX_PICKS]
        owner = panel.owner[picks]
        on_p = np.count_nonzero(self._lags.is_p & self._fits)
        p_share = (on_p + 1) / (np.count_nonzero(self._fits) + 2)
        others = np.flatnonzero(area)
        instead = (panel.onset[picks] - delay_s[owner])[:, None] + delay_s[others]
        # Triggers under a known earthquake's waves are left out, so their phones must be too.
        free = ~self._backdrop.busy(others, instead) * panel.vote[others]
        anyone = source.lags(panel.position[others], instead).density(p_share)
        average = ((anyone * free).sum(axis=1) + 1e-12) / (free.sum(axis=1) + 1e-12)
        ratio = self._lags.density(p_share)[picks] / average
        # Some picks have other causes: a few strays, or as many again from a second earthquake.
        foreign = np.array([[0.15], [0.5]])
        gain = (np.log((1 - foreign) * ratio + foreign) - toll) @ panel.pick_vote[picks]
        return float(max(gain[0], gain[1] - 3))

    def _is_swelling(self) -> bool:
        """The first few phones that a wave would reach, and only they, shake harder and harder."""
        panel, rules = self._panel, self._rules
        if self._votes > _FIRST_PLACES:
            return False
        if np.count_nonzero(self._swelled) < 2 or panel.vote[self._swelled].sum() < self._votes / 4:
            return False
        if self._share(p_silence=1.0) < 0.5 or not self._explains_most(math.inf, 0.59):
            return False
        if panel.vote[panel.owners(self._lags.sharp)].sum() < 0.75 * self._votes:
            return False
        near = self._from_centre <= max(_FELT_KM, 1.2 * self._radius_km)
        # In a town, an earthquake's first witnesses do not all live within earshot.
        huddled = self._radius_km < _MIN_RADIUS_KM and self._votes < panel.vote[near].sum() / 3
        if huddled or self._outruns_the_waves() or self._is_thunder(near):
            return False
        at_once = np.zeros(len(panel.phones))
        if self._votes > _VILLAGE_PLACES and self._wave_evidence(near, at_once, 0.05) <= 0:
            return False
        region = self._from_centre <= _REGION_KM
        if self._wave_evidence(region, at_once, 0.2) >= rules.min_wave_evidence / 2:
            return True
        return bool(np.median(self._peaks_ms2[self._swelled]) >= rules.strong_ms2 / 2)

    def _is_strong_everywhere(self) -> bool:
        """Too few phones, or too close, to show a wave; but nearly all of them shook hard."""
        panel, strong_ms2 = self._panel, self._rules.strong_ms2
        grew, village = self._grew, self._votes <= _VILLAGE_PLACES
        if self._typical_ms2 < strong_ms2 * (0.5 if grew else 1) * (1 if village else 2):
            return False
        area = self._from_centre <= max(_FELT_KM, 1.2 * self._radius_km)
        # Wait a little for the remaining phones: late onsets would betray thunder.
        waited = panel.now >= panel.onset[self._fits].min() + 4
        if self._votes < (0.59 if waited else 0.79) * panel.vote[area].sum():
            return False
        if not self._explains_most(math.inf, 0.59) or self._outruns_the_waves():
            return False
        # Thunder can build up too, but a village has too few onsets to tell it by.
        if not (village and grew) and self._is_thunder(area):
            return False
        if self._radius_km > _FELT_KM and self._votes >= 5 and not (village and grew):
            return self._wave_evidence(area, np.zeros(len(area)), 0.2) > 0 and (village or grew)
        sharp = panel.vote[panel.owners(self._lags.sharp)].sum() / self._votes
        if grew:
            return bool(sharp >= 0.5)
        wide = not village and self._radius_km > _FELT_KM / 2
        if wide and self._wave_evidence(area, np.zeros(len(area)), 0.05) <= 0:
            return False
        return bool(sharp >= 0.75)

    def _outruns_the_waves(self) -> bool:
        """Phones that P had not reached triggered with the witnesses, as under one buzz."""
        panel, onset = self._panel, self._panel.onset[self._fits]
        early = panel.owners((panel.onset >= onset.min() - 1) & ~self._fits & (self._lags.p_s < 0))
        p_time = self._source.origin + self._km / self._source.p_km_s
        ahead = p_time > np.median(onset) + 3
        votes = panel.vote[ahead & early].sum()
        return bool(votes >= max(3, self._rules.min_share * panel.vote[ahead].sum()))

    def _is_thunder(self, area: Mask) -> bool:
        panel = self._panel
        nearby = area[panel.owner] & (panel.onset >= panel.onset[self._fits].min() - 10)
        position, onset = panel.pick_position[nearby][:_MAX_PICKS], panel.onset[nearby][:_MAX_PICKS]
        if len(onset) >= _SOUND_PICKS:
            # Rounded positions alone put a second or so between a clap and its fit.
            return _sound_misfit_s(position, onset) < max(0.2, 0.4 * onset.std())
        faint = self._typical_ms2 < 2 * self._rules.strong_ms2
        return faint and len(onset) > 0 and _sound_misfit_s(position, onset) < 0.2


def _sound_misfit_s(position: Positions, onset: Floats) -> float:
    """How far the onsets lie from those of a bang at one point; infinite if they are too quick."""
    centre = position.mean()
    radius_km = np.abs(position - centre).max()
    if np.ptp(onset) < 1.2 + radius_km / 2:
        return math.inf
    spokes = np.exp(2j * np.pi * np.arange(90) / 90)
    bangs = centre + np.outer(radius_km * np.geomspace(0.05, 10, 40), spokes).ravel()
    heights_km = np.array([0.0, 2.0])[:, None, None]
    emitted = onset - np.hypot(np.abs(bangs[:, None] - position), heights_km) / SOUND_KM_S
    return float(emitted.std(axis=-1).min())
