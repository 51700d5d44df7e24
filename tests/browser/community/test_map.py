import json
import re
import threading
import time
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect

from quakewake.network.phones.client import Phone
from tests.browser.community.members import HOME, kept, member, see, tap, until
from tests.network.outside import Service
from tests.requirements import ROOT
from tests.science.phones import bearer, track_of

MARKUP = "<img src=x> & <b>Co</b>"
WEST_AND_EAST = """[-75, 75].map(px => {
  const canvas = document.querySelector(".map canvas");
  const [red, , blue] = canvas?.getContext("2d")
    .getImageData(canvas.width / 2 + px, canvas.height / 2, 1, 1).data ?? [];
  return red > blue + 50 ? "red" : blue > red + 50 ? "blue" : "";
}).join()"""


@contextmanager
def village(server, centre):
    """Five resting phones, kept connected, which are shaken together when the block ends."""
    places = [(centre[0] + 0.012 * n, centre[1] - 0.012 * (n % 2)) for n in range(5)]
    phones, ended = {Phone.join(server.url): place for place in places}, threading.Event()
    for phone, place in phones.items():
        phone.status(*place)

    def answer_pings():
        while not ended.wait(0.2):
            for phone in phones:
                phone.poll()

    (thread := threading.Thread(target=answer_pings)).start()
    try:
        yield phones
    finally:
        ended.set()
        thread.join()
    onset = time.time()
    for phone in phones:
        phone.send("trigger", {"onset": onset, "sent": time.time(), "pga_ms2": 4.0})


def alert_at(phones):
    return next(iter(phones)).receive("alert", 60)


def upload_tracks(server, phones, alert):
    rng = np.random.default_rng(0)
    for n, (phone, place) in enumerate(phones.items()):
        track = track_of(rng, alert["origin"], 1.8 + 0.1 * n, 3.1 + 0.2 * n, *place)
        server.put(
            f"/api/v1/tracks/track-00{n}", json=track, headers=bearer(phone.token)
        ).raise_for_status()
        phone.close()


def publish_model(server):
    axis = [-10.0, 0.0, 10.0]
    grid = {"east_km": axis, "north_km": axis, "depths_km": [0.0, 8.0]}
    model = {"title": MARKUP, "phase": "P", "lat": HOME[0], "lon": HOME[1], **grid}
    model["velocity_km_s"] = [5.0, 5.5, 6.0] * 3 + [6.6, 6.1, 5.6] * 3
    server.post("/api/v1/operator/models", json=model, headers=server.operator).raise_for_status()


def test_the_map_is_not_part_of_the_first_visit(site):
    precache = (site / "sw.js").read_text()
    heavy = [
        f
        for f in (site / "assets").iterdir()
        if re.search(b'leaflet-pane|"Topology"|"Kobe"', f.read_bytes())
    ]
    assert len(heavy) >= 4
    assert [file.name for file in heavy if file.name in precache] == []


