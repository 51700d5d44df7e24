"""Villages of phones on real sockets, and the shaking that they report."""

import time
from contextlib import suppress

from quakewake.geography import LocalFrame
from quakewake.network.phones.client import Phone

# Kilometres east and north of a village's centre.
HOUSES = ((0, 0), (2, 0.5), (-1.5, 1.5), (0.5, -2), (-1.5, -1.5))


def place(centre, east_km, north_km=0.0):
    lat, lon = LocalFrame(*centre).to_degrees(east_km, north_km)
    return float(lat), float(lon)


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def shake(phones, pga_ms2=2.0):
    onset = time.time() - 0.5
    for phone in phones:
        assert phone.trigger(onset, pga_ms2) == {"ok": True}
    return onset


def alerts_of(phone):
    """Every alert that the server has sent this phone so far."""
    with suppress(ConnectionError):
        phone.ask("clock", {})
    return list(phone.inbox["alert"])


def first_alert(phone, timeout_s=60):
    """Waits for an alert, and leaves it in the inbox."""
    alert = phone.receive("alert", timeout_s)
    assert alert, "no alert came"
    phone.inbox["alert"].appendleft(alert)
    return alert


def drill(server, centre, magnitude=6.0):
    body = {"lat": centre[0], "lon": centre[1], "magnitude": magnitude}
    response = server.post("/api/v1/operator/drills", json=body, headers=server.operator)
    assert response.status_code == 201, response.text
    return response.json()


class Phones:
    """Makes phones, and closes them all at the end of a test."""

    def __init__(self):
        self._made = []

    def at(self, server, where, steady=True, token=None):
        phone = self.keep(Phone(server.url, token) if token else Phone.join(server.url))
        assert phone.status(*where, steady)["ok"]
        return phone

    def village(self, servers, centre):
        return [
            self.at(servers[number % len(servers)], place(centre, *house))
            for number, house in enumerate(HOUSES)
        ]

    def keep(self, phone):
        self._made.append(phone)
        return phone

    def poll(self):
        """Answer the servers' pings during a long wait."""
        for phone in self._made:
            with suppress(OSError):
                phone.poll()

    def close(self):
        for phone in self._made:
            phone.close()
