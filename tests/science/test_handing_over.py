"""A real server, read by ObsPy's own client."""

import csv
import io
from contextlib import closing

import numpy as np
import obspy
import pytest
from click.testing import CliRunner
from obspy import UTCDateTime
from obspy.clients.fdsn import Client
from obspy.clients.fdsn.header import FDSNException, FDSNNoDataException
from obspy.clients.fdsn.mass_downloader import GlobalDomain, MassDownloader, Restrictions
from obspy.io.quakeml.core import _validate as is_valid_quakeml
from obspy.io.stationxml.core import validate_stationxml

from quakewake.cli import main
from quakewake.geography import distance_km
from quakewake.storage.database import Database
from tests.science import phones
from tests.science.surveys import FRAME
from tests.servers import Server

ORIGIN = UTCDateTime("2024-03-01T04:05:06")
PLACES_KM = [(4, 0), (-5, 14), (-18, -9), (3, -25), (30, 5), (20, 30)]
EVENT = "/api/v1/events/quake"
HOUR = {"starttime": ORIGIN - 1800, "endtime": ORIGIN + 1800}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("science") / "data", np.random.default_rng(0)
    with Server(folder, {"QUAKEWAKE_TRUST_LOOPBACK": 1}) as server:
        origin = ORIGIN.timestamp
        with closing(Database(f"sqlite:///{folder}/quakewake.sqlite")) as database:
            phones.confirm(database, "quake", origin + 1, *FRAME.to_degrees(3, -3))
            phones.confirm(database, "later", origin + 86_400, 35, 139, magnitude=6.4)
            phones.confirm(database, "drill", origin + 5000, 35, 139, drill=True)
            phones.confirm(database, "mistake", origin + 9000, 35, 139, retracted=True)
        for place in PLACES_KM:
            phone = phones.bearer(server.post("/api/v1/devices").json()["token"])
            km, where = np.linalg.norm([*place, 8]), FRAME.to_degrees(*place)
            # Most phones do not know which way they lie.
            heading = {} if place in PLACES_KM[-2:] else {"heading_deg": 300}
            track = phones.track_of(rng, origin, km / 6.1, km / 3.55, *where, **heading)
            assert server.put("/api/v1/tracks/track-0001", json=track, headers=phone).ok
        phones.wait_for_study(server, "quake", lambda study: study["tracks"] == len(PLACES_KM))
        yield server


def set_access(server, access, **more):
    change = {"access": access, **more}
    return server.put("/api/v1/operator/science", json=change, headers=server.operator).json()


@pytest.fixture
def client(server):
    set_access(server, "public")
    return Client(server.url, timeout=120)


def test_obspy_gets_the_relocated_event_with_its_picks(client):
    (event,) = client.get_events(**HOUR, includearrivals=True, includeallorigins=True)
    origin = event.preferred_origin()
    assert distance_km(origin.latitude, origin.longitude, FRAME.lat, FRAME.lon) < 0.3
    assert origin.depth == pytest.approx(8000, abs=700)
    assert abs(origin.time - ORIGIN) < 0.1
    assert (len(event.origins), len(event.picks), len(origin.arrivals)) == (2, 12, 12)
    assert event.preferred_magnitude().mag == 5.5


def test_events_are_filtered_and_ordered_and_drills_left_out(server, client):
    def names(**query):
        return [str(event.resource_id).rpartition("/")[2] for event in client.get_events(**query)]

    assert names() == ["later", "quake"]
    assert names(orderby="magnitude-asc", limit=1) == ["quake"]
    assert names(minlongitude=170, maxlongitude=-170) == ["quake"]
    assert names(latitude=35, longitude=140, maxradius=2) == names(minmagnitude=6) == ["later"]
    assert names(eventid="quake") == names(offset=2) == ["quake"]
    with pytest.raises(FDSNNoDataException):
        names(mindepth=50)
    text = server.get("/fdsnws/event/1/query?format=text&start=2024-03-02&minmag=6").text
    assert text.splitlines()[1].startswith("later|2024-03-02T04:05:06")
    assert server.get("/fdsnws/event/1/query?minmag=9&nodata=404").status_code == 404
    assert "colour" in server.get("/fdsnws/event/1/query?colour=red").json()["error"]


def test_events_are_selected_by_type_and_catalogue(client):
    assert len(client.get_events(eventtype="explosion,earthquake", catalog="QuakeWake")) == 2
    for other in ({"eventtype": "quarry blast"}, {"catalog": "ISC"}, {"contributor": "us"}):
        with pytest.raises(FDSNNoDataException):
            client.get_events(**other)


def test_stations_are_selected_by_the_ends_of_their_epochs(client):
    everyone = client.get_stations(includerestricted=False, includeavailability=True)[0]
    start = sorted(station.start_date for station in everyone)[1] + 0.001
    end = sorted(station.end_date for station in everyone)[0] + 0.001
    selections = {"startbefore": start, "startafter": start, "endbefore": end, "endafter": end}
    counts = [len(client.get_stations(**{name: at})[0]) for name, at in selections.items()]
    assert counts == [2, 4, 1, 5]


