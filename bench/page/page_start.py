"""Opening the saved page until `ready`, against stock Pyodide starting alone from the cache."""

from __future__ import annotations

from statistics import median

from playwright.sync_api import Page

from bench import ROOT
from bench.page.browser import new_phone, open_saved, served_page

ROUNDS = 7
STOCK = "stock-1.0.0"  # the server lets browsers keep a folder with a version in its name
_STOCK_FILES = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip")
_STOCK_PAGE = {
    "index.html": b'<!doctype html><body><script type="module" src="page.js"></script>',
    "page.js": b"""new Worker("worker.js", { type: "module" }).onmessage = () =>
        (document.body.dataset.state = "ready");""",
    "worker.js": b'await (await import("./pyodide.mjs")).loadPyodide(); postMessage(0)',
}
_NOTE_READY = """
new MutationObserver(() => {
  if (document.body.dataset.state === "ready") window.readyMs ??= performance.now();
}).observe(document, { subtree: true, attributeFilter: ["data-state"] });
"""


def seconds_to_ready(page: Page, url: str) -> float:
    page.goto("about:blank")
    page.goto(url)
    page.wait_for_selector("body[data-state=ready]", state="attached")
    return float(page.evaluate("readyMs")) / 1000


def main() -> None:
    def stock_file(name: str) -> bytes:
        return (ROOT / "web" / "node_modules" / "pyodide" / name).read_bytes()

    files = _STOCK_PAGE | {name: stock_file(name) for name in (*_STOCK_FILES, "pyodide-lock.json")}
    with (
        served_page({f"{STOCK}/{name}": data for name, data in files.items()}) as port,
        new_phone() as page,
    ):
        page.add_init_script(_NOTE_READY)
        # Under another name, so that QuakeWake's service worker does not stand in its way.
        urls = f"http://127.0.0.1:{port}/", f"http://localhost:{port}/{STOCK}/index.html"
        open_saved(page, port)
        seconds_to_ready(page, urls[1])
        rounds = [[seconds_to_ready(page, url) for url in urls] for _ in range(ROUNDS)]
    ours_s, stock_s = map(median, zip(*rounds, strict=True))
    print(f"saved page until ready: {ours_s:.2f} s; stock Pyodide alone: {stock_s:.2f} s")
    print(f"ratio of the medians of {ROUNDS}: {ours_s / stock_s:.2f}")


if __name__ == "__main__":
    main()
