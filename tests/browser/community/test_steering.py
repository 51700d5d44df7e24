"""What changes a member's detector from outside: the operator, and automatic sensitivity."""

import time

import pytest

from tests.browser.community.members import join, kept, member, see, shaking, switch, tap, until

NUMB = {"parameters": {"quakewake": {"trigger_peak_ms2": 0.5}}}


def test_the_operators_settings_are_adopted_while_armed_and_rolled_back(open_phone, own_server):
    server = own_server()
    phone = join(open_phone(server.url))
    phone.arm()
    phone.goto("/community")
    server.put("/api/v1/operator/steering", json={"settings": NUMB}, headers=server.operator)
    see(phone, "The operator’s, version 1")
    assert phone.state == "armed"

    phone.page.route("**/api/v1/steering", lambda route: route.abort())
    phone.reload()
    see(phone, "The operator’s, version 1")
    phone.page.unroute_all()
    server.post("/api/v1/operator/steering/rollback", json={}, headers=server.operator)
    version = server.get("/api/v1/steering").json()["version"]
    see(phone, f"version {version}" if version else "Built in")


def test_adopted_settings_reach_the_detector_and_unsafe_ones_do_not(network):
    phone = join(network.phone)
    phone.arm()
    phone.goto("/community")

    def steer(version, settings):
        answer = {"version": version, "settings": settings}
        phone.page.route("**/api/v1/steering", lambda route: route.fulfill(json=answer))
        network.emit("steering", {"version": version})

    def nudge_and_steer(version, settings):
        """The detector takes samples and settings in order, so adoption follows any trigger."""
        phone.inject(shaking(0.4, seconds=0.7))
        phone.rest(3)
        steer(version, settings)

    steer(1, NUMB)
    until(phone, lambda: network.messages("status")[-1]["steering"] == 1)
    nudge_and_steer(2, {"parameters": {"quakewake": {"threshold": 1e6}}})
    see(phone, "found unsafe")
    see(phone, "version 1")
    assert network.messages("trigger") == []

    steer(3, {})
    see(phone, "version 3")
    phone.rest(60)
    nudge_and_steer(4, {})
    network.wait_for("trigger")


def sensitivity(phone):
    return phone.page.evaluate("JSON.parse(localStorage['quakewake.sensitivity']).value")


def look_back(phone, **hindsight):
    """Opens the page again, which reviews its history against this answer."""
    answer = {"earthquakes": [], "catalogue": None} | hindsight
    phone.page.route("**/api/v1/earthquakes", lambda route: route.fulfill(json=answer))
    with phone.page.expect_response("**/api/v1/earthquakes") as asked:
        phone.page.reload()
    asked.value.finished()
    phone.goto("/community")
    see(phone, "Connected.")
    return sensitivity(phone)


def tuned(now, chosen, applied):
    state = {
        "chosen": chosen,
        "applied": applied,
        "since": now - 9000,
        "sirens": [],
        "change": None,
    }
    night = {"startUnixS": now - 8000, "endUnixS": now - 1000, "listenedS": 7000}
    return kept(
        community_membership=member(tuning=True),
        community_tuning=state,
        sensitivity=applied,
        nights=[night],
    )


def quake_at(arrival, mmi):
    return {"id": "q", "p_arrival": arrival - 5, "s_arrival": arrival, "mmi": mmi}


@pytest.mark.parametrize(("applied", "after"), [(12, 13), (13, 13)])
def test_a_missed_earthquake_raises_sensitivity_within_bounds(open_viewer, applied, after):
    now = time.time()
    phone = open_viewer(init_script=tuned(now, 10, applied))
    see(phone, "Connected.")
    too_weak_or_not_armed = [quake_at(now - 5000, 2.5), quake_at(now - 500, 6)]
    assert look_back(phone, earthquakes=too_weak_or_not_armed) == applied
    assert look_back(phone, earthquakes=[quake_at(now - 5000, 4.5)]) == after
    if after > applied:
        see(phone, "Sensitivity was raised from 12 to 13")
        phone.check_accessibility()
        tap(phone, "Back to my setting")
    else:
        switch(phone, "Automatic sensitivity", False)
    until(phone, lambda: sensitivity(phone) == 10)


def test_alarms_count_as_false_only_once_a_complete_catalogue_lacks_them(open_viewer):
    now = time.time()
    phone = open_viewer(init_script=tuned(now, 10, 10))
    see(phone, "Connected.")
    phone.page.evaluate(
        """times => new Promise(done => indexedDB.open("quakewake").onsuccess = ({target}) => {
            const change = target.result.transaction("shelves", "readwrite");
            for (const at of times) change.objectStore("shelves").put({
                version: 1, id: `${at}`, onsetUnixS: at, startUnixS: at, endUnixS: at, mmi: 4,
                pgaMs2: 0.3, details: {}, complete: true}, ["history", `${at}`]);
            change.oncomplete = () => done();
        })""",
        [now - 6000, now - 4000],
    )
    complete = {"complete_from": 0, "complete_until": now, "min_magnitude": 2.5}
    assert look_back(phone, catalogue=complete | {"complete_until": now - 5000}) == 10
    assert look_back(phone, catalogue=complete | {"min_magnitude": 4.5}) == 10
    assert look_back(phone, catalogue=complete, earthquakes=[quake_at(now - 4000, 3)]) == 10
    assert look_back(phone, catalogue=complete) == 9
    see(phone, "Sensitivity was lowered from 10 to 9")
    assert look_back(phone, catalogue=complete) == 9
