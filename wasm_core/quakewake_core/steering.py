"""Settings that a network's operator sends to running phones."""

from __future__ import annotations

from dataclasses import dataclass, field

from .neural import Network
from .parameters import bounded

ACTIVITIES = ("walking", "lift", "stairs", "vehicle")
NETWORK_NAMES = ("quakewake", *ACTIVITIES)
# Narrower than what an owner may choose for their own phone.
SAFE_BOUNDS: dict[str, dict[str, tuple[float, float]]] = {
    "quakewake": {
        "threshold": (2, 30),
        "bias": (-2, 6),
        "least_peak_ms2": (0.05, 0.4),
        "trigger_ratio": (3, 50),
        "trigger_peak_ms2": (0.02, 0.5),
    },
    "east": {"alpha": (1.5, 20), "beta": (0.05, 1), "gamma": (0, 1)},
}


@dataclass(frozen=True)
class Steering:
    parameters: dict[str, dict[str, float]] = field(default_factory=dict)
    networks: dict[str, Network] = field(default_factory=dict)


def _entries(value: object, what: str, allowed: tuple[str, ...]) -> dict[str, object]:
    if not isinstance(value, dict):
        raise ValueError(f"{what} must be an object")
    for name in value:
        if name not in allowed:
            raise ValueError(f"{what} cannot hold {name!r:.40}: choose from {', '.join(allowed)}")
    return value


def validate(settings: object) -> Steering:
    """The settings ready for use, or a ValueError that names what is malformed or unsafe."""
    given = _entries(settings, "settings", ("parameters", "networks"))
    steering = Steering()
    detectors = _entries(given.get("parameters", {}), "parameters", tuple(SAFE_BOUNDS))
    for detector, values in detectors.items():
        bounds = SAFE_BOUNDS[detector]
        steering.parameters[detector] = {
            name: bounded(f"{detector}'s {name}", value, *bounds[name])
            for name, value in _entries(values, f"{detector}'s parameters", tuple(bounds)).items()
        }
    for name, layers in _entries(given.get("networks", {}), "networks", NETWORK_NAMES).items():
        try:
            steering.networks[name] = Network(layers)
        except ValueError as error:
            raise ValueError(f"network {name}: {error}") from None
    return steering
