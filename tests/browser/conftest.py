"""The built page, served under its production policy to real Chromium."""

import fcntl
import os
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.phone import CONTEXT, TIMEOUT_MS, Phone, chromium_path
from tests.requirements import ROOT, require
from tests.servers import Server

# Optimising Python's interpreter anew for each short test costs more than it saves.
FLAGS = ["--js-flags=--no-wasm-tier-up --no-wasm-dynamic-tiering", "--disable-gpu"]

expect.set_options(timeout=TIMEOUT_MS)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """`$QUAKEWAKE_SITE_DIR`, or a build that the workers of one run share."""
    if given := os.environ.get("QUAKEWAKE_SITE_DIR"):
        return Path(given)
    run = tmp_path_factory.getbasetemp()
    run = run.parent if "PYTEST_XDIST_WORKER" in os.environ else run
    with (run / "site.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (run / "site").is_dir():
            build = [sys.executable, ROOT / "web" / "build_site.py", run / "site", "--quick"]
            subprocess.run(build, check=True)
    return run / "site"


@pytest.fixture(scope="session")
def server(site, tmp_path_factory):
    settings = {"QUAKEWAKE_SITE_DIR": site, "QUAKEWAKE_TRUST_LOOPBACK": "1"}
    with Server(tmp_path_factory.mktemp("page") / "data", settings) as running:
        yield running


@pytest.fixture(scope="package")
def playwright():
    """Not for the session: while it runs, no other test could start an event loop."""
    with sync_playwright() as driver:
        yield driver


@pytest.fixture(scope="package")
def chromium(playwright):
    require(chromium_path(), "this test needs Chromium (the package `chromium`)")
    with playwright.chromium.launch(executable_path=chromium_path(), args=FLAGS) as browser:
        yield browser


@pytest.fixture
def open_phone(request, chromium):
    """A page error or a breach of the Content-Security-Policy fails the test."""
    phones = []

    def open_one(url=None, route="", motion="injected", init_script=None, wait=True, **options):
        url = url or request.getfixturevalue("server").url
        context = chromium.new_context(**CONTEXT | {"service_workers": "block"} | options)
        phones.append(phone := Phone(context, motion, init_script))
        phone.page.goto(f"{url}#{route}" if route else url)
        if wait:
            phone.wait_state("ready")
        return phone

    yield open_one
    for phone in phones:
        phone.context.close()
    assert not [problem for phone in phones for problem in phone.problems]


@pytest.fixture
def phone(open_phone):
    return open_phone()
