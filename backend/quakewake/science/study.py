"""From an event's tracks to picks, a better hypocentre and a record section."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from quakewake.geography import distance_km
from quakewake.science.onsets.arrivals import Arrival, Hypocentre, Pick, Relocation
from quakewake.science.track import Track
from quakewake.science.waveform import Waveform

T = TypeVar("T")

MAX_TRACKS = 300
_MAX_DISTANCE_KM = 500.0
_USEFUL_ERROR_KM = 20.0  # a vaguer relocation is no better than the network's own estimate
_BEFORE_P_S, _AFTER_S_S = 10.0, 30.0
_OUTLINE_POINTS = 500


@dataclass(frozen=True)
class Record:
    track: Track
    distance_km: float
    pga_ms2: float
    picks: list[Pick]
    outline: dict[str, Any]  # the stronger horizontal, thinned and scaled to ±100


@dataclass(frozen=True)
class Study:
    relocation: Relocation | None
    records: list[Record]


def choose_tracks(candidates: Sequence[Track], event: str, source: Hypocentre) -> list[Track]:
    """Of each station, the track that covers the waves best; nearest first."""
    best: dict[str, tuple[float, Track]] = {}
    for track in candidates:
        due = source.due(track.lat, track.lon)
        covered_s = min(track.end, due.s_s + 5) - max(track.start, due.p_s - 5)
        belongs = track.event == event or (covered_s > 0 and _km(source, track) < _MAX_DISTANCE_KM)
        if belongs and (track.station not in best or covered_s > best[track.station][0]):
            best[track.station] = covered_s, track
    ranked = sorted((track for _, track in best.values()), key=lambda track: _km(source, track))
    return evenly(ranked, MAX_TRACKS)


def evenly(items: Sequence[T], most: int) -> list[T]:
    """At most so many, spread from the first to the last."""
    return [items[round(at)] for at in np.linspace(0, len(items) - 1, min(most, len(items)))]


def study(waveforms: dict[Track, Waveform], source: Hypocentre) -> Study:
    """Pick and locate twice: a better hypocentre says better where to look for the onsets."""
    # Only a worker gets here; the server itself is spared loading these parts of SciPy.
    from quakewake.science.onsets.picking import pick
    from quakewake.science.onsets.relocation import relocate

    relocation = None
    for _ in range(2):
        near = relocation.hypocentre if relocation else source
        picks = {
            track: pick(waveform, near.due(track.lat, track.lon), track.step_ms2)
            for track, waveform in waveforms.items()
        }
        arrivals = [_arrival(track, each) for track, found in picks.items() for each in found]
        relocation = relocate(arrivals, source)
        if relocation is None or relocation.horizontal_error_km > _USEFUL_ERROR_KM:
            relocation = None
            break
    best = relocation.hypocentre if relocation else source
    return Study(relocation, [_record(t, w, picks[t], best) for t, w in waveforms.items()])


def _arrival(track: Track, found: Pick) -> Arrival:
    error_s = track.travel_error_s(found.phase, found.error_s)
    elevation_km = (track.elevation_m or 0.0) / 1000
    return Arrival(track.lat, track.lon, elevation_km, found.phase, found.time_s, error_s)


def _record(track: Track, waveform: Waveform, picks: list[Pick], source: Hypocentre) -> Record:
    due, horizontal = source.due(track.lat, track.lon), waveform.acceleration[:2]
    first, last = waveform.index(due.p_s - _BEFORE_P_S), waveform.index(due.s_s + _AFTER_S_S)
    first, last = (first, last) if last > first else (0, horizontal.shape[1])
    shown = horizontal[np.argmax(np.abs(horizontal[:, first:last]).max(axis=1)), first:last]
    stride = math.ceil(shown.size / _OUTLINE_POINTS)
    blocks = shown[: shown.size // stride * stride].reshape(-1, stride)
    peaks = blocks[np.arange(len(blocks)), np.abs(blocks).argmax(axis=1)]
    peak_ms2 = float(np.abs(peaks).max())
    outline = {
        "start": waveform.start_s + (first + (stride - 1) / 2) / waveform.rate_hz,
        "step_s": stride / waveform.rate_hz,
        "peak_ms2": peak_ms2,
        "values": np.round(100 * peaks / max(peak_ms2, 1e-6)).astype(int).tolist(),
    }
    pga_ms2 = float(np.hypot(*horizontal[:, first:last]).max())
    return Record(track, _km(source, track), pga_ms2, picks, outline)


def _km(source: Hypocentre, track: Track) -> float:
    return float(distance_km(source.lat, source.lon, track.lat, track.lon))
