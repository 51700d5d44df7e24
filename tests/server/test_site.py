"""How the page is served and exported, shown on a small stand-in for it."""

import gzip

import pytest
from click.testing import CliRunner

from quakewake.cli import main

PAGE = '<!doctype html><html><head>\n<meta charset="utf-8" /><script src="./a.js"></script></head>'


@pytest.fixture
def site(tmp_path):
    site = tmp_path / "site"
    for name in ("sw.js", "assets/a-Bx9.js", "pyodide-314.0.8/p.wasm", "app.webmanifest"):
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_text(name)
    (site / "index.html").write_text(PAGE)
    (site / "index.html.gz").write_bytes(gzip.compress(PAGE.encode()))
    (site / "index.html.br").write_bytes(b"brotli")
    (tmp_path / "private.txt").write_text("private")
    return site


@pytest.fixture
def client(make_app, site):
    return make_app(QUAKEWAKE_SITE_DIR=site).test_client()


def test_the_best_accepted_encoding_is_sent_with_the_plain_type(client):
    tags = set()
    for accepted, encoding in (("gzip, br", "br"), ("gzip, br;q=0", "gzip"), ("", None)):
        with client.get("/", headers={"Accept-Encoding": accepted}) as response:
            assert (response.content_encoding, response.mimetype) == (encoding, "text/html")
            assert "Accept-Encoding" in response.vary
            tags.add(response.headers["ETag"])
            body = response.text if encoding is None else None
    assert (body, len(tags)) == (PAGE, 3)
    with client.get("/", headers={"If-None-Match": response.headers["ETag"]}) as again:
        assert again.status_code == 304


def test_only_versioned_files_are_cached_for_good(client):
    for name, mimetype, immutable in (
        ("sw.js", "text/javascript", False),
        ("app.webmanifest", "application/manifest+json", False),
        ("assets/a-Bx9.js", "text/javascript", True),
        ("pyodide-314.0.8/p.wasm", "application/wasm", True),
    ):
        with client.get(f"/{name}") as response:
            assert (response.text, response.mimetype) == (name, mimetype)
            assert bool(response.cache_control.immutable) == immutable
            assert bool(response.cache_control.no_cache) != immutable


def test_the_policy_allows_no_inline_code_and_no_other_origin(client):
    with client.get("/") as response:
        directives = response.headers["Content-Security-Policy"].split("; ")
    assert {"default-src 'none'", "frame-ancestors 'none'"} <= set(directives)
    sources = {source for each in directives for source in each.split()[1:]}
    own = {"'self'", "ws://localhost", "wss://localhost", "data:", "blob:"}
    assert sources == own | {"'none'", "'wasm-unsafe-eval'"}


def test_nothing_outside_the_site_is_served(client):
    for path in (
        "/../private.txt",
        "/%2e%2e/private.txt",
        "/assets",
        "/a%00b",
        "/" + "x" * 999,
        "/trust",
    ):
        response = client.get(path)
        assert (response.status_code, list(response.json)) == (404, ["error"])
    assert client.put("/api/v1/sets").status_code == 405


def test_an_unbuilt_page_says_how_to_build_it(make_app, tmp_path):
    response = make_app(QUAKEWAKE_SITE_DIR=tmp_path / "none").test_client().get("/")
    assert (response.status_code, "make run" in response.json["error"]) == (503, True)


def test_an_export_carries_its_policy_and_spares_other_sites(site, tmp_path):
    def export(folder, *options):
        arguments = ["export-site", str(folder), *options]
        return CliRunner().invoke(main, arguments, env={"QUAKEWAKE_SITE_DIR": str(site)})

    target = tmp_path / "public" / "alarm"
    assert export(target).exit_code == export(target).exit_code == 0
    page = (target / "index.html").read_text()
    assert page.count("quakewake-static") == 1
    assert page.index("charset") < page.index("default-src 'none'") < page.index("<script")
    assert (target / "pyodide-314.0.8" / "p.wasm").is_file()
    assert not (target / "index.html.br").exists()

    (target / "index.html").write_text("my blog")
    assert "--force" in export(target).output
    assert (target / "index.html").read_text() == "my blog"
    assert export(target, "--force").exit_code == 0
    assert "inside" in export(site / "copy").output
