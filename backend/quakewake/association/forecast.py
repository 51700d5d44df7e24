"""The shaking to expect at each place: the source's prediction, corrected by what phones measure.

Rings around the epicentre carry the prediction, bent to the residuals at each distance. Discs
around cells that shake harder than their ring carry the rest: a basin, or the far end of a long
rupture, from which strong shaking then spreads as in PLUM (Kodera et al. 2018).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from h3.api.basic_int import cell_to_latlng
from scipy.spatial import cKDTree

from quakewake.association.magnitude import expected_log_ms2, read_peaks
from quakewake.association.messages import Disc
from quakewake.association.panel import Panel
from quakewake.association.waves import Positions, Source
from quakewake.geography import Floats, distance_km
from quakewake_core.intensity import pga_from_mmi

SIREN_LEVEL = 5
MAX_RADIUS_KM = 500.0
# A measured cell's disc is at least this wide, and tells of the phones this near its centre.
MIN_RADIUS_KM = 8.0
# For each intensity, the most discs around measured shaking. Each also has one ring, from III up.
_DISCS = {5: 36, 6: 10, 7: 6, 8: 4}
# In log10, the peak from which each intensity is reported.
_LEVELS = {level: math.log10(pga_from_mmi(level - 0.5)) for level in range(3, 11)}
MAX_DISCS = len(_LEVELS) + sum(_DISCS.values())

_RINGS_KM = np.expm1(np.linspace(0, math.log1p(MAX_RADIUS_KM / 10), 200)) * 10
_NEIGHBOURS = 7
# By the seconds left until S, how much less than intensity V (in log10) is given the siren. While
# peaks are still growing, a missed siren is worse than a needless one. Where there is time to
# measure P first, VI is asked for.
_LEAD_S = (-3.0, 0.0, 8.0, 20.0)
_MARGIN = (0.0, 0.2, 0.2, -0.27)
# Part of what a cell has in excess is its own ground's. The rest fades around it as the source's
# shaking fades beyond it, and at least tenfold in this distance, as beside a great fault.
_SPREADING_SHARE = 0.6
_DECADE_KM = 70.0
# The ground's final peak is no more than this where P triggered nobody, and where S did not.
_SILENT_P_MS2, _SILENT_S_MS2 = 0.2, 0.05
# The trend averages over distances within this ratio's logarithm. The source's own prediction
# weighs as much in it as this many cells.
_TREND_WIDTH = 0.35
_TREND_PRIOR = 2.0


@dataclass(frozen=True)
class _Cells:
    """What the phones around each cell say of it."""

    position: Positions
    epicentral_km: Floats
    # In log10, the final peak less the source's prediction.
    residual: Floats
    # How many phones measured it; 0 if the residual is only a bound that their silence sets.
    phones: Floats
    # In the trend with distance: less while S, and less again while P, is still passing.
    weight: Floats


def forecast(panel: Panel, source: Source, magnitude: float, phone_gain: float) -> tuple[Disc, ...]:
    """At most MAX_DISCS. The panel is drawn cell by cell, and its picks are the source's."""
    cells = _measure(panel, source, magnitude, phone_gain)
    predicted = expected_log_ms2(magnitude, _RINGS_KM, source.depth_km)
    usual = predicted + _trend(cells)
    lead_s = source.origin + np.hypot(_RINGS_KM, source.depth_km) / source.s_km_s - panel.now
    margin = np.interp(lead_s, _LEAD_S, _MARGIN)

    around = np.interp(cells.epicentral_km, _RINGS_KM, usual)
    measured = expected_log_ms2(magnitude, cells.epicentral_km, source.depth_km) + cells.residual
    # Phones on one spot differ as much as spots do, so a few are believed only in part.
    local = around + (measured - around) * cells.phones / (cells.phones + 1)
    beyond_km = np.maximum(cells.epicentral_km, source.depth_km)
    fall = np.interp(beyond_km, _RINGS_KM, -np.gradient(predicted, _RINGS_KM))
    decade_km = np.minimum(_SPREADING_SHARE / fall, _DECADE_KM)

    lat, lon = source.degrees()
    discs = []
    for level, usually_from in _LEVELS.items():
        least = usually_from - margin * (level == SIREN_LEVEL)
        ring_km = _RINGS_KM[usual >= least].max(initial=0)
        excess = local - np.interp(cells.epicentral_km, _RINGS_KM, least)
        if ring_km >= 1:
            discs.append(Disc(round(lat, 2), round(lon, 2), round(float(ring_km), 1), level))
        radius_km = MIN_RADIUS_KM + decade_km * excess
        beyond = (cells.phones > 0) & (excess >= 0) & (cells.epicentral_km + radius_km > ring_km)
        if level in _DISCS and beyond.any():
            centres, radii_km = _cover(cells.position[beyond], radius_km[beyond], _DISCS[level])
            lats, lons = panel.frame.to_degrees(centres.real, centres.imag)
            rows = zip(lats.tolist(), lons.tolist(), radii_km.tolist(), strict=True)
            discs += [Disc(round(a, 3), round(b, 3), math.ceil(km), level) for a, b, km in rows]
    return tuple(discs)


