"""Scoring and live sync, with real servers and the real safety check."""

import hashlib

from tests.foundation.wire import Client
from tests.portal.uploads import bearer, deafening_set, publish, scored, vector_set
from tests.servers import wait_until


def holds(follower, **following):
    return {each["id"]: each["version"] for each in follower.ask("follow", following)["sets"]}


def test_followers_get_safe_versions_and_never_an_unsafe_one(start_server):
    server = start_server(QUAKEWAKE_TRUST_LOOPBACK=1)
    first = publish(server, vector_set(1)).json()
    set_id, owner = first["id"], bearer(first["owner_token"])
    path = f"/api/v1/sets/{set_id}"
    assert scored(server, set_id)["safety"] == "safe"

    with Client(server, "/portal") as follower:
        assert holds(follower, sets=[set_id]) == {set_id: 1}

        publish(server, deafening_set(), f"{path}/versions", owner)
        verdict = scored(server, set_id)
        assert (verdict["safety"], verdict["safe_version"]) == ("unsafe", 1)
        quakes = verdict["score"]["quakes"]
        assert quakes["caught_after"] < quakes["caught_before"]
        assert holds(follower, sets=[set_id]) == {set_id: 1}

        follower.events.clear()
        publish(server, vector_set(3), f"{path}/versions", owner)
        follower.receive("changed")
        (offer,) = follower.ask("follow", {"sets": [set_id]})["sets"]
        data = server.get(f"{path}/file", params={"version": offer["version"]}).content
        assert data == vector_set(3)
        assert offer["sha256"] == hashlib.sha256(data).hexdigest()
        wait_until(lambda: server.get(path).json()["downloads"] == 1)

        server.delete(path, headers=owner)
        follower.receive("changed")
        assert follower.ask("follow", {"sets": [set_id]}) == {
            "ok": True,
            "sets": [],
            "gone": [set_id],
        }


def test_featured_sets_reach_their_region_through_any_process_and_a_redis_restart(
    start_server, redis_server, postgres_url
):
    shared = {"DATABASE_URL": postgres_url, "REDIS_URL": redis_server.url}
    one, other = (start_server(**shared, QUAKEWAKE_TRUST_LOOPBACK=1) for _ in range(2))
    local = publish(one, vector_set(1), region="Crete").json()["id"]
    anywhere = publish(other, vector_set(2)).json()["id"]
    assert [scored(one, each)["safety"] for each in (local, anywhere)] == ["safe", "safe"]

    def moderate(set_id, **change):
        assert one.patch(f"/api/v1/operator/sets/{set_id}", json=change, headers=one.operator).ok

    with Client(other, "/portal") as follower:
        assert holds(follower, region="crete") == {}
        moderate(local, featured=True)
        moderate(anywhere, featured=True)
        follower.receive("changed")
        assert holds(follower, region="Chile") == {anywhere: 1}
        assert holds(follower) == {}
        assert holds(follower, region="crete") == {local: 1, anywhere: 1}

        redis_server.kill()
        wait_until(lambda: other.get("/healthz").json()["checks"]["redis"] != "ok")
        assert other.get("/healthz").status_code == 503
        assert len(holds(follower, region="crete")) == 2
        follower.events.clear()
        moderate(local, hidden=True)
        redis_server.start()
        follower.receive("changed")
        assert holds(follower, region="crete") == {anywhere: 1}
        wait_until(lambda: one.get("/healthz").ok and other.get("/healthz").ok)
