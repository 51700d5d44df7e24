"""What an operator may tune."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields

# Triggers and events are forgotten after this long, so replaying this much restores the state.
REPLAY_S = 300.0


@dataclass(frozen=True)
class Rules:
    # Separate places that must feel strong shaking. Weak shaking needs twice as many.
    min_devices: int = 3
    # Of the resting phones that the waves have reached, the share that must have triggered.
    min_share: float = 0.3
    # Log likelihood by which a travelling wave must beat "any phone, wherever it is".
    min_wave_evidence: float = 10.0
    # The median peak at which a handful of phones is believed (about intensity V).
    strong_ms2: float = 0.5
    # Assumed at least; a higher rate is measured as it happens.
    strays_per_hour: float = 1.0
    # A phone reads 1 (on a slab) to 3 (upstairs, on furniture) times the ground's amplitude.
    phone_gain: float = 1.8
    min_identity_age_s: float = 600.0
    # How many witnesses one network address can supply.
    max_per_group: int = 2
    # Nights at rest in one place after which a phone counts in full on a shared address.
    trusted_nights: int = 3

    def __post_init__(self) -> None:
        for field in fields(self):
            if not 0 <= getattr(self, field.name) < math.inf:
                raise ValueError(f"{field.name} must be a finite number, not negative")
        for name in ("strays_per_hour", "phone_gain", "max_per_group", "strong_ms2"):
            if getattr(self, name) == 0:
                raise ValueError(f"{name} must be above 0")
        if self.min_devices < 3:
            raise ValueError("min_devices must be at least 3")
        if self.min_share > 1:
            raise ValueError("min_share must be between 0 and 1")
