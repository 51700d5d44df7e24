"""The portal's HTTP API, on both databases."""

import hashlib

import pytest
from sqlalchemy import func, select

from quakewake.portal.tables import files, reports, sets
from tests.portal.uploads import bearer, humming_set, post_form, vector_set
from tests.servers import OPERATOR, context_of


@pytest.fixture
def client(make_app, database_url):
    return make_app(DATABASE_URL=database_url).test_client()


def published(client, seed=0, title="A set", **fields):
    response = post_form(client, vector_set(seed), title=title, **fields)
    assert response.status_code == 201, response.json
    return f"/api/v1/sets/{response.json['id']}", bearer(response.json["owner_token"])


def titles(client, **query):
    return [each["title"] for each in client.get("/api/v1/sets", query_string=query).json["sets"]]


def rows(client, query):
    with context_of(client.application).database.read() as connection:
        return connection.execute(query).all()


def test_a_set_comes_back_byte_for_byte_with_its_preview(client):
    data = humming_set()
    title = "<script>alert(1)</script>'; DROP TABLE portal_sets; -- 洗濯機"
    path = f"/api/v1/sets/{post_form(client, data, title=title).json['id']}"

    download = client.get(f"{path}/file")
    assert download.data == data
    assert download.mimetype == "application/octet-stream"
    unchanged = client.get(f"{path}/file", headers={"If-None-Match": download.headers["ETag"]})
    assert unchanged.status_code == 304
    shared = client.get(path).json
    assert (shared["title"], shared["clips"], shared["safety"]) == (title, 1, "pending")
    assert shared["sha256"] == hashlib.sha256(data).hexdigest()
    assert shared["normal"] > 0
    assert client.get(f"{path}/preview").json["clips"][0]["name"] == "washing machine"


def test_search_filters_and_pages(client):
    published(client, 1, "Tram line 4", activity="Vehicle", region="İzmir")
    published(client, 2, "Night train", activity="vehicle", region="Αθήνα")
    published(client, 3, "100% laundry", activity="Machine", region="izmir", description="a\nspin")

    assert titles(client, sort="newest") == ["100% laundry", "Night train", "Tram line 4"]
    assert titles(client, q="LINE tram") == ["Tram line 4"]
    assert titles(client, q="spin") == titles(client, q="%") == ["100% laundry"]
    assert titles(client, q="_") == titles(client, safe=True) == titles(client, featured=True) == []
    assert titles(client, region="ΑΘΗΝΑ") == ["Night train"]
    assert titles(client, activity="VEHICLE", region="Izmir") == ["Tram line 4"]
    last = client.get("/api/v1/sets?per_page=2&page=2").json
    assert (len(last["sets"]), last["total"], last["pages"]) == (1, 3, 2)
    overview = client.get("/api/v1/portal").json
    assert overview["sets"] == 3
    assert [each["sets"] for each in overview["activities"] + overview["regions"]] == [2, 1, 2, 1]


def test_only_the_owner_revises_and_deletes(client):
    path, owner = published(client, 0, region="Chile")
    _, stranger = published(client, 1)
    for headers, status in ((None, 401), (stranger, 403)):
        assert post_form(client, vector_set(2), f"{path}/versions", headers).status_code == status
        assert client.delete(path, headers=headers).status_code == status

    for seed in range(2, 13):
        revised = post_form(client, vector_set(seed), f"{path}/versions", owner).json
    assert (revised["version"], revised["title"], revised["region"]) == (12, "A set", "Chile")
    kept = [each["version"] for each in client.get(f"{path}/versions").json["versions"]]
    assert kept == list(range(12, 2, -1))
    assert client.get(f"{path}/file").data == vector_set(12)
    assert client.get(f"{path}/file?version=3").data == vector_set(3)
    assert client.get(f"{path}/file?version=2").status_code == 404

    assert client.delete(path, headers=owner).status_code == 204
    assert client.get(f"{path}/file").status_code == 404
    assert rows(client, select(func.count()).select_from(files)) == [(1,)]
    assert stranger["Authorization"].split()[1] not in str(rows(client, select(sets)))


def test_reports_reach_the_operator_who_can_hide_a_set(client):
    path, owner = published(client)
    moderation = path.replace("v1/", "v1/operator/")
    for address, reason in (("192.0.2.1", "spam"), ("192.0.2.1", "rude"), ("192.0.2.2", "ads")):
        sender = {"REMOTE_ADDR": address}
        assert (
            client.post(f"{path}/reports", json={"reason": reason}, environ_base=sender).status_code
            == 204
        )
    (listed,) = client.get("/api/v1/operator/sets", headers=OPERATOR).json["sets"]
    assert (listed["reports"], listed["reasons"]) == (2, ["ads", "rude"])
    assert "192.0.2" not in str(rows(client, select(reports)))

    assert client.patch(moderation, json={"featured": True}, headers=OPERATOR).status_code == 409
    assert client.patch(moderation, json={"hidden": True}, headers=owner).status_code == 401
    assert client.patch(moderation, json={"hidden": True}, headers=OPERATOR).json["hidden"]
    assert titles(client) == []
    for part in ("", "/file", "/preview", "/versions"):
        assert client.get(path + part).status_code == 404
        assert client.get(path + part, headers=owner).status_code == 200

    client.patch(moderation, json={"hidden": False, "clear_reports": True}, headers=OPERATOR)
    assert titles(client) == ["A set"]
    assert rows(client, select(reports)) == []


def test_the_quota_refuses_and_a_deletion_frees_it(make_app, database_url):
    client = make_app(DATABASE_URL=database_url, QUAKEWAKE_PORTAL_QUOTA_MB=0.15).test_client()
    path, owner = published(client, 0)
    published(client, 1)

    refused = post_form(client, vector_set(2), title="Third")
    assert (refused.status_code, "quota" in refused.json["error"]) == (507, True)
    assert post_form(client, vector_set(2), f"{path}/versions", owner).status_code == 507
    assert [each["version"] for each in client.get("/api/v1/sets").json["sets"]] == [1, 1]

    client.delete(path, headers=owner)
    published(client, 2)
