"""When an earthquake's waves trigger a phone, and when the server would have heard of it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from quakewake.association.panel import Mask, Panel
from quakewake.geography import P_KM_S, S_KM_S, Floats, LocalFrame

Positions: TypeAlias = NDArray[np.complex128]

USUAL_DEPTH_KM = 10.0
# From about 5.7 km/s near the surface to 7 km/s at the foot of a continent's crust.
USUAL_GRADIENT = 0.007
DEPTH_RANGE_KM = (3.0, 150.0)
# Shaking that builds up slowly triggers somewhere between P and shortly after S.
EMERGENT_SHARE = 0.12
_EMERGENT_AFTER_S = 2.0
# Any working phone triggers at this peak; real ones do at 0.05 to 0.1.
_SURE_MS2 = 0.3


@dataclass(frozen=True)
class Source:
    frame: LocalFrame
    position: complex
    depth_km: float
    origin: float
    error_km: float
    p_km_s: float = P_KM_S
    s_km_s: float = S_KM_S
    # The share by which both speeds grow with each km of depth; they are those of the usual depth.
    gradient: float = 0.0

    def distance_km(self, position: Positions) -> Floats:
        """From the hypocentre."""
        return np.hypot(np.abs(position - self.position), self.depth_km)

    def path_km(self, km: Floats | float) -> Floats:
        """Travel time times speed, by hypocentral distance: rays dive to where they run faster."""
        gradient = self.gradient or 1e-9
        arc: Floats = np.arcsinh(km * gradient / (2 * math.sqrt(1 + gradient * self.depth_km)))
        return arc * (2 / gradient + 2 * USUAL_DEPTH_KM)

    def travel_km(self, position: Positions) -> Floats:
        return self.path_km(self.distance_km(position))

    def sunk(self, depth_km: float, witnesses: Positions) -> Source:
        """The source at another depth whose P reaches these places at about the same time."""
        sunk = replace(self, depth_km=depth_km, gradient=USUAL_GRADIENT)
        longer_km = float(np.median(sunk.travel_km(witnesses) - self.travel_km(witnesses)))
        return replace(sunk, origin=self.origin - longer_km / self.p_km_s)

    def degrees(self) -> tuple[float, float]:
        lat, lon = self.frame.to_degrees(self.position.real, self.position.imag)
        return float(lat), float(lon)

    def on(self, frame: LocalFrame) -> Source:
        """The same source on another map."""
        east, north = frame.to_km(*self.degrees())
        return replace(self, frame=frame, position=complex(float(east), float(north)))

    def lags(self, position: Positions, onset: Floats) -> Lags:
        km = self.distance_km(position)
        path_km, elapsed = self.path_km(km), onset - self.origin
        return Lags(km, elapsed - path_km / self.p_km_s, elapsed - path_km / self.s_km_s)

    def pick_lags(self, panel: Panel) -> Lags:
        return self.lags(panel.pick_position, panel.onset)


@dataclass(frozen=True)
class Lags:
    """How long after the P and the S wave some onsets came, at their hypocentral distances."""

    km: Floats
    p_s: Floats
    s_s: Floats

    @property
    def spread_s(self) -> Floats:
        """Clock, position and trigger errors, and a crust that is not uniform."""
        return 0.3 + 0.008 * self.km

    @property
    def is_p(self) -> Mask:
        return np.abs(self.p_s) <= np.abs(self.s_s)

    @property
    def residual_s(self) -> Floats:
        return np.where(self.is_p, self.p_s, self.s_s)

    @property
    def sharp(self) -> Mask:
        """The onset is that of P or of S."""
        return np.abs(self.residual_s) <= 2.5 * self.spread_s

    @property
    def fits(self) -> Mask:
        """The onset lies between the first P and the early S waves."""
        slack_s = 2.5 * self.spread_s
        return (self.p_s >= -slack_s) & (self.s_s <= slack_s + _EMERGENT_AFTER_S / 2)

    def densities(self, widen: float = 1.0) -> tuple[Floats, Floats, Floats]:
        """Probability per second of such an onset, for a P, an S and an emergent trigger."""
        spread_s = self.spread_s * widen
        between = (self.p_s > 0) & (self.s_s < _EMERGENT_AFTER_S)
        # Most come soon after P: the density falls tenfold towards S.
        gap_s = self.p_s - self.s_s + _EMERGENT_AFTER_S
        emergent = between / (2.4 * (np.abs(self.p_s) + gap_s / 10))
        return _student(self.p_s, spread_s), _student(self.s_s, spread_s), emergent

    def density(self, p_share: float = 0.5) -> Floats:
        p, s, emergent = self.densities()
        return (1 - EMERGENT_SHARE) * (p_share * p + (1 - p_share) * s) + EMERGENT_SHARE * emergent


def _student(lag_s: Floats, spread_s: Floats) -> Floats:
    """Student's t with three degrees of freedom, whose tails forgive a late or early phone."""
    base = 1 + (lag_s / spread_s) ** 2 / 3
    return 0.3676 / (spread_s * base * base)


def reported(lag_s: Floats) -> Floats:
    """The chance that a trigger this old has arrived: half by 0.8 s, 95% by 3.5 s.

    A little slower than MyShake's 0.45 and 3.1 s, for the time a phone takes to decide.
    """
    square = np.maximum(lag_s, 0) ** 2
    chance: Floats = square / (square + 0.64)
    return chance


def felt(km: Floats, typical_km: Floats | float, typical_ms2: float) -> Floats:
    """How far a phone's silence counts, from 1 down to 0, given the shaking seen elsewhere."""
    reach_km = np.maximum(typical_km, USUAL_DEPTH_KM) * max(1.3, (typical_ms2 / _SURE_MS2) ** 0.6)
    square = (km / reach_km) ** 2
    weight: Floats = 1 / (1 + square * square * square)
    return weight
