"""Never silently deaf: every fault has its words, and a sound once the owner may be asleep."""

import pytest
from playwright.sync_api import expect

from tests.servers import wait_until

NOTE_LOCKS = """
const request = WakeLock.prototype.request;
window.locks = [];
WakeLock.prototype.request = async function (kind) {
  if (window.savingPower) throw new DOMException("power saving", "NotAllowedError");
  return locks[locks.push(await request.call(this, kind)) - 1];
};
"""
# Every context, a new one too, stays as an interruption left it until `interrupted` is cleared.
INTERRUPTIBLE = """
for (const [name, stuck] of Object.entries(%s)) {
  const { get } = Object.getOwnPropertyDescriptor(BaseAudioContext.prototype, name);
  Object.defineProperty(BaseAudioContext.prototype, name, {
    get() { return window.interrupted ? stuck : get.call(this) },
  });
}
"""


def shows(phone, fault, advice):
    expect(phone.page.locator(f"#fault[data-fault={fault}]")).to_contain_text(advice)


def calls_for_help(phone):
    phone.wait_sound("trouble")
    assert "The earthquake alarm needs your attention." in phone.spoken()[-1]


def recovers(phone):
    phone.settle()
    phone.wait_for("ears.sounds.every(sound => !sound.playing)")
    phone.quake()
    phone.wait_state("alarm")
    phone.wait_sound("siren")


def test_denied_permission(open_phone):
    phone = open_phone(init_script="DeviceMotionEvent.requestPermission = async () => answer")
    phone.page.evaluate("window.answer = 'denied'")
    phone.page.click("#arm")
    shows(phone, "denied", "Allow motion sensors")
    calls_for_help(phone)
    phone.check_accessibility()
    phone.page.evaluate("window.answer = 'granted'")
    phone.page.click("#retry")
    recovers(phone)


def test_no_sensor(open_phone):
    phone = open_phone(init_script="sensor.running = false")
    phone.page.click("#arm")
    shows(phone, "noSensor", "Open this page on a phone")
    calls_for_help(phone)
    expect(phone.page.locator("#qr")).to_be_visible()


def test_a_computer_gives_null_values_and_is_shown_the_way_to_a_phone(open_phone):
    desktop = {"has_touch": False, "is_mobile": False, "viewport": {"width": 1280, "height": 800}}
    computer = open_phone(motion=None, **desktop)
    expect(computer.page.locator("#qr")).to_be_visible()
    computer.check_accessibility()
    computer.page.click("#arm")
    shows(computer, "noValues", "use a phone")
    computer.page.click("text=Try it here with a recording")
    expect(computer.page.locator("#simulate")).to_be_visible()
    assert computer.state == "ready"


def test_an_unanswered_permission_prompt(open_phone):
    ask = "DeviceMotionEvent.requestPermission = () => new Promise(done => window.answer = done)"
    phone = open_phone(init_script=ask)
    phone.page.click("#arm")
    shows(phone, "unanswered", "with Allow")
    calls_for_help(phone)
    phone.page.evaluate("answer('granted')")
    recovers(phone)


def test_an_insecure_address(open_phone):
    phone = open_phone()
    phone.page.evaluate("Object.defineProperty(window, 'isSecureContext', { value: false }) && 0")
    phone.page.click("#arm")
    shows(phone, "insecure", "https")


@pytest.mark.parametrize(
    ("fault", "setting", "broken", "advice"),
    [
        ("stopped", "running", False, "Keep this page in front"),
        ("noValues", "empty", True, "restart the browser"),
        ("slow", "periodMs", 400, "Turn off battery saving"),
    ],
)
def test_a_sensor_that_fails_in_the_night(armed, fault, setting, broken, advice):
    sound = armed.page.evaluate(f"sensor.{setting}")
    armed.page.evaluate(f"value => {{ sensor.{setting} = value }}", broken)
    shows(armed, fault, advice)
    assert armed.state == "fault"
    calls_for_help(armed)
    armed.page.evaluate(f"value => {{ sensor.{setting} = value }}", sound)
    recovers(armed)


def test_the_browsers_own_sensor_is_refused_lost_and_found_again_with_no_tap(open_phone):
    phone = open_phone(motion="emulated", permissions=["screen-wake-lock"])
    phone.page.click("#arm")
    expect(phone.page.locator("#fault")).to_contain_text("motion sensors in this site's settings")
    phone.context.grant_permissions(["accelerometer", "gyroscope"])
    phone.page.evaluate("document.querySelector('#retry')?.click()")
    phone.wait_state("armed")
    phone.emulated.unplug()
    phone.wait_state("fault")
    calls_for_help(phone)
    phone.emulated.plug_in()
    phone.wait_state("armed")


