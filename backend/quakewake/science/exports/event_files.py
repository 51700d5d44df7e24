"""The files offered for each event."""

from __future__ import annotations

from dataclasses import dataclass

from sqlalchemy import Connection

from quakewake.foundation.refusals import Refusal
from quakewake.science.exports import plain
from quakewake.science.exports.selection import Cut
from quakewake.science.stores.bulletin import Entry, readings_of

MINISEED = "application/vnd.fdsn.mseed"
XML = "application/xml"


@dataclass(frozen=True)
class File:
    format: str
    media: str
    of_stations: bool
    needs_obspy: bool


FILES = {
    "waveforms.mseed": File("miniSEED", MINISEED, of_stations=True, needs_obspy=True),
    "stations.xml": File("StationXML", XML, of_stations=True, needs_obspy=True),
    "event.xml": File("QuakeML", XML, of_stations=False, needs_obspy=True),
    "event.geojson": File("GeoJSON", "application/geo+json", of_stations=False, needs_obspy=False),
    "picks.csv": File("CSV", "text/csv", of_stations=True, needs_obspy=False),
}


def event_file(
    connection: Connection, name: str, entry: Entry, allowed: bool, network: str
) -> bytes:
    readings = readings_of(connection, entry.alert.event) if allowed else []
    if FILES[name].of_stations and not readings:
        raise Refusal(404, "no phone has sent a track of this earthquake")
    if name == "event.geojson":
        return plain.geojson(entry, readings)
    if name == "picks.csv":
        return plain.readings_csv(entry, readings)
    from quakewake.science.exports import quakeml, seed

    if name == "event.xml":
        return quakeml.write_events([(entry, readings)], network)
    cuts = [Cut.whole(reading.track) for reading in readings]
    if name == "stations.xml":
        return seed.write_stations(cuts, network)
    return seed.write_waveforms(connection, cuts, network)
