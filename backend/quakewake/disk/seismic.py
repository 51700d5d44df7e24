"""miniSEED, SAC and whatever else ObsPy reads, as components."""

from __future__ import annotations

import tempfile
import warnings
from array import array
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from quakewake_core.recordings import RecordingError
from quakewake_core.recordings.archives import Member
from quakewake_core.recordings.formats.file import MAX_WHOLE_BYTES, File
from quakewake_core.recordings.model import UnknownFormatError
from quakewake_core.recordings.samples.components import Component
from quakewake_core.recordings.text.decoding import find_encoding
from quakewake_core.recordings.text.vocabulary import unit_ms2

MAX_SAMPLES = 50_000_000

_NEVER_A_TRACE = frozenset((".csv", ".tsv", ".json", ".jsonl", ".xml"))
_SAC_DISPLACEMENT, _SAC_VELOCITY, _SAC_ACCELERATION = 6, 7, 8
_MAX_METADATA_FILES = 200
_DAMAGED = "the seismic record is truncated or corrupt"


def read(folder: Path | None, file: File) -> list[Component]:
    """Empty if ObsPy does not know the format. StationXML in `folder` gives counts their scale."""
    member, text = file.member, _is_text(file.member)
    if text and (Path(member.name).suffix.lower() in _NEVER_A_TRACE or not find_spec("obspy")):
        return []
    if not member.size or (text and member.size > MAX_WHOLE_BYTES):
        return []
    if not find_spec("obspy"):
        raise UnknownFormatError(
            'it is not text; miniSEED, SAC and the like need pip install ".[science]"'
        )
    stream = _read_stream(file.whole())
    traces = [trace for trace in stream if trace.data.dtype.kind in "iuf" and len(trace)]
    # A station often sends its seismometer's channels too.
    traces = [trace for trace in traces if _is_accelerometer(trace)] or traces
    channels: dict[str, list[Any]] = {}
    for at, trace in enumerate(traces):
        channels.setdefault(trace.id if trace.stats.channel else str(at), []).append(trace)
    return [_component(pieces, folder, at) for at, pieces in enumerate(channels.values())]


def _is_text(member: Member) -> bool:
    try:
        find_encoding(member.read(512))
    except UnknownFormatError:
        return False
    return True


def _read_stream(data: bytes) -> Any:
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
                return []
            raise RecordingError(_DAMAGED) from error
    # ObsPy passes over a damaged miniSEED record with a warning, and over a cut one without.
    damaged = any(warning.category.__name__ == "InternalMSEEDWarning" for warning in warned)
    record_bytes = [one.stats.mseed.record_length for one in stream if one.stats._format == "MSEED"]
    if damaged or len(data) % min(record_bytes, default=1):
        raise RecordingError(_DAMAGED)
    return stream


def _is_accelerometer(trace: Any) -> bool:
    """The second letter of a SEED channel is the instrument; L and G are older accelerometers."""
    quantity = trace.stats.get("sac", {}).get("idep")
    if quantity in (_SAC_DISPLACEMENT, _SAC_VELOCITY, _SAC_ACCELERATION):
        return bool(quantity == _SAC_ACCELERATION)
    return len(trace.stats.channel) != 3 or trace.stats.channel[1] not in "HP"


def _component(pieces: list[Any], folder: Path | None, number: int) -> Component:
    trace = _joined(pieces)
    stats = trace.stats
    values = array("d", trace.data.astype("float64").tobytes())
    unit, notes = None, [f"gaps in {trace.id} were bridged"] if len(pieces) > 1 else []
    if trace.data.dtype.kind in "iu" or not (trace.data[:1000] % 1).any():
        if folder and (found := _stated_scale(trace, folder)):
            unit = found[0]
            notes.append(f"counts were scaled by {found[1].name}")
    elif stats.get("sac", {}).get("idep") == _SAC_ACCELERATION and trace.data.std() > 1e3:
        unit = 1e-9  # SAC's own unit is nm/s², though many files hold m/s² under that flag
    if unit is None and stats._format == "KINEMETRICS_EVT":
        unit = float(stats.calib)
    channel = stats.channel
    instrument, direction = (channel[:2], channel[2]) if len(channel) == 3 else ("", channel)
    return Component(
        record=f"{stats.network}.{stats.station}.{stats.location}.{instrument}",
        direction=direction or str(number + 1),
        rate_hz=float(stats.sampling_rate),
        values=values,
        unit_ms2=unit,
        start_unix_s=float(stats.starttime.timestamp),
        acceleration=_is_accelerometer(trace),
        notes=tuple(notes),
    )


def _joined(pieces: list[Any]) -> Any:
    import obspy

    rate_hz = pieces[0].stats.sampling_rate
    span_s = max(p.stats.endtime for p in pieces) - min(p.stats.starttime for p in pieces)
    if not rate_hz > 0 or any(piece.stats.sampling_rate != rate_hz for piece in pieces):
        raise RecordingError(f"{pieces[0].id} has no steady sampling rate")
    if span_s * rate_hz > MAX_SAMPLES:
        raise RecordingError(f"{pieces[0].id} spans over {MAX_SAMPLES:,} samples: cut it shorter")
    if len(pieces) == 1:
        return pieces[0]
    try:
        return obspy.Stream(pieces).merge(method=1, fill_value="interpolate")[0]
    except Exception as error:  # ObsPy raises the bare class
        raise RecordingError(f"the pieces of {pieces[0].id} do not fit together") from error


def _stated_scale(trace: Any, folder: Path) -> tuple[float, Path] | None:
    """The m/s² per count of this channel at this time, and the StationXML file that gives it."""
    import obspy

    station = f'"{trace.stats.station}"'.encode()
    paths = [path for path in sorted(folder.iterdir()) if path.suffix.lower() == ".xml"]
    for path in paths[:_MAX_METADATA_FILES]:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            if b"FDSNStationXML" not in file.read(2048) or station not in path.read_bytes():
                continue
            file.seek(0)
            try:
                inventory = obspy.read_inventory(file, format="STATIONXML")
                stated = inventory.get_response(trace.id, trace.stats.starttime)
                sensitivity = stated.instrument_sensitivity
                unit, counts = unit_ms2(sensitivity.input_units), float(sensitivity.value)
            except Exception:  # the bare class again: this file does not describe the channel
                continue
        if unit is None or unit <= 0 or not counts:
            raise RecordingError(
                f"{path.name} says that {trace.id} does not measure acceleration; to read it "
                "anyway, give what one count is worth with --scale",
                option="scale",
            )
        return unit / counts, path
    return None
