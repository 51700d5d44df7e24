"""Where a blast was, from when and how strongly several phones felt it.

Times grow in proportion to distance, and log amplitudes fall in proportion to log distance. The
firing time, the charge, the wave's speed and the rate of decay are all unknown. For any trial
place both laws are straight lines, so those unknowns are integrated out exactly, and what remains
is a map of the probability of each place.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay

from quakewake.geography import Floats, LocalFrame

MIN_PHONES, MAX_PHONES = 4, 200

_NODES = 81  # along each side of the map
_REACH = 4.0  # the map's half-width, in radii of the array
_FOCUS = (1.0, 0.1, 0.02)  # of each map in turn, in radii of the array
_CONFIDENCE = 6.0  # in the stated errors, as degrees of freedom: a poor fit widens the answer
_NEAREST_M = 10.0  # the power law does not hold inside the shot itself
_WORST_MISFIT = 3.0**2
_SUSPECTS = {
    "time": "check that all are in seconds, on clocks as good as time_error_s",
    "amplitude": "check that all are the same measure, in the same unit",
}


@dataclass(frozen=True)
class Observation:
    lat: float
    lon: float
    time_s: float | None
    amplitude: float | None  # any measure of the peak, the same for all phones
    time_error_s: float = 0.03
    position_error_m: float = 10.0


@dataclass(frozen=True)
class Ground:
    """What is believed before looking, with standard deviations."""

    slowness_s_km: float = 0.4
    slowness_spread_s_km: float = 0.25
    decay: float = 1.6  # the customary exponent of distance in blasting's scaled-distance law
    decay_spread: float = 0.3
    site_scatter_log10: float = 0.2


@dataclass(frozen=True)
class BlastLocation:
    lat: float
    lon: float
    radius_90_m: float  # the circle that holds 90% of the probability
    major_m: float  # the semi-axes of the ellipse that does
    minor_m: float
    major_azimuth_deg: float
    origin_s: float | None
    speed_km_s: float | None
    decay: float | None
    warnings: list[str]


@dataclass(frozen=True)
class _Line:
    """A straight line fitted at every trial place."""

    log_probability: Floats
    slope: Floats
    intercept: Floats
    least_misfit: float  # at the best place: the mean square, in stated errors


def locate_blast(phones: Sequence[Observation], ground: Ground) -> BlastLocation:
    useful = [phone for phone in phones if phone.time_s is not None or phone.amplitude]
    places = len({(phone.lat, phone.lon) for phone in useful})
    if not MIN_PHONES <= places <= len(useful) <= MAX_PHONES:
        raise ValueError(
            f"{len(useful)} phones at {places} places have a time or an amplitude; "
            f"{MIN_PHONES} to {MAX_PHONES} places are needed"
        )
    lats, lons = [phone.lat for phone in useful], [phone.lon for phone in useful]
    frame = LocalFrame.around(lats, lons)
    phones_m = 1000 * np.column_stack(frame.to_km(lats, lons))
    radius_m = np.linalg.norm(phones_m, axis=1).max()
    centre = np.zeros(2)
    for focus in _FOCUS:
        nodes, area = _map(centre, focus * radius_m, _REACH * radius_m)
        lines = _lines(useful, np.linalg.norm(nodes[:, None] - phones_m, axis=2), ground)
        log_probability = np.sum([line.log_probability for line in lines.values()], axis=0)
        # Far off there is much more room, but phones that feel a blast tend to be near it.
        log_probability -= 2 * np.log1p(np.sum((nodes / radius_m) ** 2, axis=1))
        chance = area * np.exp(log_probability - log_probability.max())
        chance /= chance.sum()
        # The median, because a thin tail of distant places would drag the mean away.
        centre = np.array([_quantile(axis, chance, 0.5) for axis in nodes.T])

    offsets = nodes - centre
    away_m = np.linalg.norm(offsets, axis=1)
    radius_90_m = _quantile(away_m, chance, 0.9)
    inner = chance * (away_m <= radius_90_m)
    variances, axes = np.linalg.eigh(offsets.T @ (inner[:, None] * offsets) + 1e-6 * np.eye(2))
    sigmas = np.linalg.norm(offsets @ axes / np.sqrt(variances), axis=1)
    minor_m, major_m = np.sqrt(variances) * _quantile(sigmas, chance, 0.9)
    lat, lon = frame.to_degrees(*centre / 1000)
    times, amplitudes = lines.get("time"), lines.get("amplitude")
    slowness = _quantile(times.slope, chance, 0.5) if times else 0.0
    beyond = chance[np.linalg.norm(nodes, axis=1) > (_REACH - 1) * radius_m].sum()
    return BlastLocation(
        lat=float(lat),
        lon=float(lon),
        radius_90_m=radius_90_m,
        major_m=float(major_m),
        minor_m=float(minor_m),
        major_azimuth_deg=float(np.degrees(np.arctan2(*axes[:, 1])) % 180),
        origin_s=_quantile(times.intercept, chance, 0.5) if times else None,
        speed_km_s=1 / slowness if slowness > 0 else None,
        decay=-_quantile(amplitudes.slope, chance, 0.5) if amplitudes else None,
        warnings=_misfits(lines) + _warnings(phones_m, centre, float(beyond)),
    )


def _map(centre_m: Floats, focus_m: float, reach_m: float) -> tuple[Floats, Floats]:
    """Trial places, dense within `focus_m` of the centre, and the area that each stands for."""
    steps_m = focus_m * np.sinh(np.linspace(-1, 1, _NODES) * np.arcsinh(reach_m / focus_m))
    nodes = centre_m + np.stack(np.meshgrid(steps_m, steps_m), axis=-1).reshape(-1, 2)
    return nodes, np.outer(np.gradient(steps_m), np.gradient(steps_m)).ravel()


def _quantile(values: Floats, chance: Floats, share: float) -> float:
    return float(np.quantile(values, share, weights=chance, method="inverted_cdf"))


def _lines(phones: list[Observation], distance_m: Floats, ground: Ground) -> dict[str, _Line]:
    lines = {}
    blur_m = np.array([phone.position_error_m for phone in phones])
    time_s = np.array([phone.time_s for phone in phones], dtype=np.float64)
    if (timed := np.isfinite(time_s)).any():
        clock_s = np.array([phone.time_error_s for phone in phones])
        error_s = np.hypot(clock_s, blur_m / 1000 * ground.slowness_s_km)
        slowness = ground.slowness_s_km, ground.slowness_spread_s_km
        lines["time"] = _fit(distance_m[:, timed] / 1000, time_s[timed], error_s[timed], *slowness)
    amplitude = np.array([phone.amplitude or np.nan for phone in phones])
    if (felt := np.isfinite(amplitude)).any():
        log_m = np.log10(np.hypot(distance_m, np.maximum(blur_m, _NEAREST_M)))[:, felt]
        scatter = np.full(felt.sum(), ground.site_scatter_log10)
        decay = -ground.decay, ground.decay_spread
        lines["amplitude"] = _fit(log_m, np.log10(amplitude[felt]), scatter, *decay)
    return lines


def _fit(x: Floats, y: Floats, error: Floats, slope: float, slope_spread: float) -> _Line:
    """Bayesian regression of y on each row of x, with a prior on the slope alone."""
    weight = error**-2
    mean_x, mean_y = np.average(x, axis=1, weights=weight), np.average(y, weights=weight)
    x = x - mean_x[:, None]
    left = y - mean_y - slope * x
    precision = x**2 @ weight + slope_spread**-2
    change = (x * left) @ weight / precision
    misfit = left**2 @ weight - change**2 * precision
    student = -(_CONFIDENCE + y.size - 1) / 2 * np.log1p(misfit / _CONFIDENCE)
    slopes, least_misfit = slope + change, float(misfit.min()) / y.size
    return _Line(student - np.log(precision) / 2, slopes, mean_y - slopes * mean_x, least_misfit)


def _misfits(lines: dict[str, _Line]) -> list[str]:
    return [
        f"The {name}s fit no single blast, so do not rely on this answer: {_SUSPECTS[name]}."
        for name, line in lines.items()
        if line.least_misfit > _WORST_MISFIT
    ]


def _warnings(phones_m: Floats, centre_m: Floats, chance_at_edge: float) -> list[str]:
    spread = np.linalg.svd(phones_m - phones_m.mean(axis=0), compute_uv=False)
    if spread[1] < 0.05 * spread[0]:
        return ["The phones lie in a line, so they cannot tell on which side the blast was."]
    if chance_at_edge > 0.1:
        return ["The phones give a direction but no distance: it may be further than stated."]
    if Delaunay(phones_m).find_simplex(centre_m) < 0:
        return ["The blast lies outside the phones, so its distance is less sure than its bearing."]
    return []
