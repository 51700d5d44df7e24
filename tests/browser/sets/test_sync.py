from playwright.sync_api import expect

from tests.browser.sets.motions import set_file, unsafe_set_file, washer
from tests.browser.sets.steps import (
    button,
    downloaded,
    link,
    moderate,
    publish,
    publish_version,
    safety_of,
    sees,
)

RECORD_STATES = """() => {
  window.states = [];
  new MutationObserver(() => states.push(document.body.dataset.state))
    .observe(document.body, { attributeFilter: ["data-state"] });
}"""


def test_a_follower_gets_each_safe_version_whole_and_never_stops_listening(open_phone, portal):
    versions = [set_file(washer(hz)) for hz in (15, 17, 19)]
    shared = publish(portal, versions[0], "Washer")
    phone = open_phone(portal.url)
    phone.arm()
    phone.page.evaluate(RECORD_STATES)
    phone.goto("/portal")
    button(phone, "Add to my phone").click()
    sees(phone, "The sets you follow are up to date")
    link(phone, "On this phone").click()
    export = phone.page.locator("#export-set")

    # A sound file, but not the one that was scored: as a stale cache on the way might send.
    phone.page.route("**/file?version=2", lambda route: route.fulfill(body=versions[2]))
    publish_version(portal, shared, versions[1])
    phone.goto("/portal")
    sees(phone, "An update failed")
    link(phone, "On this phone").click()
    assert downloaded(phone, export) == versions[0]
    phone.page.unroute("**/file?version=2")
    sees(phone, "Version 2")
    assert downloaded(phone, export) == versions[1]
    phone.check_accessibility()

    publish_version(portal, shared, unsafe_set_file())
    assert safety_of(portal, shared) == "unsafe"
    portal.kill()
    phone.goto("/portal")
    sees(phone, "Waiting for the server")
    portal.start()
    sees(phone, "The sets you follow are up to date")
    phone.goto("/sets")
    link(phone, "Washer").click()
    assert downloaded(phone, export) == versions[1]

    moderate(portal, shared, hidden=True)
    sees(phone, "removed from the portal")
    expect(phone.page.get_by_role("switch", name="In use")).not_to_be_checked()
    assert set(phone.page.evaluate("states")) <= {"armed"}


def test_a_regions_featured_sets_arrive_catch_up_and_leave(open_phone, portal):
    here = publish(portal, set_file(washer(15)), "Ferry", region="İzmir")
    elsewhere = publish(portal, set_file(washer(17)), "Metro", region="Lima")
    assert safety_of(portal, here) == safety_of(portal, elsewhere) == "safe"
    moderate(portal, elsewhere, featured=True)
    phone = open_phone(portal.url, "/portal")
    phone.page.get_by_role("switch", name="Follow the featured sets").check()
    phone.page.fill("#my-region", "izmir")
    phone.page.press("#my-region", "Enter")
    sees(phone, "The sets you follow are up to date")
    phone.goto("/sets")
    moderate(portal, here, featured=True)
    on_phone = phone.page.locator("#sets strong")
    expect(on_phone).to_have_text(["Ferry"])

    phone.page.goto("about:blank")
    publish_version(portal, here, set_file(washer(19)))
    assert safety_of(portal, here) == "safe"
    phone.page.goto(f"{portal.url}#/sets")
    sees(phone, "Version 2")
    expect(on_phone).to_have_text(["Ferry"])
    moderate(portal, here, featured=False)
    sees(phone, "None yet")
