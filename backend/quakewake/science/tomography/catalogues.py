"""hypoDD's phase files, QuakeML and lists of stations, read through ObsPy."""

from __future__ import annotations

import io
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from quakewake.science.tomography.tables import TableError
from quakewake_core.recordings.archives import Member
from quakewake_core.recordings.text.decoding import decode

Event = tuple[str, float, float, float]
Pick = tuple[str, str, str, float, float]
Place = tuple[float, float, float]

_NUMBER = r"[ \t]+[-+]?\d*\.?\d+"
_KINDS = {
    "QUAKEML": r"(?s).*<(?:\w+:)?quakeml",
    "HYPODDPHA": rf"\s*#\s*\d{{4}}(?:{_NUMBER}){{13}}\s",
    "STATIONXML": r"(?s).*<(?:\w+:)?FDSNStationXML",
    "STATIONTXT": r"(?i)\s*#\s*Network\s*\|\s*Station\s*\|",
    "hypoDD stations": rf"\s*\S+(?:[ \t]+[-+]?\d+\.\d+){{2}}(?:{_NUMBER})?[ \t]*\n",
}
_FIRST_ARRIVAL = re.compile(r"[PS][gnb*1]?|[ps]")


def events_and_picks(
    files: Sequence[Member], warn: Callable[[str], None]
) -> tuple[list[Event], list[Pick]]:
    events: list[Event] = []
    picks: list[Pick] = []
    left_out = Counter[str]()
    for file, kind in _of_kind(files, "QUAKEML", "HYPODDPHA"):
        for event in _through_obspy("read_events", file, kind):
            origin = event.preferred_origin() or next(iter(event.origins), None)
            if not origin or None in (origin.time, origin.latitude, origin.longitude, origin.depth):
                left_out["events without a hypocentre"] += 1
                continue
            name = re.split("[/=]", str(event.resource_id))[-1]
            events.append((name, origin.latitude, origin.longitude, origin.depth / 1000))
            for station, phase, time_s, weight in _picks(event, origin):
                if _FIRST_ARRIVAL.fullmatch(phase):
                    picks.append((name, station, phase, time_s, weight))
                else:
                    left_out["picks of other phases than the first P and S"] += 1
    for what, count in left_out.items():
        warn(f"{count} {what} are left out")
    return events, picks


def _picks(event: Any, origin: Any) -> Iterator[tuple[str, str, float, float]]:
    """Those that the origin rests on, or all if it names none."""
    arrivals = {str(arrival.pick_id): arrival for arrival in origin.arrivals}
    for pick in event.picks:
        arrival = arrivals.get(str(pick.resource_id))
        if (arrivals and not arrival) or not (pick.time and pick.waveform_id):
            continue
        weight = 1.0 if not arrival or arrival.time_weight is None else arrival.time_weight
        codes = pick.waveform_id.network_code, pick.waveform_id.station_code
        yield (
            ".".join(filter(None, codes)),
            str((arrival and arrival.phase) or pick.phase_hint or ""),
            round(pick.time - origin.time, 6),
            # To hypoDD, a minus sign only says that the pick must be kept.
            0.0 if pick.evaluation_status == "rejected" else abs(weight),
        )


def stations(files: Sequence[Member], warn: Callable[[str], None]) -> dict[str, Place]:
    """Under each name that a pick may use: "NC.CCO", "NCCCO" and "CCO"."""
    found: dict[str, dict[Place, None]] = {}
    for file, kind in _of_kind(files, "STATIONXML", "STATIONTXT"):
        for network in _through_obspy("read_inventory", file, kind):
            for one in network:
                place = float(one.latitude), float(one.longitude), float(one.elevation)
                for name in (f"{network.code}.{one.code}", network.code + one.code, one.code):
                    found.setdefault(name, {})[place] = None
    for file, _ in () if found else _of_kind(files, "hypoDD stations"):
        for number, line in enumerate(decode(file.read()).splitlines(), 1):
            try:
                if cells := line.split():
                    lat, lon, height = map(float, [*cells[1:], "0"][:3])
                    found.setdefault(cells[0], {})[lat, lon, height] = None
            except ValueError:
                cause = "expected a station, its latitude, longitude and perhaps its metres"
                raise TableError(f"{file.name}, line {number}: {cause}") from None
    if moved := [name for name, places in found.items() if len(places) > 1]:
        warn(f"of several places, the last listed is used for {', '.join(moved[:8])}")
    return {name: list(places)[-1] for name, places in found.items()}


def _of_kind(files: Sequence[Member], *kinds: str) -> Iterator[tuple[Member, str]]:
    for file in files:
        start = file.read(2048).decode("utf-8-sig", "replace").replace("\r", "")
        yield from ((file, kind) for kind in kinds if re.match(_KINDS[kind], start))


def _through_obspy(reader: str, file: Member, kind: str) -> Any:
    try:
        import obspy
    except ImportError as error:
        raise TableError(f'{file.name} needs pip install ".[science]"') from error
    try:
        with warnings.catch_warnings(action="ignore"):
            data = file.read().removeprefix(b"\xef\xbb\xbf")
            return getattr(obspy, reader)(io.BytesIO(data), format=kind)
    except Exception as error:  # its readers raise anything at all on a damaged file
        raise TableError(f"{file.name} is truncated or corrupt: {str(error)[:200]!r}") from error
