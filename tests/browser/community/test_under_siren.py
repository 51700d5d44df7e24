"""A phone that is sounding goes on serving its network: the real detector and the real server."""

import json

from quakewake_core.synthetic import earthquake
from tests.browser.community.members import HOME, join, until
from tests.network.phones import drill


def test_a_sounding_phone_stays_counted_and_reports_strong_shaking(open_phone, own_server):
    server = own_server()
    phone = join(open_phone(server.url))

    def logged(kind):
        lines = server.get("/api/v1/operator/log", headers=server.operator).text.splitlines()
        return [message for message in map(json.loads, lines) if message["type"] == kind]

    phone.arm()
    until(phone, lambda: any(status["steady"] for status in logged("status")))
    before = len(logged("status"))
    drill(server, HOME, magnitude=8)
    phone.wait_sound("siren")
    assert logged("trigger") == []

    phone.play(earthquake(3.0, rest_s=0))
    until(phone, lambda: len(logged("trigger")) >= 2)
    peaks = [trigger["pga_ms2"] for trigger in logged("trigger")]
    assert peaks[-1] > peaks[0]
    assert all(status["steady"] for status in logged("status")[before:])
    assert "siren" in phone.playing()
