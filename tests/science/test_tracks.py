import base64
import json
import struct
import subprocess
import sys
import time

import numpy as np
import pytest
from sqlalchemy import func, select, update

from quakewake.science.service import Science
from quakewake.science.stores import tables, track_store
from tests.science import phones
from tests.science.surveys import FRAME
from tests.servers import OPERATOR, clean_environment, context_of

ORIGIN = 1.7e9
ROWS = phones.felt(np.random.default_rng(0), 8, 12)
TRACK = phones.upload(ROWS, ORIGIN, 10, 20)
PATH = "/api/v1/tracks/track-0001"
SCIENCE = "/api/v1/operator/science"


def join(client):
    return phones.bearer(client.post("/api/v1/devices").json["token"])


def rows_in(app, table):
    with context_of(app).database.read() as connection:
        return connection.scalar(select(func.count()).select_from(table))


def changed(row, column, value):
    rows = ROWS.copy()
    rows[row, column] = value
    return phones.encoded(rows)


def test_a_track_is_stored_once_and_only_for_its_own_phone(make_app, database_url):
    client = make_app(DATABASE_URL=database_url).test_client()
    mine, other = join(client), join(client)
    assert client.put(PATH, json=TRACK).status_code == 401
    assert [client.put(PATH, json=TRACK, headers=mine).status_code for _ in "12"] == [201, 200]
    different = TRACK | {"samples": changed(5, 1, 3.0)}
    assert client.put(PATH, json=different, headers=mine).status_code == 409
    assert client.put(PATH, json=different, headers=other).status_code == 201
    assert client.delete("/api/v1/tracks", headers=other).json == {"deleted": 1}
    held = client.get("/api/v1/tracks", headers=mine).json
    assert held == {"count": 1, "bytes": 16 * 1200, "retention_days": 365, "access": "operator"}


def test_faulty_uploads_are_refused_with_the_cause(make_app):
    app = make_app()
    client = app.test_client()
    phone = join(client)
    for change, status, cause in [
        ({"version": 2}, 400, "version"),
        ({"lat": 91}, 400, "lat"),
        ({"start": time.time() + 1e5}, 422, "future"),
        ({"samples": "not base64!"}, 422, "base64"),
        ({"samples": "AAAA"}, 422, "rows of four"),
        ({"samples": phones.encoded(ROWS[:60])}, 422, "must span 2 s"),
        ({"samples": phones.encoded(ROWS[::30])}, 422, "rate"),
        ({"samples": changed(9, 2, np.nan)}, 422, "not numbers"),
        ({"samples": changed(9, 2, 1e6)}, 422, "exceed"),
        ({"samples": changed(9, 0, 15)}, 422, "backwards"),
        ({"samples": changed(-1, 0, 290)}, 422, "gaps"),
        ({"samples": "A" * 1_000_000}, 413, "too large"),
    ]:
        answer = client.put(PATH, json=TRACK | change, headers=phone)
        assert (answer.status_code, cause in answer.json["error"]) == (status, True), answer.json
    assert rows_in(app, tables.stations) == 0


def test_a_full_quota_refuses_new_tracks_but_acknowledges_stored_ones(make_app):
    client = make_app(QUAKEWAKE_TRACKS_QUOTA_MB=0.03).test_client()
    phone = join(client)
    paths = (PATH, f"{PATH}-2", PATH)
    assert [client.put(p, json=TRACK, headers=phone).status_code for p in paths] == [201, 507, 200]


def test_tracks_expire_after_the_retention(make_app, database_url):
    app = make_app(DATABASE_URL=database_url)
    client = app.test_client()
    phone = join(client)
    client.put(PATH, json=TRACK, headers=phone)
    with context_of(app).database.write() as connection:
        connection.execute(update(tables.tracks).values(received=time.time() - 40 * 86_400))
    client.put(f"{PATH}-2", json=TRACK | {"lat": 11}, headers=phone)
    assert client.put(SCIENCE, json={"retention_days": 50}, headers=OPERATOR).json["tracks"] == 2
    assert client.put(SCIENCE, json={"retention_days": 30}, headers=OPERATOR).json["tracks"] == 1
    assert rows_in(app, tables.stations) == 1
    assert client.get("/api/v1/science").json["retention_days"] == 30


@pytest.mark.slow
def test_deleting_a_phone_removes_it_from_the_event_and_its_location(make_app, database_url):
    app = make_app(DATABASE_URL=database_url, QUAKEWAKE_TRUST_LOOPBACK=1)
    client, rng, science = app.test_client(), np.random.default_rng(1), Science(context_of(app))
    owners = [join(client) for _ in range(4)]
    for owner, place in zip(owners, [(9, 0), (-5, 14), (-12, -9), (3, -20)], strict=True):
        km = np.linalg.norm([*place, 10])
        track = phones.track_of(rng, ORIGIN, km / 6.1, km / 3.55, *FRAME.to_degrees(*place))
        client.put(PATH, json=track, headers=owner)
    phones.confirm(context_of(app).database, "quake", ORIGIN, FRAME.lat, FRAME.lon)

    def studied():
        with science.writing() as connection:
            connection.execute(update(tables.studies).values(not_before=0))
        science.study_events()
        return client.get("/api/v1/events/quake/science", headers=OPERATOR).json

    assert studied()["location"]["picks"] == 8
    assert client.delete("/api/v1/devices/me", headers=owners[0]).status_code == 204
    assert [rows_in(app, t) for t in (tables.tracks, tables.stations, tables.records)] == [3] * 3
    assert studied()["location"]["picks"] == 6
    client.delete("/api/v1/tracks", headers=owners[1])
    assert studied()["location"] is None


def test_samples_stored_by_version_1_still_open(make_app):
    """Little-endian float32 rows, written here byte by byte."""
    app = make_app()
    client = app.test_client()
    data = b"".join(struct.pack("<4f", n / 10, 0.5 * (n == 7), 0, 9.8) for n in range(30))
    client.put(
        PATH, json=TRACK | {"samples": base64.b64encode(data).decode()}, headers=join(client)
    )
    with context_of(app).database.read() as connection:
        (track,) = track_store.find_tracks(connection)
        assert track_store.samples_of(connection, track.id) == data
    waveform = track.waveform(data)
    assert waveform.times_s[waveform.acceleration[0].argmax()] == pytest.approx(
        ORIGIN + 0.7, abs=1e-3
    )


WITHOUT_THE_EXTRA = """
import json, sys
sys.modules.update(obspy=None, matplotlib=None)
from quakewake.server.app import create_app
client = create_app().test_client()
token = client.post("/api/v1/devices").json["token"]
headers = {"Authorization": f"Bearer {token}"}
print(client.put(sys.argv[1], json=json.load(sys.stdin), headers=headers).status_code)
answer = client.get("/fdsnws/event/1/query")
print(answer.status_code, answer.json["error"])
"""


def test_without_the_science_extra_tracks_are_taken_and_fdsn_says_what_to_install(tmp_path):
    said = subprocess.run(
        [sys.executable, "-c", WITHOUT_THE_EXTRA, PATH],
        input=json.dumps(TRACK),
        env=clean_environment() | {"QUAKEWAKE_DATA_DIR": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert said.stdout.startswith("201\n501 "), said.stderr
    assert 'pip install ".[science]"' in said.stdout
