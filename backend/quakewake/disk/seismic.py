"""miniSEED, SAC and whatever else ObsPy reads, as components."""

from __future__ import annotations

import math
import tempfile
import warnings
from array import array
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from quakewake_core.recordings import RecordingError
from quakewake_core.recordings.archives import Member
from quakewake_core.recordings.formats.file import MAX_WHOLE_BYTES, File
from quakewake_core.recordings.model import ReadOptions, UnknownFormatError, quoted
from quakewake_core.recordings.samples.stations import Component
from quakewake_core.recordings.text.decoding import find_encoding
from quakewake_core.recordings.text.vocabulary import COUNTS

from .station_xml import Channel, Inventories

MAX_SAMPLES = 50_000_000

_NEVER_A_TRACE = frozenset((".csv", ".tsv", ".json", ".jsonl", ".xml"))
_SAC_QUANTITIES = {6: "D", 7: "H", 8: "N"}
_SURELY_COUNTS = 5000  # more than any ground motion, even in gal
_SURELY_SCALED = 30
_LEVEL_DEG = 10
_DAMAGED = "the seismic record is truncated or corrupt"


def read(nearby: Sequence[Member], file: File) -> list[Component]:
    """Empty if ObsPy does not know the format. StationXML beside the file is heeded."""
    member, text = file.member, _is_text(file.member)
    if text and (Path(member.name).suffix.lower() in _NEVER_A_TRACE or not find_spec("obspy")):
        return []
    if not member.size or (text and member.size > MAX_WHOLE_BYTES):
        return []
    if not find_spec("obspy"):
        raise UnknownFormatError(
            'it is not text; miniSEED, SAC and the like need pip install ".[science]"'
        )
    stream, notes = _read_stream(file.whole())
    traces = [trace for trace in stream if trace.data.dtype.kind in "iuf" and len(trace)]
    channels: dict[str, list[Any]] = {}
    for at, trace in enumerate(traces):
        channels.setdefault(trace.id if trace.stats.channel else str(at), []).append(trace)
    # A station often sends its seismometer's channels too, and the state of its health.
    for wanted in ("NLG", "HP"):
        if kept := [pieces for pieces in channels.values() if _instrument(pieces[0]) in wanted]:
            break
    inventories = Inventories([*file.beside, *nearby])
    return [
        _component(pieces, inventories, at, notes, file.options)
        for at, pieces in enumerate(kept or channels.values())
    ]


def _is_text(member: Member) -> bool:
    try:
        find_encoding(member.read(512))
    except UnknownFormatError:
        return False
    return True


def _read_stream(data: bytes) -> tuple[Any, list[str]]:
    import obspy

    # A copy under a plain name: ObsPy takes a path for a pattern, or for an address to fetch.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        path = Path(folder, "trace")
        path.write_bytes(data)
        try:
            stream = obspy.read(str(path), check_compression=False)
        except Exception as error:  # its readers raise anything at all on a damaged file
            if str(error).startswith("Unknown format"):
                return [], []
            raise RecordingError(_DAMAGED) from error
    # ObsPy passes over a damaged miniSEED record with a warning, and over a cut one without.
    damaged = any(warning.category.__name__ == "InternalMSEEDWarning" for warning in warned)
    record_bytes = [one.stats.mseed.record_length for one in stream if one.stats._format == "MSEED"]
    if cut := len(data) % min(record_bytes, default=1):  # as in a copy of a file being written
        return _read_stream(data[:-cut])[0], ["the last record is cut, and was left out"]
    if damaged:
        raise RecordingError(_DAMAGED)
    return stream, []


def _instrument(trace: Any) -> str:
    """As the second letter of a SEED channel: N is an accelerometer, H and P give velocity."""
    channel = trace.stats.channel
    quantity = _SAC_QUANTITIES.get(trace.stats.get("sac", {}).get("idep"))
    return quantity or (channel[1] if len(channel) == 3 else "N")


