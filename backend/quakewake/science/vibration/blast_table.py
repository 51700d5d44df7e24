"""The table of phones that `quakewake locate-blast` reads."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from quakewake.disk import as_rows
from quakewake.science.onsets.arrivals import Due
from quakewake.science.onsets.picking import pick
from quakewake.science.vibration.blast_location import Observation
from quakewake.science.waveform import Waveform
from quakewake_core.analysis import BLAST_BAND_HZ, analyze
from quakewake_core.recordings import Recording
from quakewake_core.recordings.model import quoted
from quakewake_core.recordings.tables import Row, read_table

_POSITION = {"lat": ("latitude",), "lon": ("longitude", "long", "lng")}
_OPTIONAL = {
    "time_s": ("time", "arrival", "arrival_s", "arrival_time", "onset", "onset_time", "pick", "t"),
    "amplitude": ("ppv", "ppv_ms", "ppv_mm_s", "pga", "pga_ms2"),
    "time_error_s": (),
    "position_error_m": (),
    "recording": ("file",),
    "start_time": ("start",),
}


def read_phones(
    path: Path, load: Callable[[Path], Recording], encoding: str | None
) -> tuple[list[Observation], list[str]]:
    """The phones, and warnings of what was not used."""
    table = read_table(path.read_bytes(), _POSITION | _OPTIONAL, tuple(_OPTIONAL), encoding)
    if len({bool(row.text("recording")) for row in table}) > 1:
        raise ValueError("give every phone a recording, or none, so that amplitudes are comparable")
    phones = [
        _measured(row, load(path.parent / row.text("recording")))
        if row.text("recording")
        else _stated(row)
        for row in table
    ]
    measured = any(row.text("recording") for row in table)
    needless = table.headings.get("amplitude" if measured else "start_time")
    warnings = [
        f"The column {quoted(heading)} was not used. Those read are "
        f"{', '.join(_POSITION | _OPTIONAL)}."
        for heading in table.unused
    ]
    if needless:
        reason = "amplitudes were measured" if measured else "it only dates a recording"
        warnings.append(f"The column {quoted(needless)} was not used: {reason}.")
    if measured and (times := table.headings.get("time_s")):
        warnings.append(f"The column {quoted(times)} was used only where no onset was measured.")
    return phones, warnings


def _stated(row: Row) -> Observation:
    lat, lon = row.number("lat"), row.number("lon")
    if abs(lat) > 90 or abs(lon) > 360:
        raise ValueError(f"line {row.line}: {lat:g}, {lon:g} is no latitude and longitude")
    sizes = ("amplitude", "time_error_s", "position_error_m")
    given = {name: row.number(name) for name in sizes if row.text(name)}
    for name, value in given.items():
        if value <= 0:
            raise ValueError(f"line {row.line}: {name} must be above zero, or left empty")
    time_s = row.time("time_s") if row.text("time_s") else None
    return Observation(lat, lon, time_s, given.pop("amplitude", None), **given)


def _measured(row: Row, recording: Recording) -> Observation:
    """The peak particle velocity, and the onset if the recording's start is known."""
    found = analyze(recording.samples, BLAST_BAND_HZ)
    phone = replace(_stated(row), amplitude=found.ppv_vector_ms)
    start = row.time("start_time") if row.text("start_time") else recording.start_unix_s
    due = Due(found.start_s, found.start_s + 1, slack_s=2.0)
    onsets = pick(Waveform.from_rows(as_rows(recording)), due, found.step_ms2)
    if start is None or not onsets:
        return phone
    error_s = (phone.time_error_s**2 + onsets[0].error_s ** 2) ** 0.5
    return replace(phone, time_s=start + onsets[0].time_s, time_error_s=error_s)
