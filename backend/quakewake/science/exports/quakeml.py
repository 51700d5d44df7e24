"""QuakeML: the network's own origin, the relocated one, the magnitude and the picks."""

from __future__ import annotations

import io
import math
import re

from obspy import UTCDateTime
from obspy.core import event as qml

from quakewake.geography import KM_PER_DEGREE
from quakewake.geography.towns import landmark
from quakewake.science.onsets.arrivals import Hypocentre
from quakewake.science.stores.bulletin import Entry, Reading

_PREFIX = "smi:local/quakewake"


def write_events(
    events: list[tuple[Entry, list[Reading]]],
    network: str,
    all_origins: bool = True,
    as_text: bool = False,
) -> bytes:
    built = [_event(entry, readings, network, all_origins) for entry, readings in events]
    catalog = qml.Catalog(built, resource_id=f"{_PREFIX}/events")
    if as_text:
        text = io.StringIO()
        catalog.write(text, format="EVENTTXT")
        return text.getvalue().encode()
    packed = io.BytesIO()
    catalog.write(packed, format="QUAKEML")
    return packed.getvalue()


def _event(entry: Entry, readings: list[Reading], network: str, all_origins: bool) -> qml.Event:
    alert, location = entry.alert, entry.location
    name = f"{_PREFIX}/event/{re.sub(r'[^A-Za-z0-9._-]', '_', alert.event)}"
    first = Hypocentre(alert.origin, alert.lat, alert.lon, alert.depth_km)
    origins = [_origin(f"{name}/origin/triggers", first, alert.location_error_km)]
    origins[0].quality = qml.OriginQuality(used_station_count=alert.phones)
    if location:
        origin = _origin(f"{name}/origin/picks", entry.best, location.horizontal_error_km)
        origin.time_errors.uncertainty = location.origin_error_s
        origin.depth_errors.uncertainty = 1000 * location.depth_error_km
        origin.quality = qml.OriginQuality(
            used_phase_count=location.picks, standard_error=location.rms_s
        )
        origins.append(origin)
    magnitude = qml.Magnitude(
        resource_id=f"{name}/magnitude",
        mag=alert.magnitude,
        mag_errors=qml.QuantityError(alert.magnitude_error),
        magnitude_type="M",
        station_count=alert.phones,
        evaluation_mode="automatic",
    )
    event = qml.Event(
        resource_id=name,
        event_type="earthquake",
        origins=origins if all_origins else origins[-1:],
        magnitudes=[magnitude],
        preferred_origin_id=origins[-1].resource_id,
        preferred_magnitude_id=magnitude.resource_id,
    )
    if near := landmark(entry.best.lat, entry.best.lon):
        event.event_descriptions.append(qml.EventDescription(str(near), "region name"))
    for reading in readings:
        _add_picks(event, entry.best, reading, network)
    return event


def _origin(name: str, source: Hypocentre, error_km: float | None) -> qml.Origin:
    origin = qml.Origin(
        resource_id=name,
        time=UTCDateTime(source.origin),
        latitude=source.lat,
        longitude=source.lon,
        depth=1000 * source.depth_km,
        evaluation_mode="automatic",
    )
    if error_km is not None:
        origin.origin_uncertainty = qml.OriginUncertainty(horizontal_uncertainty=1000 * error_km)
    return origin


def _add_picks(event: qml.Event, source: Hypocentre, reading: Reading, network: str) -> None:
    track = reading.track
    due = source.due(track.lat, track.lon)
    for found in reading.picks:
        name = f"{event.resource_id}/pick/{track.station}/{found.phase}"
        channel, due_s = (2, due.p_s) if found.phase == "P" else (0, due.s_s)
        stream = qml.WaveformStreamID(
            network, track.station, track.location, track.channels[channel]
        )
        event.picks.append(
            qml.Pick(
                resource_id=name,
                time=UTCDateTime(found.time_s),
                time_errors=qml.QuantityError(math.hypot(found.error_s, track.time_error_s)),
                waveform_id=stream,
                phase_hint=found.phase,
                evaluation_mode="automatic",
            )
        )
        event.origins[-1].arrivals.append(
            qml.Arrival(
                resource_id=f"{name}/arrival",
                pick_id=name,
                phase=found.phase,
                distance=reading.distance_km / KM_PER_DEGREE,
                time_residual=found.time_s - due_s,
            )
        )
