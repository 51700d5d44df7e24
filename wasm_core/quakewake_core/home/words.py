"""What phones tell each other. No word needs two clocks to agree."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Shaking:
    """To all: "I have shaken for `age_s`; do you?" `margin` is 0 where one alone would alarm."""

    at_s: float
    age_s: float
    margin: float


@dataclass(frozen=True)
class Still:
    """The answer to the `Shaking` that phone `to` sent at `asked_s`: "I rest, and feel nothing"."""

    to: str
    asked_s: float


@dataclass(frozen=True)
class Rouse:
    """To all: "sound, whatever you feel"."""


Word = Shaking | Still | Rouse
