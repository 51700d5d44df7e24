"""Finds the three tables in a folder or a zip, or makes them from a catalogue and its stations."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path, PurePosixPath

from quakewake.science.tomography import catalogues
from quakewake.science.tomography.tables import TABLES, TableError
from quakewake_core.recordings import RecordingError
from quakewake_core.recordings.archives import Member, is_clutter, unpack, unzip

MAX_UNZIPPED_BYTES = 512 << 20

_EXPECTED = f"a folder or a zip with {', '.join(TABLES)}"
_NEITHER = "is neither a folder nor a zip of the three tables"


def load_tables(
    source: Path,
    stations: Path | None = None,
    made_in: Path | None = None,
    warn: Callable[[str], None] = lambda message: None,
) -> dict[str, bytes]:
    """Tables that had to be made are saved in `made_in`, since errors name their lines."""
    paths = sorted(source.iterdir()) if source.is_dir() else [source]
    files = [_on_disk(p) for p in paths if p == source or (p.is_file() and not is_clutter(p.name))]
    try:
        if not source.is_dir():
            files = unpack(files, files[0].size, MAX_UNZIPPED_BYTES)
        tables = _named(files)
        if stations:
            tables["stations.csv"] = stations.read_bytes()
        made = _made(files, tables, warn)
    except RecordingError as error:
        raise TableError(f"expected {_EXPECTED}: {error}") from error
    if not (tables or made or source.is_dir()):
        raise TableError(f"{source.name} {_NEITHER}, nor hypoDD phases, nor QuakeML")
    if "picks.csv" in made and "stations.csv" not in tables | made:
        raise TableError(
            f"{source.name} {_NEITHER}. It has events and picks, but no stations' positions: name "
            "an FDSN station list, StationXML or hypoDD's station file with --stations"
            if not source.is_dir() and files[0].name == source.name
            else "stations.csv is missing: add it, or name a list of stations with --stations"
        )
    if made and made_in:
        made_in.mkdir(parents=True, exist_ok=True)
        for name, data in made.items():
            (made_in / name).write_bytes(data)
        warn(f"made {', '.join(made)} from the files given, and saved them in {made_in}")
    return tables | made


def unzip_tables(data: bytes) -> dict[str, bytes]:
    try:
        return _named(unzip(Member.of("", data), MAX_UNZIPPED_BYTES))
    except RecordingError as error:
        raise TableError(f"expected {_EXPECTED}: {error}") from error


def _on_disk(path: Path) -> Member:
    return Member(path.name, path.stat().st_size, lambda: path.open("rb"))


def _named(files: Sequence[Member]) -> dict[str, bytes]:
    named = {PurePosixPath(file.name).name.lower(): file for file in files}
    return {name: named[name].read() for name in TABLES if name in named}


def _made(
    files: Sequence[Member], tables: dict[str, bytes], warn: Callable[[str], None]
) -> dict[str, bytes]:
    made = {}
    own = [Member.of("stations.csv", tables["stations.csv"])] if "stations.csv" in tables else []
    stations = catalogues.stations(own or files, warn)
    events, picks = catalogues.events_and_picks([] if "picks.csv" in tables else files, warn)
    if events:
        # A list may name its stations without their network.
        picks = [(p[0], p[1] if p[1] in stations else p[1].split(".")[-1], *p[2:]) for p in picks]
        made["events.csv"] = _as_csv("event_id,lat,lon,depth_km", events)
        made["picks.csv"] = _as_csv("event_id,station,phase,travel_time_s,weight", picks)
    if stations:
        picked = stations.keys() & {pick[1] for pick in picks} or stations
        listed = ([name, *stations[name]] for name in sorted(picked))
        made["stations.csv"] = _as_csv("station,lat,lon,elevation_m", listed)
    return made


def _as_csv(header: str, rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header.split(","), *rows])
    return text.getvalue().encode()
