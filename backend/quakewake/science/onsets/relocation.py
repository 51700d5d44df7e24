"""An event's hypocentre from picked onsets, in a uniform crust."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from quakewake.geography import Floats, LocalFrame
from quakewake.science.onsets.arrivals import SPEED_KM_S, Arrival, Hypocentre, Relocation

MIN_PICKS, MIN_PLACES = 5, 3


_MODEL_ERROR = 0.03  # the share of a travel time by which a uniform crust may be wrong
_DEPTH_SPREAD_KM = 15.0
_EPICENTRE_SPREAD_KM = 100.0


def relocate(arrivals: Sequence[Arrival], near: Hypocentre) -> Relocation | None:
    """Weighted least squares that discounts outliers. None if the picks are too few."""
    if len(arrivals) < MIN_PICKS or len({(a.lat, a.lon) for a in arrivals}) < MIN_PLACES:
        return None
    frame = LocalFrame(near.lat, near.lon)
    east, north = frame.to_km([a.lat for a in arrivals], [a.lon for a in arrivals])
    places = np.column_stack([east, north, [-a.elevation_km for a in arrivals]])
    speed = np.array([SPEED_KM_S[a.phase] for a in arrivals])
    time_s = np.array([a.time - near.origin for a in arrivals])
    start = np.array([0.0, 0.0, max(near.depth_km, 1.0), 0.0])
    travel_s = np.linalg.norm(places - start[:3], axis=1) / speed
    error_s = np.hypot([a.error_s for a in arrivals], _MODEL_ERROR * travel_s)
    spread_km = np.array([_EPICENTRE_SPREAD_KM, _EPICENTRE_SPREAD_KM, _DEPTH_SPREAD_KM])

    def residuals_s(x: Floats) -> Floats:
        return np.asarray(time_s - x[3] - np.linalg.norm(places - x[:3], axis=1) / speed)

    def misfit(x: Floats) -> Floats:
        return np.concatenate([residuals_s(x) / error_s, (x - start)[:3] / spread_km])

    bounds = ([-np.inf, -np.inf, 0, -np.inf], np.inf)
    # The first loss has a single minimum; the second then lets go of the outliers.
    rough = least_squares(misfit, start, bounds=bounds, loss="soft_l1")
    fit = least_squares(misfit, rough.x, bounds=bounds, loss="cauchy", f_scale=2.0)

    scaled = misfit(fit.x)
    trust = 1 / (1 + (scaled / 2) ** 2)
    slopes = approx_fprime(fit.x, misfit, 1e-5)
    scatter = max(1.0, float(trust @ scaled**2) / max(trust[:-3].sum() - 4, 1))
    covariance = scatter * np.linalg.pinv(slopes.T @ (trust[:, None] * slopes))
    lat, lon = frame.to_degrees(fit.x[0], fit.x[1])
    weights = trust[:-3] / error_s**2
    return Relocation(
        Hypocentre(near.origin + float(fit.x[3]), float(lat), float(lon), float(fit.x[2])),
        origin_error_s=float(np.sqrt(covariance[3, 3])),
        horizontal_error_km=float(np.sqrt(np.linalg.eigvalsh(covariance[:2, :2])[-1])),
        depth_error_km=float(np.sqrt(covariance[2, 2])),
        rms_s=float(np.sqrt(np.average(residuals_s(fit.x) ** 2, weights=weights))),
        picks=len(arrivals),
    )
