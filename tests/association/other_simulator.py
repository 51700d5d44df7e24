"""A second, plainer simulator, which shares no code or assumption with quakewake.simulation.

Positions are (km east, km north). Amplitudes follow Joyner and Boore's form.
"""

import math
import random

from quakewake.association import Associator, Status, Trigger

LAT, LON = 19.0, -99.0
KM = 111.195


def degrees(east, north):
    lat = LAT + north / KM
    return lat, LON + east / KM / math.cos(math.radians((LAT + lat) / 2))


def km_from(version, east, north):
    lat, lon = degrees(east, north)
    return KM * math.hypot(version.lat - lat, (version.lon - lon) * math.cos(math.radians(lat)))


class Network:
    def __init__(self, seed=0):
        self.random = random.Random(seed)
        self.phones = {}
        self.messages = []

    def add(self, east, north, at=0.0, steady=True, **identity):
        name = f"p{len(self.phones)}"
        self.phones[name] = (east, north)
        self.messages.append(Status(at, name, *degrees(east, north), steady, **identity))
        return name

    def town(self, count, sigma_km, east=0.0, north=0.0, **identity):
        gauss = self.random.gauss
        return [
            self.add(gauss(east, sigma_km), gauss(north, sigma_km), **identity)
            for _ in range(count)
        ]

    def trigger(self, name, onset, pga_ms2, sent=None, clock_s=0.0):
        at = (sent or onset) + self.random.lognormvariate(-0.8, 1.1)
        self.messages.append(Trigger(at, name, onset + clock_s, pga_ms2))

    def strays(self, seconds, per_hour=1.0):
        names = list(self.phones)
        for _ in range(round(len(names) * per_hour * seconds / 3600)):
            onset = self.random.uniform(0, seconds)
            self.trigger(self.random.choice(names), onset, self.random.lognormvariate(-1.2, 1))

    def quake(
        self, origin, east, north, magnitude, *, depth_km=9.0, on_p=0.5, wrong=0.0, then=None
    ):
        """`then(name, onset, s_time, pga_ms2)` adds what a shaken phone goes on to send."""
        for name, (x, y) in self.phones.items():
            km = math.hypot(x - east, y - north, depth_km)
            log_g = -1.02 + 0.249 * magnitude - math.log10(km) - 0.00255 * km
            pga_ms2 = 9.8 * 10 ** self.random.gauss(log_g, 0.25)
            if pga_ms2 < 0.1 or self.random.random() < 0.1:
                continue
            p_time, s_time = origin + min(km / 5.8, 6 + km / 7.9), origin + km / 3.4
            early = pga_ms2 > 0.3 and self.random.random() < on_p
            onset = (p_time if early else s_time) + self.random.gauss(0.2, 0.3)
            clock_s = self.random.uniform(-10, 10) if self.random.random() < wrong else 0.0
            self.trigger(name, onset, pga_ms2 / 3, clock_s=clock_s)
            self.trigger(name, onset, pga_ms2, max(onset, s_time) + 1.5, clock_s)
            if then:
                then(name, onset, s_time, pga_ms2)

    def log(self):
        return sorted(self.messages, key=lambda message: message.at)

    def versions(self, rules=None):
        return list(Associator(rules).replay(self.log()))

    def events(self, rules=None):
        """The last version of each event, retracted or not."""
        return list({version.event: version for version in self.versions(rules)}.values())
