"""Two linked phones and a stranger's, in real time: what counts is when the words arrive."""

import math
from itertools import islice

import numpy as np
from playwright.sync_api import expect

from quakewake_core import create_detector, synthetic
from tests.browser.community.members import see
from tests.homes.members import new_link

REST_S, SHAKING_S = 15, 7
# A busy machine makes words late, and then each phone rightly decides alone.
TRIES = 5


def shaking(pga_ms2, seed):
    rows = np.reshape(synthetic.earthquake(pga_ms2, seed, REST_S), (-1, 4))
    rows[:, 1:] = rows[:, 1:].round(1)
    return rows[rows[:, 0] < REST_S + SHAKING_S]


def doubtful():
    """Shaking that falls a little short of what one phone needs."""

    def best_margin(rows):
        detector, margins = create_detector(), [-math.inf]
        detector.referee = lambda moment: margins.append(moment.margin)
        detector.push(rows)
        return max(margins)

    found = (shaking(pga_ms2, seed) for seed in range(99) for pga_ms2 in (0.12, 0.15, 0.2, 0.25))
    return (rows for rows in found if -1.8 < best_margin(rows) < -0.9)


def make_ready(phone):
    """Also ends an alarm that came late."""
    phone.rest(30)
    phone.wait_for(
        "document.body.dataset.state === 'armed'"
        " || (document.getElementById('stop')?.click(), sensor.rest(2))"
    )


def sounded_by(rows, shaken, everyone):
    for phone in everyone:
        make_ready(phone)
    rows = rows[rows[:, 0] > REST_S - 1]
    for phone in shaken:
        phone.play([*rows, (rows[-1, 0] + 0.02, 0, 0, 9.8)])
    everyone[0].page.wait_for_timeout(1000 * (SHAKING_S + 1.5))
    sounded = [phone for phone in everyone if phone.state == "alarm"]
    return sounded


def test_linked_phones_check_each_other_and_a_stranger_stays_out_of_it(server, open_member):
    link = new_link(server)
    kitchen, bedroom = open_member(link, "<i>Kitchen</i>"), open_member(link, "Bedroom")
    stranger = open_member(new_link(server))
    everyone = [kitchen, bedroom, stranger]
    see(kitchen, "listening: 2 of 2")

    light = shaking(0.35, 0)
    assert any(sounded_by(light, [kitchen, stranger], everyone) == [stranger] for _ in range(TRIES))
    tries = islice(doubtful(), 2 * TRIES)
    assert any(sounded_by(rows, everyone, everyone) == [kitchen, bedroom] for rows in tries)

    for phone in everyone:
        make_ready(phone)
    heard_before = stranger.sounds()
    kitchen.quake()
    bedroom.wait_sound("siren")
    expect(bedroom.page.locator("#room")).to_have_text("Strong shaking: <i>Kitchen</i>")
    bedroom.wait_for("ears.spoken.some(({ text }) => text.includes('Kitchen'))")
    bedroom.check_accessibility()
    assert (stranger.state, stranger.sounds()) == ("armed", heard_before)

    # The kitchen repeats its word with each report, and still Stop holds.
    bedroom.page.click("#stop")
    expect(bedroom.page.locator("#aftermath")).to_be_visible()
    bedroom.page.wait_for_timeout(5500)
    assert (kitchen.state, bedroom.state) == ("alarm", "armed")
