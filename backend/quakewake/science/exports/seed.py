"""miniSEED and StationXML. Each track is one epoch of three channels."""

from __future__ import annotations

import io
from collections import defaultdict

import numpy as np
from obspy import Stream, Trace, UTCDateTime
from obspy.core.inventory import Channel, Comment, Inventory, Network, Response, Site, Station
from obspy.core.inventory.response import InstrumentSensitivity, PolesZerosResponseStage
from sqlalchemy import Connection

from quakewake.science.exports.selection import Cut
from quakewake.science.stores.track_store import samples_of
from quakewake.science.track import Track

COUNTS_PER_MS2 = 1e5


def write_waveforms(connection: Connection, cuts: list[Cut], network: str) -> bytes:
    stream = Stream()
    for cut in cuts:
        track = cut.track
        if (samples := samples_of(connection, track.id)) is None:
            continue
        waveform = track.waveform(samples)
        first, last = waveform.index(cut.start), waveform.index(cut.end)
        counts = np.round(waveform.acceleration[:, first : last + 1] * COUNTS_PER_MS2)
        header = {
            "network": network,
            "station": track.station,
            "location": track.location,
            "starttime": UTCDateTime(waveform.start_s) + first / waveform.rate_hz,
            "sampling_rate": waveform.rate_hz,
        }
        for channel, data in zip(track.channels, counts.astype(np.int32), strict=True):
            if channel in cut.channels and data.size:
                stream.append(Trace(data, header | {"channel": channel}))
    packed = io.BytesIO()
    if stream:
        stream.write(packed, format="MSEED", encoding="STEIM2", reclen=512)
    return packed.getvalue()


def write_stations(
    cuts: list[Cut], network: str, level: str = "response", as_text: bool = False
) -> bytes:
    by_station: dict[str, dict[tuple[str, str], Track]] = defaultdict(dict)
    for cut in cuts:
        by_station[cut.track.station] |= {(cut.track.id, code): cut.track for code in cut.channels}
    stations = [_station(epochs, level) for epochs in by_station.values()]
    phones = Network(
        network,
        stations,
        description="QuakeWake phones",
        start_date=min(station.start_date for station in stations),
        total_number_of_stations=len(stations),
    )
    inventory = Inventory([phones], source="QuakeWake", module="QuakeWake", module_uri=None)
    if as_text:
        text = io.StringIO()
        inventory.write(text, format="STATIONTXT", level=level)
        return text.getvalue().encode()
    packed = io.BytesIO()
    inventory.write(packed, format="STATIONXML", level=level)
    return packed.getvalue()


def _station(epochs: dict[tuple[str, str], Track], level: str) -> Station:
    tracks = list(epochs.values())
    detailed = level in ("channel", "response")
    return Station(
        tracks[0].station,
        tracks[0].lat,
        tracks[0].lon,
        tracks[0].elevation_m or 0.0,
        channels=[_channel(track, code) for (_, code), track in epochs.items() if detailed],
        site=Site("A phone indoors"),
        start_date=UTCDateTime(min(track.start for track in tracks)),
        end_date=UTCDateTime(max(track.end for track in tracks)),
    )


def _channel(track: Track, code: str) -> Channel:
    azimuth = 0.0 if code[-1] == "Z" else None
    if track.heading_deg is not None and azimuth is None:
        azimuth = (track.heading_deg + (90 if code[-1] == "1" else 0)) % 360
    quality = (
        f"Clock error {track.time_error_s:g} s; position error {track.position_error_m:g} m; "
        f"sensor step {track.step_ms2:g} m/s**2"
        + ("; elevation unknown" if track.elevation_m is None else "")
    )
    return Channel(
        code,
        track.location,
        track.lat,
        track.lon,
        track.elevation_m or 0.0,
        depth=0.0,
        azimuth=azimuth,
        dip=-90.0 if code[-1] == "Z" else 0.0,
        sample_rate=track.rate_hz,
        start_date=UTCDateTime(track.start),
        end_date=UTCDateTime(track.end),
        comments=[Comment(quality)],
        response=_flat_response(),
    )


def _flat_response() -> Response:
    """Browsers give calibrated acceleration, and say nothing of the sensor's own filters."""
    units = {"input_units": "M/S**2", "output_units": "COUNTS"}
    stage = PolesZerosResponseStage(
        1,
        COUNTS_PER_MS2,
        1.0,
        pz_transfer_function_type="LAPLACE (RADIANS/SECOND)",
        normalization_frequency=1.0,
        zeros=[],
        poles=[],
        **units,
    )
    sensitivity = InstrumentSensitivity(COUNTS_PER_MS2, 1.0, **units)
    return Response(instrument_sensitivity=sensitivity, response_stages=[stage])
