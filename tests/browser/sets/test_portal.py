from playwright.sync_api import expect

from tests.browser.sets.motions import set_file, unsafe_set_file, washer
from tests.browser.sets.steps import (
    MARKUP,
    button,
    choose_file,
    downloaded,
    link,
    publish,
    safety_of,
    sees,
)

DESKTOP = {"viewport": {"width": 1280, "height": 800}, "is_mobile": False, "has_touch": False}


def titles(phone):
    return phone.page.locator("#results strong")


def test_a_visitor_searches_filters_pages_downloads_and_reports(open_phone, portal):
    data = set_file(washer())
    unsafe = publish(portal, unsafe_set_file(), "Quiet nights", region="Lima")
    publish(portal, data, MARKUP, activity="Tram", region="İzmir", description=MARKUP)
    for number in range(10):
        publish(portal, data, f"Washer {number}", activity="Laundry", region="Lima")
    phone = open_phone(portal.url, "/portal", color_scheme="dark")
    expect(titles(phone)).to_have_count(10)
    button(phone, "Next").click()
    expect(titles(phone)).to_have_text([MARKUP, "Quiet nights"])
    phone.page.fill("#search", "washer 7")
    expect(titles(phone)).to_have_text(["Washer 7"])
    phone.page.fill("#search", "")
    phone.page.click("#filters summary")
    phone.page.select_option("#filter-region", "Lima")
    sees(phone, "11 sets")
    phone.check_accessibility()
    phone.page.select_option("#filter-activity", "Tram")
    sees(phone, "No sets found")
    phone.page.select_option("#filter-region", "")
    titles(phone).filter(has_text="onerror").click()

    expect(phone.page.locator("h1")).to_have_text(MARKUP)
    expect(phone.page.locator("main img, main b")).to_have_count(0)
    expect(phone.page.locator("#plots canvas").first).to_be_visible()
    assert downloaded(phone, link(phone, "Download (")) == data

    assert safety_of(portal, unsafe) == "unsafe"
    phone.goto(f"/portal/{unsafe['id']}")
    sees(phone, "It is never sent to phones")
    quakes = portal.get(f"/api/v1/sets/{unsafe['id']}").json()["score"]["quakes"]
    caught = phone.page.get_by_role("row", name="Earthquakes caught").get_by_role("cell")
    expect(caught).to_have_text([str(quakes["caught_before"]), str(quakes["caught_after"])])
    expect(button(phone, "Add to my phone")).to_have_count(0)
    phone.page.click("#report summary")
    phone.page.get_by_label("What is wrong with it?").fill("It hides earthquakes")
    phone.check_accessibility()
    button(phone, "Send the report").click()
    sees(phone, "The operator has your report")
    assert (
        "It hides earthquakes" in portal.get("/api/v1/operator/sets", headers=portal.operator).text
    )

    portal.kill()
    phone.goto("/portal")
    expect(button(phone, "Try again")).to_be_visible()


def test_an_owner_publishes_updates_and_deletes_from_a_desktop(open_phone, portal):
    desk = open_phone(portal.url, "/portal", motion=None, **DESKTOP)
    link(desk, "Publish a set").click()
    choose_file(desk, "#publish-file", "washer.qwset", set_file(washer(), title="Washer"))
    desk.page.fill("#publish-region", "Kobe")
    desk.page.fill("#publish-device", "Pixel 6")
    desk.check_accessibility()
    desk.page.click("#publish")
    sees(desk, "This version passed")
    [listed] = portal.get("/api/v1/sets").json()["sets"]
    described = [listed[name] for name in ("title", "region", "device", "licence")]
    assert described == ["Washer", "Kobe", "Pixel 6", "CC0-1.0"]

    desk.reload()
    link(desk, "Publish a new version").click()
    choose_file(desk, "#publish-file", "more.qwset", set_file(washer(), washer(21)))
    desk.page.click("#publish")
    expect(desk.page.locator("#versions > li")).to_contain_text(["Version 2", "Version 1"])
    desk.page.click("#owner summary")
    key = desk.page.inner_text(".owner-key")
    desk.check_accessibility()

    def delete_with(key):
        desk.page.get_by_role("textbox", name="Owner key").fill(key)
        button(desk, "Save").click()
        button(desk, "Delete from the portal").click()
        button(desk, "Yes").click()

    desk.page.click("#key-entry summary")
    delete_with("not-the-key")
    sees(desk, "That needs this set’s owner key")
    delete_with(key)
    sees(desk, "No sets found")
    assert portal.get(f"/api/v1/sets/{listed['id']}").status_code == 404
