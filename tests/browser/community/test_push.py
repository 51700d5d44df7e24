import json
import re
import time

from playwright.sync_api import expect

from tests.browser.community.members import HOME, join, see, switch, tap, until
from tests.network.outside import Browser, Service

# A real subscription would need the browser vendor's service; ours is on loopback.
SUBSCRIBE = """
PushManager.prototype.subscribe = async (options) => {
    window.pushOptions = options;
    return {toJSON: () => (SUBSCRIPTION)};
};
PushManager.prototype.getSubscription = async () => ({unsubscribe: () => window.ended = true});
"""


def test_a_push_goes_from_the_server_to_a_notification(open_phone, own_server):
    with Service() as service:
        server = own_server(
            QUAKEWAKE_PUSH_ORIGINS=service.url, QUAKEWAKE_PUSH_CONTACT="mailto:a@example.org"
        )
        browser = Browser(service, "phone")
        script = SUBSCRIBE.replace("SUBSCRIPTION", json.dumps(browser.subscription))
        phone = open_phone(server.url, init_script=script, service_workers="allow")
        phone.context.grant_permissions(["notifications"])
        phone.wait_for("navigator.serviceWorker.controller?.state === 'activated'")
        join(phone)
        see(phone, "Not an early warning")
        switch(phone, "Tell me when the app is closed")
        expect(phone.page.get_by_role("switch", name="Tell me")).to_be_enabled()
        key = server.get("/api/v1/network").json()["push_key"]
        assert phone.wait_for("window.pushOptions")["applicationServerKey"] == key

        phone.page.goto("about:blank")
        until(phone, lambda: server.get("/api/v1/network").json()["phones"] == 0)
        drill = {"lat": HOME[0] + 0.5, "lon": HOME[1], "magnitude": 5.0}
        server.post("/api/v1/operator/drills", json=drill, headers=server.operator)
        (message,) = until(phone, browser.messages)

    phone.page.goto(f"{server.url}#/community")
    devtools, registrations = phone.context.new_cdp_session(phone.page), []
    devtools.on(
        "ServiceWorker.workerRegistrationUpdated",
        lambda news: registrations.extend(news["registrations"]),
    )
    devtools.send("ServiceWorker.enable")
    target = {
        "origin": server.url,
        "registrationId": until(phone, lambda: registrations)[0]["registrationId"],
    }
    shown = """navigator.serviceWorker.ready.then(worker => worker.getNotifications())
        .then(all => all.map(each => [each.title, each.body]))"""
    for data, title in (
        (json.dumps(message), "DRILL: there is no earthquake"),
        ("garbled", "QuakeWake"),
    ):
        devtools.send("ServiceWorker.deliverPushMessage", target | {"data": data})
        until(phone, lambda title=title: title in dict(phone.page.evaluate(shown)))
    body = dict(phone.page.evaluate(shown))[message["title"]]
    assert abs(message["origin"] - time.time()) < 600
    hour, minute = re.match(r"(\d+):(\d\d)", body).groups()
    began = time.localtime(message["origin"])
    assert (int(hour) % 12, int(minute)) == (began.tm_hour % 12, began.tm_min)

    tap(phone, "Leave the network")
    phone.wait_for("window.ended")
