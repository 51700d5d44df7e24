"""Simulated phones: what they feel of a wave, and what they upload."""

import base64
import time

import numpy as np
from scipy.spatial.transform import Rotation

from quakewake.network.alerts import Source, make_alert
from quakewake.network.records.event_store import store_alerts
from tests.servers import wait_until

G = 9.80665


def ground(t, p_s, s_s, size=1.0):
    """A mostly upright P wave, then a larger, slower and mostly level S wave."""

    def wave(onset_s, hz):
        since = np.maximum(t - onset_s, 0)[:, None]
        return np.sin(2 * np.pi * np.array(hz) * since) * np.exp(-since / 2.5)

    p = wave(p_s, [6.1, 7.3, 8.2]) * [0.25, 0.25, 0.9]
    return size * (p + wave(s_s, [3.7, 4.9, 5.6]) * [2.2, 1.8, 0.5])


def felt(rng, p_s, s_s, seconds=20, size=1.0, step=0.1):
    """Rows of t, x, y, z from a tilted phone with jitter, noise and a browser's rounding."""
    t = np.arange(0, seconds, 1 / 60) + rng.uniform(0, 0.003, round(60 * seconds))
    pose = Rotation.from_euler("zx", rng.uniform([0, -60], [360, 60]), degrees=True)
    motion = pose.apply(ground(t, p_s, s_s, size) + np.array([0, 0, G]))
    motion += rng.normal(0, 0.015, motion.shape)
    return np.column_stack([t, np.round(motion / step) * step if step else motion])


def encoded(rows):
    return base64.b64encode(np.asarray(rows, "<f4").tobytes()).decode()


def upload(rows, start, lat, lon, **more):
    about = {"time_error_s": 0.02, "position_error_m": 20, "step_ms2": 0.1} | more
    place = {"lat": float(lat), "lon": float(lon)}
    return {"version": 1, "start": float(start), **place, "samples": encoded(rows), **about}


def track_of(rng, origin, p_s, s_s, lat, lon, **more):
    """From 6 s before P to 5 s after S, on a clock that is 10 ms out."""
    rows = felt(rng, 6, 6 + s_s - p_s, round(11 + s_s - p_s))
    return upload(rows, origin + p_s - 6 + rng.normal(0, 0.01), lat, lon, **more)


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def wait_for_study(server, event, is_done):
    def study():
        answer = server.get(f"/api/v1/events/{event}/science")
        if answer.status_code == 429:  # polling outran the route's rate
            return False
        if not (done := is_done(answer.json())):
            time.sleep(0.5)
        return done

    wait_until(study, 300)


def confirm(database, event, origin, lat, lon, magnitude=5.5, **kind):
    """Store an event as the network would on confirming it."""
    source = Source(origin, float(lat), float(lon), 10.0, magnitude, 0.3, 3.0, phones=12)
    with database.write() as connection:
        store_alerts(connection, [make_alert(event, 1, origin + 5, source, **kind)])
