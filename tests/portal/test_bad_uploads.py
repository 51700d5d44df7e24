import pickle
import random
from contextlib import closing
from http.client import HTTPConnection

from quakewake.portal.service import MAX_SET_BYTES
from quakewake_core.sets import TrainingSet, write_set
from tests.portal.uploads import humming_set, post_form, vector_set


def test_a_bad_upload_is_refused_by_its_cause_and_stores_nothing(make_app):
    client = make_app().test_client()
    good = vector_set()
    damaged = bytearray(good)
    damaged[len(good) // 2] ^= 1
    for data, title, status, cause in (
        (b"", "t", 400, "empty"),
        (pickle.dumps([1, 2, 3]), "t", 400, "not"),
        (good[:-40], "t", 400, "truncated"),
        (bytes(damaged), "t", 400, "corrupt"),
        (write_set(TrainingSet()), "t", 400, "no motion"),
        (bytes(MAX_SET_BYTES + 1), "t", 413, "limit"),
        (bytes(MAX_SET_BYTES + 100_000), "t", 413, "limit"),
        (good, " ", 400, "title"),
        (good, "x" * 201, 400, "title"),
        (good, "a\x00b", 400, "title: must hold no control characters"),
    ):
        response = post_form(client, data, title=title)
        assert response.status_code == status, cause
        assert cause in response.json["error"] + response.json.get("code", "")
    assert "file" in client.post("/api/v1/sets", data={"title": "t"}).json["error"]
    assert "file" in client.post("/api/v1/sets", json={"file": "x"}).json["error"]
    assert client.get("/api/v1/sets").json["total"] == 0


def test_a_client_that_reads_only_after_sending_all_still_gets_its_refusal(start_server):
    server = start_server()
    for keep in ("close", "keep-alive"):
        with closing(HTTPConnection("127.0.0.1", server.port, timeout=120)) as client:
            client.request("POST", "/api/v1/sets", bytes(2 * MAX_SET_BYTES), {"Connection": keep})
            response = client.getresponse()
            assert (response.status, b"too large" in response.read()) == (413, True)
            client.request("GET", "/api/v1/sets")
            assert client.getresponse().status == 200


def test_mangled_files_are_all_refused(make_app):
    client = make_app(QUAKEWAKE_TRUST_LOOPBACK=1).test_client()
    good, draw = humming_set(), random.Random(4)
    for _ in range(100):
        start = draw.randrange(len(good))
        data = good[:start] + draw.randbytes(9) + good[start + draw.randrange(20) :]
        assert post_form(client, data, title="t").status_code in (400, 413)


def test_the_title_may_come_from_the_file(make_app):
    client = make_app().test_client()
    set_id = post_form(client, vector_set(title="Own title", region="Crete")).json["id"]
    shared = client.get(f"/api/v1/sets/{set_id}").json
    assert (shared["title"], shared["region"]) == ("Own title", "Crete")


def test_a_flood_of_uploads_is_told_when_to_return(make_app):
    client = make_app(QUAKEWAKE_RATE_SCALE=0.05).test_client()
    answers = [post_form(client, vector_set(seed), title="t") for seed in range(4)]
    assert [each.status_code for each in answers] == [201, 201, 201, 429]
    assert 0 < int(answers[-1].headers["Retry-After"]) <= 200
    assert client.get("/api/v1/sets").json["total"] == 3
