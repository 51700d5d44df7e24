import base64
import time

import numpy as np
import pytest

from tests.browser.community.members import HOME, join, see, shaking, switch, tap, until


def record(phone):
    """Disarming ends a track early, which spares the test its last minute."""
    phone.arm()
    phone.wait_quiet()
    phone.rest(25)
    phone.inject(shaking(0.5, seconds=0.7))
    phone.rest(3)
    phone.inject(shaking(0.5, seconds=0.7))
    phone.quake()
    phone.page.click("#stop")
    phone.disarm()
    phone.goto("/community")


def stored(server):
    return server.get("/api/v1/operator/science", headers=server.operator).json()["tracks"]


def test_tracks_need_their_own_consent_wait_offline_and_can_be_deleted(open_phone, own_server):
    server = own_server()
    phone, uploads = join(open_phone(server.url)), []
    phone.page.on("request", lambda r: r.method == "PUT" and uploads.append(r))
    record(phone)
    see(phone, "Only the operator can download them")
    switch(phone, "Upload my recordings")
    see(phone, "On the server0")
    assert uploads == []

    server.kill()
    record(phone)
    see(phone, "Waiting to upload1")
    phone.page.goto("about:blank")
    server.start()
    full = {"status": 507, "headers": {"Retry-After": "1"}, "json": {"error": "the disk is full"}}
    phone.page.route("**/api/v1/tracks/*", lambda route: route.fulfill(**full), times=1)
    phone.page.goto(f"{server.url}#/community")
    see(phone, "On the server1")
    see(phone, "Waiting to upload0")
    assert len(uploads) >= 2
    assert len({upload.url for upload in uploads}) == stored(server) == 1

    track = uploads[-1].post_data_json
    rows = np.frombuffer(base64.b64decode(track["samples"]), "<f4").reshape(-1, 4)
    assert track["onset"] - track["start"] == pytest.approx(20, abs=0.1)
    assert np.abs(rows[rows[:, 0] < 19, 1]).max() == 0
    assert np.abs(rows[:, 1]).max() > 1
    assert (track["lat"], track["position_error_m"], track["step_ms2"]) == (37.985, 600, 0.1)
    assert track["up"] == pytest.approx([0, 0, 1])
    phone.check_accessibility()

    tap(phone, "Delete my recordings")
    tap(phone, "Yes")
    see(phone, "Your recordings were deleted")
    assert stored(server) == 0

    switch(phone, "Add my exact place")
    record(phone)
    see(phone, "On the server1")
    track = uploads[-1].post_data_json
    assert (track["lat"], track["lon"], track["position_error_m"]) == (*HOME, 12)
    assert track["start"] == pytest.approx(time.time(), abs=300)

    tap(phone, "Delete all my phone sent")
    tap(phone, "Yes")
    see(phone, "All that this phone sent to the network was deleted")
    assert stored(server) == 0
    assert server.get("/api/v1/operator/log", headers=server.operator).text == ""
    assert "37.98" not in phone.page.evaluate("JSON.stringify(localStorage)")


def test_a_confirmed_earthquake_is_recorded_without_a_trigger_and_a_drill_is_not(network):
    phone, uploads = join(network.phone), []
    phone.page.on("request", lambda r: r.method == "PUT" and uploads.append(r.post_data_json))
    switch(phone, "Upload my recordings")
    phone.arm()
    phone.rest(130)
    network.send("drill", 4.0, km=150, drill=True)
    alert = network.send("distant", 4.0, km=100, age_s=100)
    until(phone, lambda: uploads)
    assert (uploads[0]["event"], uploads[0]["onset"]) == ("distant", None)
    assert uploads[0]["start"] == pytest.approx(
        alert["origin"] - 20, abs=uploads[0]["time_error_s"] + 1
    )
