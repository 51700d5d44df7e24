import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.sets.motions import swaying_bed
from tests.browser.sets.steps import WATCH_WORKERS, alarms_on, button, link, sees


@pytest.fixture
def northridge(corpus):
    """A record of the 1994 Northridge earthquake, under a phone that lay at rest."""
    record = np.load(corpus / "quakes" / "19940117-1230_14403.npz")
    recorded_s = np.arange(len(record["acc"])) / record["rate"]
    t = np.arange(-15, 30, 1 / 60)
    ground = [np.interp(t, recorded_s, axis * 1e-4, left=0) for axis in record["acc"].T]
    return np.column_stack([t, ground[0], ground[1], ground[2] + 9.8])


def test_what_one_phone_is_taught_quiets_its_follower_but_hides_no_earthquake(
    open_phone, portal, northridge
):
    teacher, follower = (open_phone(portal.url, init_script=WATCH_WORKERS) for _ in range(2))
    follower.arm()
    teacher.arm()
    assert alarms_on(follower, swaying_bed(2))

    assert alarms_on(teacher, swaying_bed(1))
    button(teacher, "That was not an earthquake").click()
    sees(teacher, "should no longer sound the alarm")
    teacher.goto("/sets")
    link(teacher, "My motion").click()
    link(teacher, "Publish in the portal").click()
    teacher.page.fill("#publish-title", "A swaying bed")
    teacher.page.click("#publish")
    expect(teacher.page.locator("#safety")).to_contain_text("This version")
    expect(teacher.page.locator("#safety .notice")).to_contain_text("passed", timeout=1)

    follower.goto("/portal")
    button(follower, "Add to my phone").click()
    sees(follower, "The sets you follow are up to date")
    assert not alarms_on(follower, swaying_bed(2))
    assert not alarms_on(teacher, swaying_bed(2))

    assert alarms_on(follower, northridge)
    assert alarms_on(teacher, northridge)
