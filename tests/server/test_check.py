"""`quakewake operator check`, against a server behind a real nginx that is set up well or badly."""

import os
import shutil
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from quakewake.cli import main
from quakewake.cli.operator import check
from quakewake.server.hosting import passing_disk
from quakewake.server.lan.certificates import CertificateFiles, issue
from tests.requirements import require
from tests.servers import OPERATOR_TOKEN, Process, Server, free_port

pytestmark = pytest.mark.slow
GOOD = {
    "Host": "$http_host",
    "Upgrade": "$http_upgrade",
    "Connection": "$http_connection",
    # As Azure writes it, for a visitor from afar.
    "X-Forwarded-For": '"$http_x_forwarded_for, 192.0.2.1:$remote_port"',
    "X-Forwarded-Proto": "$scheme",
}
FLY = {"X-Forwarded-For": '"192.0.2.1, 198.51.100.7"', "Fly-Client-IP": "192.0.2.1"}
PROXIES = {
    "good": ({}, None),
    "no upgrade": ({"Upgrade": '""'}, "WebSocket     none opens"),
    "its own host": ({"Host": "backend"}, "pass the Host header on"),
    "no address": ({"X-Forwarded-For": '""'}, "have the proxy send X-Forwarded-For"),
    "no scheme": ({"X-Forwarded-Proto": '""'}, "send X-Forwarded-Proto"),
    "fly": (FLY, "set QUAKEWAKE_CLIENT_HEADER=Fly-Client-IP"),
    "a cdn": ({"X-Forwarded-For": FLY["X-Forwarded-For"]}, "to be 198.51.100.7: add that proxy"),
    "credulous": ({"X-Forwarded-For": '"192.0.2.1, $claim"'}, "a client can choose its address"),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    nginx = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    require(nginx, "this test needs nginx")
    folder = tmp_path_factory.mktemp("check")
    issue(files := CertificateFiles.under(folder), ["127.0.0.1"])
    (folder / "page").mkdir()
    for name in ("index.html", "sw.js"):
        (folder / "page" / name).write_text(name)
    settings = {
        "QUAKEWAKE_TRUSTED_PROXIES": "loopback",
        "QUAKEWAKE_SITE_DIR": folder / "page",
        "QUAKEWAKE_PUSH_CONTACT": "mailto:ann@quakes.gr",
    }
    with Server(folder / "data", settings) as server:
        proxy = Process(folder / "nginx.log")
        ports = {name: free_port() for name in PROXIES} | {"good": proxy.port}
        blocks = [
            f"server {{ listen 127.0.0.1:{ports[name]} ssl; location / {{ proxy_pass {server.url};"
            + "".join(f"proxy_set_header {key} {value};" for key, value in (GOOD | changes).items())
            + "} }"
            for name, (changes, _) in PROXIES.items()
        ]
        scratch = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        (folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid pid; events {} http { access_log off;"
            + "".join(f"{name}_temp_path {name};" for name in scratch)
            + 'map $http_x_forwarded_for $claim { "" 127.0.0.1; default $http_x_forwarded_for; }'
            + f"ssl_certificate {files.server}; ssl_certificate_key {files.server_key};"
            + f"proxy_http_version 1.1; {''.join(blocks)} }}"
        )
        try:
            proxy.launch(
                [nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"], proxy._listening
            )
            yield SimpleNamespace(ports=ports, trust={"REQUESTS_CA_BUNDLE": str(files.authority)})
        finally:
            proxy.kill()


def run(site, proxy, *options, trusting=True):
    url = f"https://127.0.0.1:{site.ports[proxy]}"
    env = {"QUAKEWAKE_OPERATOR_TOKEN": None, **(site.trust if trusting else {})}
    return CliRunner().invoke(main, ["operator", "check", "--url", url, *options], env=env)


@pytest.mark.parametrize("proxy", PROXIES)
def test_each_fault_of_a_proxy_is_named_and_nothing_else(site, proxy):
    result = run(site, proxy, "--token", OPERATOR_TOKEN)
    lines = result.output.splitlines()
    changes = [line for line in lines if line.startswith("CHANGE") and "Disk" not in line]
    if advice := PROXIES[proxy][1]:
        assert [advice in line for line in changes] == [True], result.output
        assert result.exit_code == 1
    else:
        assert changes == []
        assert "it sees this computer as 192.0.2.1" in result.output


def test_a_visitor_checks_what_is_public(site, tmp_path, monkeypatch):
    result = run(site, "good", "--data-dir", tmp_path)
    assert (result.exit_code, "give --token" in result.output) == (0, True)
    assert "phones would warn" in run(site, "good", "--data-dir", tmp_path, trusting=False).output
    monkeypatch.setattr(check, "time", SimpleNamespace(time=lambda: time.time() - 300))
    assert "s ahead of this computer's" in run(site, "good", "--data-dir", tmp_path).output


def test_an_unprepared_server_is_told_its_proxy_its_contact_and_its_disk(make_app):
    app = make_app(DYNO="web.1")
    headers = {"Authorization": f"Bearer {OPERATOR_TOKEN}", "X-Forwarded-For": "192.0.2.1"}
    seen = app.test_client().get("/api/v1/operator/hosting", headers=headers).json
    url = "http://quakes.example.org"
    findings = [check.judge_address(url, seen, fooled=False), *check._housing(url, seen)]
    assert {finding.verdict for finding in (*findings, check._https(url))} == {"CHANGE"}
    advice = ("127.0.0.1, to QUAKEWAKE_TRUSTED_PROXIES", "QUAKEWAKE_PUSH_CONTACT", "Heroku's own")
    assert all(text in finding.text for text, finding in zip(advice, findings, strict=True))


def test_only_a_volume_outlasts_a_container(monkeypatch):
    mounts = {"/": "overlay", "/data": "ext4", "/data/ram": "tmpfs"}
    listed = [SimpleNamespace(mountpoint=place, fstype=kind) for place, kind in mounts.items()]
    monkeypatch.setattr("psutil.disk_partitions", lambda all: listed)
    places = [passing_disk(Path(name, "a.sqlite")) for name in ("/database", "/data", "/data/ram")]
    assert places == ["a container's own disk", None, "memory"]
