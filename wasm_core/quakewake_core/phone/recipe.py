"""A detector as the page describes it, so that a replay decides as the live one does."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .. import Detector, create_detector, describe_parameters
from ..spaces import VectorSource


def read_sets(files: Sequence[bytes]) -> list[VectorSource]:
    if not files:
        return []
    from ..sets import read_set  # most phones have none, and start sooner without this

    return [read_set(data) for data in files]


@dataclass(frozen=True)
class Recipe:
    name: str
    sensitivity: float
    parameters: Mapping[str, object]
    sets: Sequence[VectorSource]
    steering: object

    def detector(self) -> Detector:
        """A stored parameter that is unknown or out of bounds gives way to the default."""
        usable = {
            known.name: value
            for known in describe_parameters(self.name)
            if isinstance(value := self.parameters.get(known.name), int | float)
            and known.low <= value <= known.high
        }
        detector = create_detector(self.name, self.sensitivity, self.sets, usable)
        detector.steer(self.steering)
        return detector
