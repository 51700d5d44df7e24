"""The detector's worker: what it compiles on WebKit, and how it says that it cannot go on."""

import pytest

from tests.browser.alarm.test_faults import calls_for_help, shows
from tests.browser.alarm.test_fitness import IPAD

# Lies under the worker's own guards, and notes every module that reaches the engine as bytes.
NOTE_MODULES = """
self.modules = [];
const note = bytes => bytes.byteLength && modules.push(new Uint8Array(bytes.buffer ?? bytes));
for (const name of ["compile", "instantiate", "validate", "Module"]) {
  WebAssembly[name] = new Proxy(WebAssembly[name], {
    apply: (real, self, given) => (note(given[0]), Reflect.apply(real, self, given)),
    construct: (real, given) => (note(given[0]), new real(...given)),
  });
}
"""
NOTE_WAITS = """
const realTimeout = setTimeout;
window.waits = [];
window.setTimeout = (run, ms, ...rest) => {
  const timer = realTimeout(run, ms, ...rest);
  if (ms > 10000) waits.push({ run, ms });
  return timer;
};
"""
CODE_SECTION = 10


def sections(module):
    at = 8
    while at < len(module):
        yield module[at]
        size = shift = 0
        while True:
            at += 1
            size, shift = size | (module[at] & 127) << shift, shift + 7
            if module[at] < 128:
                break
        at += 1 + size


@pytest.mark.parametrize(
    ("agent", "helpers"),
    [(IPAD % "Version/18.3 Safari/605.1.15", 0), (None, 2)],
    ids=["iPad", "own"],
)
def test_on_webkit_pyodide_compiles_no_helper_of_its_own(open_phone, server, site, agent, helpers):
    """If an upgrade fails this, read what it compiles: wasm-gc must stay off on WebKit."""
    phone = open_phone("about:blank", wait=False, user_agent=agent)
    [script] = site.glob("assets/python-worker-*.js")
    spied = f"{{{NOTE_MODULES}}}{script.read_text()}"
    phone.context.route(
        f"**/{script.name}", lambda route: route.fulfill(body=spied, content_type="text/javascript")
    )
    phone.page.goto(server.url)
    phone.arm()
    phone.quake()
    phone.wait_sound("siren")

    [worker] = phone.page.workers
    modules = map(bytes, worker.evaluate("modules.map(bytes => [...bytes])"))
    [core] = (bundle.read_bytes() for bundle in site.glob("core-*/core.bin"))
    with_code = [module for module in modules if CODE_SECTION in sections(module)]
    assert len([module for module in with_code if module not in core]) == helpers


def test_a_worker_that_crashes_again_and_again_ends_in_a_fault(armed):
    for crashes in range(1, 4):
        armed.settle()
        armed.page.evaluate("ears.workers.at(-1).dispatchEvent(new ErrorEvent('error'))")
        armed.wait_for(f"ears.workers.length > {crashes}")
    shows(armed, "crashing", "Do not rely on it")
    calls_for_help(armed)
    armed.quake(pga_ms2=3)
    armed.page.click("#stop")
    shows(armed, "crashing", "Do not rely on it")
    armed.page.click("#retry")
    armed.settle()


def test_the_end_of_a_test_or_drill_loses_no_earthquake_that_is_yet_to_be_heard(armed):
    armed.rest(20)
    armed.goto("/more")
    armed.page.evaluate("ears.workers.at(-1).terminate()")
    armed.page.click("#test")
    armed.quake()
    armed.page.evaluate("document.querySelector('.pretend #stop')?.click()")
    armed.wait_for("document.querySelector('.alarm.real') !== null")


@pytest.mark.parametrize("name", ["pyodide.asm.wasm", "pyodide.asm.js", "python-worker*"])
def test_a_stalled_download_says_so_within_30_s(open_phone, server, name):
    phone = open_phone("about:blank", wait=False, init_script=NOTE_WAITS)
    held = []
    phone.context.route(f"**/{name}", lambda route: held.append(route))
    phone.page.goto(server.url, wait_until="commit")
    phone.wait_for("window.waits?.length")
    phone.page.wait_for_timeout(1000)
    phone.wait_for("waits.at(-1).ms < 30000 && (waits.at(-1).run(), true)")
    shows(phone, "download", "Check the connection")
    assert "stalled" in phone.page.inner_text("code")
    phone.context.unroute(f"**/{name}")
    phone.page.evaluate("document.querySelector('#retry')?.click()")
    phone.wait_state("ready")
