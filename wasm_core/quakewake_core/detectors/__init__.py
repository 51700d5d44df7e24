"""The five detectors."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ..knowledge import built_in
from ..parameters import DEFAULT_SENSITIVITY, Parameter
from ..spaces import VectorSource
from .base import Detector
from .blast import Blast
from .default import Default
from .east import East
from .ed import Ed
from .macseis import MacSeis

__all__ = ["DETECTORS", "DETECTOR_NAMES", "Detector", "create_detector", "describe_parameters"]

DETECTORS: dict[str, type[Detector]] = {
    kind.name: kind for kind in (Default, Ed, East, MacSeis, Blast)
}
DETECTOR_NAMES = tuple(DETECTORS)


def _kind(name: str) -> type[Detector]:
    if name not in DETECTORS:
        raise ValueError(f"no detector {name!r:.40}: choose from {', '.join(DETECTORS)}")
    return DETECTORS[name]


def describe_parameters(name: str) -> list[Parameter]:
    return list(_kind(name).PARAMETERS)


def create_detector(
    name: str = "quakewake",
    sensitivity: float = DEFAULT_SENSITIVITY,
    sets: Iterable[VectorSource] = (),
    parameters: Mapping[str, float] | None = None,
) -> Detector:
    """A fresh detector. `sets` add to the built-in ones; a bad argument raises ValueError."""
    detector = _kind(name)(built_in(), sensitivity, parameters or {})
    detector.set_sets(sets)
    return detector