def _component(
    pieces: list[Any], inventories: Inventories, number: int, notes: list[str], options: ReadOptions
) -> Component:
    trace = _joined(pieces)
    stats, sac = trace.stats, trace.stats.get("sac", {})
    notes = notes + [f"gaps in {trace.id} were bridged"] * (len(pieces) > 1)
    data = trace.data.astype("float64")
    described = inventories.describe(trace)
    velocity, unit = _instrument(trace) in "HP", None
    if _SAC_QUANTITIES.get(sac.get("idep")) == "D" and not options.unit:
        raise UnknownFormatError(f"{trace.id} is displacement: give acceleration or velocity")
    whole = trace.data.dtype.kind in "iu" or not (data[:1000] % 1).any()
    if sac.get("idep") in _SAC_QUANTITIES and not whole:
        # SAC's own unit is the nanometre, though many files hold metres under the same flag.
        unit = 1e-9 if data.std() > 1e3 else None
    elif described and described.measures:
        if not (described.unit or options.factor_ms2):
            raise UnknownFormatError(
                f"{described.file} says that {trace.id} measures {quoted(described.measures)}, "
                "which is neither acceleration nor velocity"
            )
        velocity = described.velocity
        if not options.factor_ms2:
            unit = _by_sensitivity(described, whole, float(abs(data - data.mean()).max()), notes)
    elif inventories.names and not options.factor_ms2:
        notes.append(f"{inventories.names[0]} gives no sensitivity for this channel at this time")
    if unit is None and stats._format == "KINEMETRICS_EVT":
        unit = float(stats.calib)
    channel = stats.channel
    instrument, direction = (channel[:2], channel[2]) if len(channel) == 3 else ("", channel)
    dip = described.dip if described else None
    if dip is None and "cmpinc" in sac and direction not in ("E", "N", "Z"):
        dip = float(sac["cmpinc"]) - 90
    if dip is not None and _LEVEL_DEG < abs(dip) < 90 - _LEVEL_DEG:
        notes.append(f"{trace.id} dips by {dip:g}°, and was not turned level or upright")
    return Component(
        record=f"{stats.network}.{stats.station}.{stats.location}.{instrument}",
        direction=direction or str(number + 1),
        rate_hz=float(stats.sampling_rate),
        values=array("d", data.tobytes()),
        unit_ms2=unit,
        start_unix_s=float(stats.starttime.timestamp),
        velocity=velocity,
        notes=tuple(notes),
        vertical=None if dip is None else abs(dip) > 45,
    )


def _by_sensitivity(described: Channel, whole: bool, peak: float, notes: list[str]) -> float | None:
    """Counts with fractions have been filtered or demeaned, but so have values already scaled."""
    if whole or peak > _SURELY_COUNTS:
        flat = ", as if the response were flat" if described.velocity else ""
        notes.append(f"counts were scaled by {described.file}{flat}")
        return described.unit
    notes.append(
        f"{described.file} was passed over, as the values have fractions and may be scaled "
        f"already; if they are counts, give --scale {described.unit:.6g}"
    )
    return COUNTS if peak > _SURELY_SCALED else None


def _joined(pieces: list[Any]) -> Any:
    import obspy

    rate_hz = pieces[0].stats.sampling_rate
    span_s = max(p.stats.endtime for p in pieces) - min(p.stats.starttime for p in pieces)
    if not rate_hz > 0 or not all(
        math.isclose(piece.stats.sampling_rate, rate_hz, rel_tol=1e-5) for piece in pieces
    ):
        raise RecordingError(f"{pieces[0].id} has no steady sampling rate")
    if span_s * rate_hz > MAX_SAMPLES:
        raise RecordingError(f"{pieces[0].id} spans over {MAX_SAMPLES:,} samples: cut it shorter")
    if len(pieces) == 1:
        return pieces[0]
    for piece in pieces:  # headers hold the rate as float32, whose last digits differ
        piece.stats.sampling_rate = rate_hz
    try:
        return obspy.Stream(pieces).merge(method=1, fill_value="interpolate")[0]
    except Exception as error:  # ObsPy raises the bare class
        raise RecordingError(f"the pieces of {pieces[0].id} do not fit together") from error
