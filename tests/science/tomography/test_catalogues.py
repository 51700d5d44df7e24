"""hypoDD's phases and QuakeML give the same survey as the three tables."""

import numpy as np
import obspy
import pytest

from quakewake.science.tomography.sources import load_tables
from quakewake.science.tomography.tables import TableError, read_survey
from tests.recordings.motion import zipped
from tests.science import surveys

SOURCES, RECEIVERS = surveys.layout(8, 6)
TRUE = read_survey(
    surveys.tables(SOURCES, RECEIVERS, surveys.all_times(SOURCES, RECEIVERS, surveys.uniform_s))
)
PLACES = list(zip(TRUE.stations.names, TRUE.stations.lat, TRUE.stations.lon, strict=True))
STATIONS = {
    "station.dat": "".join(f"{name} {lat:.6f} {lon:.6f} 5\n" for name, lat, lon in PLACES),
    "fdsn.txt": "#Network|Station|Latitude|Longitude|Elevation|SiteName|StartTime|EndTime\n"
    + "".join(
        f"XX|{name}|{lat}|{lon}|5|Harbour|2020-01-01T00:00:00|\n" for name, lat, lon in PLACES
    ),
}


def phases():
    lines, events = [], TRUE.events
    for at, place in enumerate(zip(events.lat, events.lon, events.depth_km, strict=True)):
        lines.append(
            "# 2024 3 10 0 {} 59.50 {:.6f} {:.6f} {:.3f} 2.0 0.1 0.2 0.02 {}".format(
                at, *place, at + 1
            )
        )
        picks = zip(TRUE.station[TRUE.event == at], TRUE.time_s[TRUE.event == at], strict=True)
        lines += [f"{TRUE.stations.names[one]} {time_s:.4f} -1.000 P" for one, time_s in picks]
    return "\n".join(lines) + "\n"


def assert_true(tables):
    found = read_survey(tables)
    np.testing.assert_allclose(found.time_s, TRUE.time_s, atol=1e-3)
    np.testing.assert_allclose(found.events.depth_km, TRUE.events.depth_km, atol=1e-3)
    lats = [survey.stations.lat[survey.station] for survey in (found, TRUE)]
    np.testing.assert_allclose(*lats, atol=1e-5)
    assert set(found.stations.depth_km) == {-0.005}


@pytest.mark.parametrize("name", STATIONS)
def test_a_phase_file_with_its_stations(tmp_path, name):
    (source := tmp_path / "a.pha").write_text(phases())
    with pytest.raises(TableError, match="--stations"):
        load_tables(source)
    (stations := tmp_path / name).write_text(STATIONS[name])
    assert_true(load_tables(source, stations))
    assert_true(tables := load_tables(tmp_path, made_in=tmp_path / "made"))
    assert load_tables(tmp_path / "made") == tables


def test_quakeml_and_station_xml_in_a_zip(tmp_path):
    for name, text in (("a.pha", phases()), ("fdsn.txt", STATIONS["fdsn.txt"])):
        (tmp_path / name).write_text(text)
    catalogue = obspy.read_events(tmp_path / "a.pha")
    for pick in (pick for event in catalogue for pick in event.picks):
        pick.waveform_id.network_code = "XX"
    catalogue.append(obspy.core.event.Event())
    catalogue.write(tmp_path / "a.xml", "QUAKEML")
    obspy.read_inventory(tmp_path / "fdsn.txt").write(str(tmp_path / "b.xml"), "STATIONXML")
    packed = zipped({name: (tmp_path / name).read_bytes() for name in ("a.xml", "b.xml")})
    (source := tmp_path / "a.zip").write_bytes(packed)
    notes = []
    assert_true(load_tables(source, warn=notes.append))
    assert notes == ["1 events without a hypocentre are left out"]


def test_another_file_is_refused(tmp_path):
    (source := tmp_path / "a.txt").write_text("Dear diary\n")
    with pytest.raises(TableError, match="neither a folder nor a zip"):
        load_tables(source)
