"""Ways the page reaches a phone, and is replaced on it."""

import functools
import os
import shutil
import subprocess
import sys
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.browser.phone import CONTEXT, Phone, chromium_path


class PlainHost(SimpleHTTPRequestHandler):
    """Like a static host that sets no headers and does not know WebAssembly's type."""

    extensions_map = {".wasm": "application/octet-stream"}  # noqa: RUF012

    def log_message(self, *_):
        pass


@pytest.fixture
def static_host(tmp_path):
    handler = functools.partial(PlainHost, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        yield host
        host.shutdown()


def is_offline(phone, state):
    expect(phone.page.locator("#offline")).to_have_attribute("data-offline", state)


def test_an_export_works_under_a_sub_path_and_offline(site, static_host, tmp_path, open_phone):
    export = [sys.executable, "-m", "quakewake", "export-site", tmp_path / "some" / "where"]
    subprocess.run(export, check=True, env=os.environ | {"QUAKEWAKE_SITE_DIR": str(site)})
    url = f"http://127.0.0.1:{static_host.server_port}/some/where/"
    phone = open_phone(url, service_workers="allow")
    is_offline(phone, "ready")
    expect(phone.page.locator("a[href='#/portal']")).to_have_count(0)
    static_host.shutdown()
    static_host.server_close()
    phone.reload()
    phone.arm()
    phone.quake()
    phone.wait_sound("siren")


def test_it_arms_past_a_certificate_warning_with_no_service_worker(start_server, site, open_phone):
    server = start_server("--lan", QUAKEWAKE_SITE_DIR=site)
    phone = open_phone("about:blank", wait=False, service_workers="allow")
    with pytest.raises(Exception, match="ERR_CERT_AUTHORITY_INVALID"):
        phone.page.goto(server.url)
    phone.page.click("#details-button")
    phone.page.click("#proceed-link")
    phone.wait_state("ready")
    is_offline(phone, "unavailable")
    phone.arm()
    phone.quake()
    phone.wait_sound("siren")


def test_an_update_waits_until_no_tab_is_armed(start_server, site, tmp_path, open_phone):
    copy = shutil.copytree(site, tmp_path / "site", ignore=shutil.ignore_patterns("sw.js.*"))
    server = start_server(QUAKEWAKE_SITE_DIR=copy)
    phone = open_phone(server.url, service_workers="allow")
    is_offline(phone, "ready")
    phone.arm()
    phone.page.evaluate("window.sameLoad = true")
    with (copy / "sw.js").open("a") as worker:
        worker.write("\n// a new release\n")
    phone.page.evaluate("navigator.serviceWorker.ready.then(found => found.update()).then(() => 0)")
    is_waiting = "navigator.serviceWorker.ready.then(found => Boolean(found.waiting))"
    phone.wait_for(is_waiting)

    other_tab = phone.context.new_page()
    other_tab.goto(server.url)
    other_tab.click("#update")
    other_tab.wait_for_timeout(1500)
    other_tab.close()
    assert phone.page.evaluate(is_waiting)
    assert phone.page.evaluate("sameLoad")
    phone.wait_state("armed")

    phone.disarm()
    with phone.page.expect_navigation():
        phone.page.click("#update")
    phone.wait_state("ready")
    assert not phone.page.evaluate(is_waiting)


def test_it_is_installable_and_arming_restores_an_evicted_cache(
    playwright, chromium, server, tmp_path
):
    # Nothing is installable in the private windows that other tests use.
    with playwright.chromium.launch_persistent_context(
        tmp_path, executable_path=chromium_path(), **CONTEXT
    ) as context:
        phone = Phone(context)
        phone.page.goto(server.url)
        is_offline(phone, "ready")
        session = context.new_cdp_session(phone.page)
        assert session.send("Page.getInstallabilityErrors") == {"installabilityErrors": []}

        phone.page.evaluate(
            "caches.keys().then(all => Promise.all(all.map(one => caches.delete(one))))"
        )
        phone.arm()
        phone.wait_for("caches.match('index.html', { ignoreSearch: true }).then(Boolean)")


def test_the_licences_of_what_is_shipped_are_served(server):
    licences = server.get("/third-party-licences.txt").text
    for name in ("Pyodide", "CPython", "preact ", "uplot ", "leaflet ", "workbox-", "world-atlas "):
        assert name in licences