def test_a_hidden_page_and_silencing_only_the_present_fault(armed):
    armed.set_hidden(True)
    shows(armed, "hidden", "Come back to this page")
    calls_for_help(armed)
    armed.page.click("#silence")
    armed.wait_for("ears.sounds.every(sound => !sound.playing)")
    assert armed.state == "fault"
    armed.set_hidden(False)
    armed.wait_state("armed")
    armed.set_hidden(True)
    calls_for_help(armed)
    armed.set_hidden(False)
    recovers(armed)


def test_locking_the_phone_right_after_the_tap_sounds_too(open_phone):
    phone = open_phone(init_script="sensor.running = false")
    phone.page.click("#arm")
    phone.set_hidden(True)
    shows(phone, "hidden", "Come back to this page")
    calls_for_help(phone)


def test_a_lost_wake_lock_is_taken_again_or_reported_and_still_alarms(open_phone):
    phone = open_phone(init_script=NOTE_LOCKS)
    phone.arm()
    phone.page.evaluate("locks[0].release()")
    phone.wait_for("locks.length === 2")
    assert (phone.state, phone.sounds()) == ("armed", [])

    phone.page.evaluate("window.savingPower = true; locks[1].release()")
    shows(phone, "wakeLock", "turn off battery saving")
    calls_for_help(phone)
    phone.quake()
    phone.wait_sound("siren")
    phone.page.click("#stop")
    phone.page.click("#waive")
    phone.wait_state("armed")
    expect(phone.page.get_by_text("The screen cannot be kept on")).to_be_visible()


def test_a_wake_lock_refused_at_arming_is_shown_and_chimed(open_phone):
    phone = open_phone(permissions=["accelerometer", "gyroscope"])
    phone.arm()
    expect(phone.page.get_by_text("The screen cannot be kept on")).to_be_visible()
    phone.wait_for("ears.sounds.some(sound => sound.name === 'notice')")


@pytest.mark.parametrize("stuck", ["{state: 'suspended'}", "{currentTime: 1}"])
def test_suspended_or_frozen_audio_falls_back_and_is_rebuilt(open_phone, stuck):
    phone = open_phone(init_script=INTERRUPTIBLE % stuck)
    phone.arm()
    phone.page.evaluate("window.interrupted = true")
    shows(phone, "audio", "test the siren")
    phone.wait_for("ears.sounds.some(sound => sound.element && sound.name === 'trouble')")
    phone.quake()
    phone.wait_for("ears.sounds.some(sound => sound.element && sound.name === 'siren')")
    phone.wait_for("ears.contexts.length > 1")
    phone.page.evaluate("window.interrupted = false")
    phone.page.click("#stop")
    phone.rest(20)
    recovers(phone)


def test_a_dead_worker_is_restarted_and_hears_what_it_missed(armed):
    held = []  # the restart waits for this file, so that the fault cannot pass unseen
    armed.context.route("**/core.bin", lambda route: held.append(route))
    armed.rest(20)
    armed.page.evaluate("ears.workers[0].terminate()")
    armed.quake(0.4)  # too light to be heard through the sounds that follow it
    shows(armed, "detector", "It is restarting")
    calls_for_help(armed)
    armed.page.evaluate("ears.voice.dispatchEvent(new Event('start'))")
    wait_until(lambda: armed.page.wait_for_timeout(20) or held)[0].continue_()
    armed.wait_state("alarm")
    armed.page.click("#stop")
    armed.rest(20)
    recovers(armed)


@pytest.mark.parametrize("name", ["pyodide.asm.wasm", "stdlib.bin", "core.bin", "python-worker*"])
def test_a_failed_download(open_phone, server, name):
    phone = open_phone("about:blank", wait=False)
    phone.context.route(f"**/{name}", lambda route: route.abort())
    phone.page.goto(server.url)
    shows(phone, "download", "Check the connection")
    assert phone.state == "fault"
    phone.context.unroute(f"**/{name}")
    phone.page.evaluate("document.querySelector('#retry')?.click()")
    phone.wait_state("ready")


def test_a_browser_without_webassembly(open_phone):
    phone = open_phone(init_script="delete window.WebAssembly", wait=False)
    shows(phone, "unsupported", "Lockdown Mode")
