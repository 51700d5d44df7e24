"""How push and webhooks travel: over TLS, on kept connections, and away from the event loop."""

import json
import time
from base64 import urlsafe_b64decode
from email.utils import formatdate

import gevent
import pytest

from quakewake.foundation.outbound import Outbound
from quakewake.foundation.settings import StartupError
from quakewake.network import network_of
from quakewake.network.delivery.web_push import Subscription
from quakewake.network.settings import NetworkSettings
from quakewake.server.lan.certificates import CertificateFiles, issue
from tests.network.outside import Browser, add_webhook
from tests.network.phones import drill
from tests.servers import OPERATOR, wait_until

CENTRE = (40.0, 20.0)


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    files = CertificateFiles.under(tmp_path_factory.mktemp("tls"))
    issue(files, ["127.0.0.1"])
    return files


def claims_of(request):
    return json.loads(urlsafe_b64decode(request.headers["Authorization"].split(".")[1] + "=="))


def test_pushes_share_tls_connections_and_a_token_and_outlive_their_process(
    start, new_service, certificates
):
    service, contact = new_service(certificates), "https://quakes.example.org/contact"
    server = start(
        QUAKEWAKE_PUSH_ORIGINS=service.url,
        QUAKEWAKE_PUSH_CONTACT=contact,
        REQUESTS_CA_BUNDLE=certificates.authority,
    )
    browsers = [Browser(service, name).subscribe(server, CENTRE) for name in range(3)]
    add_webhook(server, service.url + "/hook")

    def drill_is_delivered(times):
        drill(server, CENTRE)
        wait_until(
            lambda: server.metric("quakewake_deliveries_total", outcome="delivered") >= times
        )

    for round_ in (1, 2, 3):
        drill_is_delivered(4 * round_)
    pushes = [request for browser in browsers for request in browser.requests()]
    assert len(pushes) == 9
    assert len({request.port for request in pushes}) <= 3
    assert len({request.port for request in service.to("/hook")}) == 1
    assert len({request.headers["Authorization"] for request in pushes}) == 1
    assert claims_of(pushes[0])["sub"] == contact

    (sender,) = server.workers()[0].children()
    sender.kill()
    drill_is_delivered(16)
    assert [len(browser.messages()) for browser in browsers] == [4] * 3

    service.answer = lambda request: (403, {}, b'{"reason":"BadJwtToken"}')
    drill(server, CENTRE)
    wait_until(lambda: server.metric("quakewake_deliveries_total", outcome="refused") == 4)
    (line,) = [
        line for line in server.log().splitlines() if "push service" in line and "403" in line
    ]
    assert "BadJwtToken" in line
    assert "QUAKEWAKE_PUSH_CONTACT" in line


def test_any_message_goes_to_a_subscription_and_to_the_webhooks(app, new_service):
    service, network, gone = new_service(), network_of(app), []
    here, left = Browser(service, "here"), Browser(service, "left")
    service.answer = lambda request: (410 if request.path == "/left" else 201, {}, b"")
    hook = {"url": service.url + "/hook"}
    app.test_client().post("/api/v1/operator/webhooks", json=hook, headers=OPERATOR)

    for browser in (here, left):
        subscription = Subscription(
            browser.subscription["endpoint"], **browser.subscription["keys"]
        )
        network.web_push.send(subscription, {"title": "地震"}, lambda b=browser: gone.append(b), 90)
    network.webhooks.post_all("note-1", b'{"a": 1}')

    wait_until(lambda: gevent.sleep(0.01) or (gone and len(service.requests) == 3))
    assert (here.messages(), gone) == ([{"title": "地震"}], [left])
    assert here.requests()[0].headers["TTL"] == "90"
    (posted,) = service.to("/hook")
    assert (posted.headers["QuakeWake-Delivery"], posted.body) == ("note-1", b'{"a": 1}')


def test_an_unknown_certificate_is_refused(new_service, certificates):
    service = new_service(certificates)
    reply = Outbound().post(service.url, b"", {})
    assert (reply.status, reply.reason, service.requests) == (0, "SSLError", [])


@pytest.mark.parametrize(
    ("pause", "seconds"), [("7", 7), (120, 120), (-120, 0), ("soon", 0), ("Thu, 99 Foo 1e9", 0)]
)
def test_retry_after_is_seconds_or_a_date(new_service, pause, seconds):
    def answer(_request):
        text = pause if isinstance(pause, str) else formatdate(time.time() + pause, usegmt=True)
        return 429, {"Retry-After": text}, b""

    service = new_service()
    service.answer = answer
    assert Outbound().post(service.url, b"", {}).retry_after_s == pytest.approx(seconds, abs=3)


def test_a_proxy_comes_from_the_environment_and_the_system_is_never_asked(new_service, monkeypatch):
    proxy, service = new_service(), new_service()
    for name in ("getproxies", "proxy_bypass"):
        monkeypatch.delattr(f"urllib.request.{name}")
    monkeypatch.setenv("http_proxy", proxy.url)
    monkeypatch.setenv("no_proxy", "")
    Outbound().post(service.url + "/far", b"", {})
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    Outbound().post(service.url.replace("//", "//ann:p%40ss@") + "/near", b"", {})
    monkeypatch.setenv("no_proxy", "example.org, 127.0.0.0/8")
    Outbound().post(service.url + "/in-range", b"", {})
    assert [request.path for request in proxy.requests] == [service.url + "/far"]
    assert service.to("/near")[0].headers["Authorization"] == "Basic YW5uOnBAc3M="


@pytest.mark.parametrize("contact", ["mailto:a@pi.local", "https://localhost", "https://10.0.0.1"])
def test_a_private_contact_which_apple_would_refuse_is_replaced(make_app, caplog, contact):
    app = make_app(QUAKEWAKE_PUSH_CONTACT=contact, QUAKEWAKE_PUBLIC_URL="https://quakes.gr")
    assert network_of(app).web_push.contact == "https://quakes.gr"
    assert "QUAKEWAKE_PUSH_CONTACT" in caplog.text


@pytest.mark.parametrize("contact", ["mailto:a@b.invalid", "a@b.org"])
def test_a_contact_that_is_none_stops_the_start(contact):
    with pytest.raises(StartupError, match="QUAKEWAKE_PUSH_CONTACT"):
        NetworkSettings.from_environment({"QUAKEWAKE_PUSH_CONTACT": contact})


def test_the_browsers_push_hosts_are_known_and_no_others(make_app):
    origin_of = network_of(make_app()).web_push.origin_of
    for host in ("fcm.googleapis.com", "jmt17.google.com", "web.push.apple.com"):
        assert origin_of(f"https://{host}/send/x") == f"https://{host}"
    for host in ("jmt17.google.com.example.org", "jmt17.google.com:8443", "google.com"):
        assert origin_of(f"https://{host}/send/x") is None
