"""What a simulation assumes about the ground, the phones and their links.

No relation of it is the associator's: a test must not invert the model that made its data.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from quakewake.geography import Floats
from quakewake_core.intensity import pga_from_mmi, predicted_mmi


def atkinson_2015(magnitude: float, km: Floats) -> Floats:
    """Peak ground acceleration in m/s² at hypocentral distances. It holds only up to M6."""
    r = np.hypot(km, max(1.0, 10 ** (0.43 * magnitude - 1.72)))
    log_gal = -2.376 + 1.818 * magnitude - 0.1153 * magnitude**2 - 1.752 * np.log10(r) - 0.002 * r
    pga_ms2: Floats = 10 ** (log_gal - 2)
    return pga_ms2


def si_midorikawa_1999(magnitude: float, km: Floats) -> Floats:
    """The same at distances from the fault, for large earthquakes 10 km deep in the crust."""
    near_km = 0.0055 * 10 ** (0.5 * magnitude)
    pga_ms2: Floats = 10 ** (0.5 * magnitude + 0.653 - np.log10(km + near_km) - 0.003 * km - 2)
    return pga_ms2


def any_magnitude(magnitude: float, km: Floats) -> Floats:
    """Each of those two where it holds, and a blend of them from M6 to M7."""
    large = min(max(magnitude - 6, 0.0), 1.0)
    return atkinson_2015(magnitude, km) ** (1 - large) * si_midorikawa_1999(magnitude, km) ** large


def allen_2012(magnitude: float, km: Floats) -> Floats:
    """The same, from predicted intensity."""
    return np.array([pga_from_mmi(predicted_mmi(magnitude, r)) for r in km.tolist()])


@dataclass(frozen=True)
class World:
    relation: Callable[[float, Floats], Floats] = any_magnitude
    # The median phone's reading over the ground's, and the scatter of a peak in log10.
    gain: float = 2.0
    scatter: float = 0.37
    # Each phone triggers at a level drawn from this range.
    trigger_ms2: tuple[float, float] = (0.05, 0.1)
    p_over_s: float = 0.22
    # Resting phones that would notice P, and S, however strong they are.
    p_alert: float = 0.9
    s_alert: float = 0.95
    p_km_s: float = 6.0
    s_km_s: float = 3.5
    # Onsets scatter by a constant and by a share of the travel time, and come late on average.
    onset_error_s: float = 0.15
    path_error: float = 0.02
    onset_lag_s: float = 0.15
    delay_median_s: float = 0.45
    delay_95_s: float = 3.1
    wrong_clocks: float = 0.01
    strays_per_hour: float = 1.0
    # Shaken phones that trigger anew, on S or in the coda, or as people pick them up.
    retriggers: float = 0.2
    # If not, a phone's one message carries its final peak.
    updates: bool = True
    # Positions are rounded to cells this wide; 0 leaves them exact.
    cell_km: float = 0.0
    # A phone that sounds the siren reports only from this peak, and this much later.
    sounding_ms2: float = 0.27
    sounding_lag_s: float = 1.5

    def delays_s(self, count: int, rng: np.random.Generator) -> Floats:
        """From a phone's decision to the server: log-normal."""
        spread = np.log(self.delay_95_s / self.delay_median_s) / 1.645
        return rng.lognormal(np.log(self.delay_median_s), spread, count)


WORLDS = {
    "standard": World(),
    "rounded": World(cell_km=1.0),
    "soft-ground": World(gain=3.0, p_km_s=5.6, s_km_s=3.2, retriggers=0.6),
    "bare-rock": World(gain=1.0, p_km_s=6.5, s_km_s=3.75, retriggers=0.0),
    "other-relation": World(relation=allen_2012, gain=1.5, scatter=0.3),
    "mostly-s": World(p_alert=0.25, s_alert=0.8, trigger_ms2=(0.1, 0.2)),
    "one-report": World(updates=False, p_alert=0.5, retriggers=0.0),
    "sloppy": World(
        onset_error_s=0.4,
        path_error=0.04,
        onset_lag_s=0.4,
        delay_median_s=0.8,
        delay_95_s=5.0,
        wrong_clocks=0.05,
        strays_per_hour=4.0,
    ),
}
