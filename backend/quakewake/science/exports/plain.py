"""GeoJSON and CSV, which need nothing but the standard library."""

from __future__ import annotations

import io
import json
import zipfile
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection

from quakewake.science.spreadsheet import csv_bytes
from quakewake.science.stores.bulletin import REAL, Entry, Reading, find_entries, readings_of
from quakewake_core.intensity import mmi_from_pga

_HALF_WEIGHT_S = 0.1  # about what a velocity model leaves unexplained, however good the pick


def geojson(entry: Entry, readings: list[Reading]) -> bytes:
    best = entry.best
    about = {
        "kind": "event",
        "event": entry.alert.event,
        "origin_time": _iso(best.origin),
        "depth_km": best.depth_km,
        "magnitude": entry.alert.magnitude,
        "relocated": entry.location is not None,
    }
    points = [(best.lon, best.lat, about)] + [
        (each.track.lon, each.track.lat, {"kind": "station", **_described(each)})
        for each in readings
    ]
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": at}, "properties": facts}
        for *at, facts in points
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def readings_csv(entry: Entry, readings: list[Reading]) -> bytes:
    rows = [{"event_id": entry.alert.event, **_described(reading)} for reading in readings]
    return csv_bytes(list(rows[0]), (row.values() for row in rows))


def travel_time_zip(connection: Connection) -> bytes:
    stations: dict[str, list[object]] = {}
    events, picks = [], []
    for entry in find_entries(connection, REAL):
        best, event = entry.best, entry.alert.event
        events.append(
            [event, _iso(best.origin), best.lat, best.lon, best.depth_km, entry.alert.magnitude]
        )
        for reading in readings_of(connection, event):
            track = reading.track
            elevation_km = track.elevation_m and track.elevation_m / 1000
            stations[track.station] = [track.station, track.lat, track.lon, elevation_km]
            for found in reading.picks:
                error_s = track.travel_error_s(found.phase, found.error_s)
                weight = 1 / (1 + (error_s / _HALF_WEIGHT_S) ** 2)
                if (time_s := round(found.time_s - best.origin, 3)) > 0:
                    figures = time_s, round(weight, 6), round(error_s, 3)
                    picks.append([event, track.station, found.phase, *figures])
    tables = {
        "stations.csv": ("station,lat,lon,elevation_km", list(stations.values())),
        "events.csv": ("event_id,origin_time,lat,lon,depth_km,magnitude", events),
        "picks.csv": ("event_id,station,phase,travel_time_s,weight,error_s", picks),
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, (header, rows) in tables.items():
            archive.writestr(name, csv_bytes(header.split(","), rows))
    return packed.getvalue()


def _described(reading: Reading) -> dict[str, Any]:
    track, picks = reading.track, {found.phase.lower(): found for found in reading.picks}
    facts = {
        "station": track.station,
        "lat": track.lat,
        "lon": track.lon,
        "position_error_m": track.position_error_m,
        "distance_km": round(reading.distance_km, 2),
        "pga_ms2": round(reading.pga_ms2, 4),
        "mmi": round(mmi_from_pga(reading.pga_ms2), 1),
        "step_ms2": track.step_ms2,
        "time_error_s": track.time_error_s,
        "trigger_time": track.onset and _iso(track.onset),
    }
    for phase in "ps":
        found = picks.get(phase)
        facts[f"{phase}_time"] = _iso(found.time_s) if found else None
        facts[f"{phase}_error_s"] = round(found.error_s, 3) if found else None
    return facts


def _iso(instant: float) -> str:
    moment = datetime.fromtimestamp(round(instant, 3), UTC)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")
