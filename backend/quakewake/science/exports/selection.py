"""The part of a track that was asked for."""

from __future__ import annotations

from dataclasses import dataclass

from quakewake.science.track import Track


@dataclass(frozen=True)
class Cut:
    track: Track
    channels: list[str]
    start: float
    end: float

    @classmethod
    def whole(cls, track: Track) -> Cut:
        return cls(track, track.channels, track.start, track.end)