@pytest.mark.parametrize("access", ["public", "token"])
def test_the_mass_downloader_fetches_everything_as_the_manual_says(server, tmp_path, access):
    token = set_access(server, access, new_token=access == "token").get("download_token")
    login = {"user": "anyone", "password": token} if access == "token" else {}
    restrictions = Restrictions(
        ORIGIN - 30, ORIGIN + 120, channel_priorities=["?N[Z12]"], minimum_length=0
    )
    MassDownloader([Client(server.url, **login)], configure_logging=False).download(
        GlobalDomain(), restrictions, str(tmp_path / "waveforms"), str(tmp_path / "stations")
    )
    stream = obspy.read(tmp_path / "waveforms/*")
    assert len(stream) == 3 * len(PLACES_KM)
    stream.remove_sensitivity(obspy.read_inventory(tmp_path / "stations/*"))


def test_obspy_gets_stations_and_waveforms_in_physical_units(client):
    near = {"latitude": FRAME.lat, "longitude": FRAME.lon, "maxradius": 0.08}
    inventory = client.get_stations(**HOUR, **near, level="response")
    (station,) = inventory[0]
    assert [(c.code, c.azimuth, c.dip) for c in station] == [
        ("BN1", 30, 0),
        ("BN2", 300, 0),
        ("BNZ", 0, -90),
    ]
    stream = client.get_waveforms("XX", station.code, "*", "BN?", ORIGIN, ORIGIN + 6)
    assert [trace.stats.npts for trace in stream] == pytest.approx([361] * 3, abs=1)
    stream.remove_response(inventory, output="ACC", taper=False, zero_mean=False)
    (up,) = stream.select(component="Z")
    km = np.hypot(4, 8)
    true = phones.ground(up.times(reftime=ORIGIN), km / 6.1, km / 3.55)[:, 2]
    assert np.ptp(up.data) == pytest.approx(np.ptp(true), rel=0.1)
    lag = np.correlate(up.data, true, "same").argmax() - up.stats.npts // 2
    assert abs(lag) <= 2


def test_bulk_and_text_requests(server, client):
    codes = [station.code for station in client.get_stations(format="text")[0]]
    assert len(codes) == len(PLACES_KM)
    bulk = [("XX", code, "00", "??Z", ORIGIN, ORIGIN + 60) for code in codes[:3]]
    assert sorted(t.stats.station for t in client.get_waveforms_bulk(bulk)) == sorted(codes[:3])
    assert len(client.get_stations_bulk(bulk, level="channel").get_contents()["channels"]) == 3
    assert client.get_stations(level="network")[0].total_number_of_stations == len(codes)
    with pytest.raises(FDSNNoDataException):
        client.get_waveforms("XX", "*", "*", "*", ORIGIN + 500, ORIGIN + 600)
    faulty = server.post("/fdsnws/dataselect/1/query", data="XX * * * yesterday today")
    assert faulty.json()["error"].startswith("line 1: starttime")


def test_the_event_page_has_a_section_and_valid_downloads(server, client):
    page = server.get(f"{EVENT}/science").json()
    for trace, place in zip(page["section"], PLACES_KM, strict=True):
        assert trace["s_s"] == pytest.approx(np.linalg.norm([*place, 8]) / 3.55, abs=0.15)
        peak_s = trace["start_s"] + trace["step_s"] * np.argmax(np.abs(trace["values"]))
        assert 0 < peak_s - trace["s_s"] < 1
    files = {each["format"]: server.get(each["url"]) for each in page["downloads"]}
    assert validate_stationxml(io.BytesIO(files["StationXML"].content))[0]
    assert is_valid_quakeml(io.BytesIO(files["QuakeML"].content))
    assert "<type>region name</type>" in files["QuakeML"].text
    stream = obspy.read(io.BytesIO(files["miniSEED"].content))
    stream.remove_sensitivity(obspy.read_inventory(io.BytesIO(files["StationXML"].content)))
    assert len(stream) == 18
    assert 1.5 < np.abs(stream.max()).max() < 3.5
    kinds = [feature["properties"]["kind"] for feature in files["GeoJSON"].json()["features"]]
    assert kinds == ["event"] + ["station"] * 6
    nearest = next(csv.DictReader(io.StringIO(files["CSV"].text)))
    assert UTCDateTime(nearest["p_time"]) - ORIGIN == pytest.approx(np.hypot(4, 8) / 6.1, abs=0.06)


def test_without_the_right_nothing_shows_where_a_phone_is(server):
    token = phones.bearer(set_access(server, "operator")["download_token"])
    page = server.get(f"{EVENT}/science", headers=token).json()
    assert (page["allowed"], page["section"], page["tracks"]) == (False, [], 6)
    quakeml, geojson = (server.get(each["url"], headers=token) for each in page["downloads"])
    assert "stationCode" not in quakeml.text
    assert len(geojson.json()["features"]) == 1
    for path in (
        *(f"{EVENT}/files/{name}" for name in ("waveforms.mseed", "stations.xml", "picks.csv")),
        "/api/v1/traveltimes.zip",
        "/fdsnws/station/1/query",
        "/fdsnws/dataselect/1/query",
        "/fdsnws/event/1/query?includearrivals=true",
    ):
        assert server.get(path, headers=token).status_code == 401
        assert server.get(path, headers=server.operator).status_code == 200


def test_obspy_logs_in_with_the_download_token_until_it_is_replaced(server):
    operator = ["--url", server.url, "--token", server.operator_token]
    said = CliRunner().invoke(main, ["operator", "science", "--access", "token", *operator]).output
    client = Client(server.url, user="anyone", password=said.split()[-1], timeout=120)
    assert len(client.get_stations()[0]) == 6
    assert len(client.get_waveforms("*", "*", "*", "BNZ", *HOUR.values())) == 6
    set_access(server, "token", new_token=True)
    with pytest.raises(FDSNException, match=r"(?i)auth"):
        client.get_stations()