def warns_more(new: Sequence[Disc], old: Sequence[Disc]) -> bool:
    """Whether a forecast takes the siren noticeably beyond an older one's."""
    now, before = (
        np.array([disc for disc in each if disc.mmi >= SIREN_LEVEL]).reshape(-1, 4).T
        for each in (new, old)
    )
    apart_km = distance_km(now[0][:, None], now[1][:, None], before[0], before[1])
    inside = apart_km + now[2][:, None] <= 1.03 * before[2] + 1
    return not inside.any(axis=1).all()


def _measure(panel: Panel, source: Source, magnitude: float, phone_gain: float) -> _Cells:
    names = np.unique(panel.cell).tolist()
    east, north = panel.frame.to_km(*np.reshape([cell_to_latlng(n) for n in names], (-1, 2)).T)
    position = east + 1j * north
    epicentral_km = np.abs(position - source.position)
    # A missing neighbour has the index of one more phone, which has no vote and no reading.
    _, near = cKDTree(np.column_stack([panel.position.real, panel.position.imag])).query(
        np.column_stack([east, north]), _NEIGHBOURS, distance_upper_bound=MIN_RADIUS_KM
    )
    readings = read_peaks(panel, source, phone_gain)
    residuals = np.full(len(panel.phones) + 1, np.inf)
    residuals[readings.owner] = readings.final_log_ms2 - expected_log_ms2(
        magnitude, readings.epicentral_km, source.depth_km
    )
    shaken, votes = np.isfinite(residuals[near]), np.append(panel.vote, 0)[near]
    count = shaken.sum(axis=1)
    # One phone may have been dropped, and must not be pointed at. It takes two, and their median.
    felt = (count >= 2) & ((votes * shaken).sum(axis=1) >= votes.sum(axis=1) / 3)
    # Two at one address may be one bedroom's, or one client's. Address 0 is shared with nobody.
    address = np.ma.array(np.append(panel.group, 0)[near], mask=~shaken)
    told = felt & ((address.min(axis=1) < address.max(axis=1)) | (address.max(axis=1) == 0)).data
    ranked, rows = np.sort(residuals[near], axis=1), np.arange(len(names))
    median = (ranked[rows, (count - 1) // 2] + ranked[rows, count // 2]) / 2

    age_s, km = panel.now - source.origin, np.hypot(epicentral_km, source.depth_km)
    after_s = age_s > km / source.s_km_s + 4
    after_p = age_s > km / source.p_km_s + 2 + km / 30
    silent = ~felt & after_p & (votes.sum(axis=1) >= 2)
    bound = np.log10(np.where(after_s, _SILENT_S_MS2, _SILENT_P_MS2))
    bound -= expected_log_ms2(magnitude, epicentral_km, source.depth_km)
    return _Cells(
        position,
        epicentral_km,
        np.where(told, median, np.minimum(bound, 0)),
        told * np.minimum(count, 2 * (votes * shaken).sum(axis=1)),
        (told | silent) * np.select([after_s, after_p], [1.0, 0.5], 0.1),
    )


def _trend(cells: _Cells) -> Floats:
    """The mean residual at each ring's distance, which tends to 0 where nothing was measured."""
    apart = np.log((_RINGS_KM[:, None] + 20) / (cells.epicentral_km + 20)) / _TREND_WIDTH
    weight = cells.weight / (1 + apart**2) ** 2
    trend: Floats = weight @ cells.residual / (weight.sum(axis=1) + _TREND_PRIOR)
    return trend


def _cover(centres: Positions, radii_km: Floats, most: int) -> tuple[Positions, Floats]:
    """No more than so many of these discs, widened where need be to contain the others' cells."""
    order = np.argsort(-radii_km, kind="stable")
    slack_km = 2.0
    while True:
        left, widened_km = order, []
        kept: list[int] = []
        while len(left) and len(kept) < most:
            apart_km = np.abs(centres[left] - centres[left[0]])
            taken = apart_km + radii_km[left] <= radii_km[left[0]] + slack_km
            kept.append(left[0])
            widened_km.append(max(radii_km[left[0]], apart_km[taken].max() + MIN_RADIUS_KM))
            left = left[~taken]
        if not len(left):
            return centres[kept], np.array(widened_km)
        slack_km *= 1.6