def test_a_visitor_follows_an_earthquake_on_the_180th_meridian(open_viewer, own_server):
    server, fiji = own_server(), (-16.8, -179.995 + 0.01)
    phone, origins = open_viewer(server.url), set()
    page, drawn = phone.page, phone.page.get_by_role("application").locator
    page.on("request", lambda request: origins.add(request.url.split("/")[2]))
    with village(server, fiji) as phones:
        phone.goto("/map")
        see(phone, "has not confirmed an earthquake yet")
        see(phone, "Phones connected: 5")
        expect(drawn(".land")).to_be_visible()
        expect(drawn(".coverage").first).to_be_visible()
        until(phone, lambda: server.metric("quakewake_sockets") == 6)
        page.evaluate("""() => {
            window.widths = {triggered: new Set(), "s-wave": new Set()};
            setInterval(() => Object.entries(widths).forEach(([name, seen]) =>
                seen.add(document.querySelector(`.map .${name}`)?.getBBox().width)), 100);
        }""")

    alert = alert_at(phones)
    phone.wait_for("widths.triggered.size > 1 && widths['s-wave'].size > 3")
    fronts = page.evaluate("[...widths['s-wave']].filter(Boolean)")
    assert fronts[-1] > fronts[0]
    assert page.evaluate("[...widths.triggered].filter(Boolean).at(-1)") < 100
    assert phone.sounds() == []
    upload_tracks(server, phones, alert)

    expect(drawn(".expected-shaking.mmi-5").first).to_be_visible()
    page.get_by_role("link", name=re.compile(r"Magnitude.* of Labasa")).click()
    expect(drawn(".observed").first).to_be_visible()
    tap(phone, "Furniture moved")
    see(phone, "The browser may not share your location")
    drawn(".leaflet-map-pane").dispatch_event("click", {"clientX": 200, "clientY": 300})
    tap(phone, "Furniture moved")
    see(phone, "×1")
    tap(phone, "Small things fell")
    expect(page.get_by_role("button", name="Small things fell")).to_contain_text("×1")
    assert server.get(f"/api/v1/events/{alert['event']}").json()["felt"]["by_mmi"] == {"5": 1}

    expect(page.get_by_role("button", name="QuakeML")).to_be_visible()
    expect(page.get_by_role("button", name="miniSEED")).to_have_count(0)
    page.get_by_text("Waveforms need").click()
    page.get_by_label("Download token").fill("wrong")
    tap(phone, "Show waveforms")
    see(phone, "That token does not open")
    science = f"/api/v1/events/{alert['event']}/science"
    until(phone, lambda: len(server.get(science, headers=server.operator).json()["section"]) == 5)
    page.get_by_label("Download token").fill(server.operator_token)
    tap(phone, "Show waveforms")
    expect(page.locator(".record-section polyline")).to_have_count(5)
    with page.expect_download() as saved:
        tap(phone, "miniSEED")
    assert saved.value.path().read_bytes()[:6].isdigit()  # a miniSEED record's sequence number
    phone.check_accessibility()

    phone.goto("/event/unknown")
    see(phone, "knows no such earthquake")
    assert origins == {server.url.split("/")[2]}


def test_the_operators_tiles_and_velocity_model(open_viewer, own_server):
    with Service() as tiles:
        server = own_server(
            QUAKEWAKE_TILES_URL=tiles.url + "/{z}/{x}/{y}.png", QUAKEWAKE_TILES_ATTRIBUTION=MARKUP
        )
        publish_model(server)
        phone = open_viewer(server.url, "/map")
        expect(phone.page.locator("figcaption")).to_contain_text(MARKUP)
        assert until(phone, lambda: tiles.requests)[0].headers["Referer"] == f"{server.url}/"

        phone.page.get_by_label("Wave speed").select_option(label=f"{MARKUP} (P)")
        see(phone, re.compile(r"9\.\d% slower"))
        phone.wait_for(f"{WEST_AND_EAST} === 'red,blue'")
        phone.page.get_by_label("Depth").select_option(index=1)
        phone.wait_for(f"{WEST_AND_EAST} === 'blue,red'")
        phone.check_accessibility()
        phone.goto("/")


@pytest.mark.parametrize(
    ("language", "scheme", "width"),
    [("el", "dark", 320), ("ja", "light", 1280)],
)
def test_screens_are_translated_accessible_and_in_miles(
    open_viewer, own_server, language, scheme, width
):
    words = {}
    for subject in ("community", "map"):
        words |= json.loads((ROOT / f"web/locales/{language}/{subject}.json").read_text("utf-8"))
    server = own_server()
    with village(server, (HOME[0] + 0.5, HOME[1])) as phones:
        pass
    alert = alert_at(phones)
    script = kept(language=language, units="mi", community_membership=member(science=True))
    view = {"color_scheme": scheme, "viewport": {"width": width, "height": 800}}
    phone = open_viewer(server.url, "/community", init_script=script, **view)
    for route, key in {
        "/community": "community.link.noNeighbours",
        "/pin": "map.pin.help",
        "/map": "map.legend.own",
        f"/event/{alert['event']}": "map.science.restricted",
    }.items():
        phone.goto(route)
        see(phone, words[key])
        phone.check_accessibility()
        assert not re.search(r"\b(community|map)\.\w|\d km\b|χλμ", phone.page.inner_text("#app"))


def test_the_map_takes_a_desktops_width(open_viewer):
    page = open_viewer(route="/map", viewport={"width": 1600, "height": 900}).page
    assert page.get_by_role("application").bounding_box()["width"] > 1000
    expect(page.locator(".town").first).to_be_visible()
