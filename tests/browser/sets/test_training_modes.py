from playwright.sync_api import expect

from quakewake_core import synthetic
from tests.browser.sets.motions import swaying_bed, washer
from tests.browser.sets.steps import alarms_on, button, link, sees, switch


def start_lesson(phone, mode, label=""):
    phone.goto("/sets")
    phone.page.get_by_role("radio", name=mode).check()
    phone.page.fill("#lesson-name", label)
    phone.check_accessibility()
    phone.page.click("#start-lesson")
    expect(phone.page.get_by_role("dialog", name="Training: the alarm is off")).to_be_visible()


def test_a_lesson_silences_a_motion_until_it_is_switched_off_or_undone(phone):
    phone.arm()
    start_lesson(phone, "Train normal motion", "Partner turning over")
    assert phone.state == "ready"
    expect(phone.page.locator("#learned")).to_have_text("0")
    phone.inject(swaying_bed(1, rest_s=20))
    expect(phone.page.locator("#learned")).not_to_have_text("0")
    phone.check_accessibility()
    phone.page.click("#finish-lesson")
    sees(phone, "examples to “My motion”")
    phone.check_accessibility()
    assert "siren" not in phone.sounds()

    phone.settle()  # it was armed before the lesson, so it is again
    assert not alarms_on(phone, swaying_bed(2))
    switch(phone, "In use", False)
    assert alarms_on(phone, swaying_bed(2))
    switch(phone, "In use", True)

    phone.reload()
    phone.arm()
    assert not alarms_on(phone, swaying_bed(3))
    phone.goto("/sets")
    link(phone, "My motion").click()
    expect(phone.page.locator("#lessons")).to_contain_text("Partner turning over")
    button(phone, "Undo").click()
    expect(phone.page.locator("#counts")).to_have_text("Examples: 0 normal, 0 earthquake")
    assert alarms_on(phone, swaying_bed(3))


def test_a_forgotten_lesson_ends_by_itself_and_the_phone_guards_again(phone):
    phone.arm()
    assert not alarms_on(phone, washer())
    start_lesson(phone, "Train earthquake")
    phone.inject(washer())
    phone.rest(100)
    sees(phone, "The alarm comes back on by itself in 0:")
    phone.rest(60)
    expect(phone.page.get_by_role("dialog")).to_have_count(0)
    phone.settle()
    assert "notice" in phone.sounds()
    assert any("Training is over" in words for words in phone.spoken())
    sees(phone, "examples to “My motion”")
    assert alarms_on(phone, washer())

    start_lesson(phone, "Train normal motion")
    phone.inject(synthetic.earthquake())
    phone.page.click("#discard-lesson")
    phone.settle()
    expect(phone.page.locator("#sets")).to_contain_text("Examples: 0 normal")
