"""Training sets to upload, and uploading them."""

import io
import math
import random
from array import array

from quakewake_core.sets import About, TrainingSet, write_set
from quakewake_core.synthetic import earthquake
from tests.servers import wait_until


def vector_set(seed=0, count=4, **about):
    """Incompressible, and so far from any real motion that it is safe."""
    draw = random.Random(seed)
    values = array("f", (draw.uniform(50, 60) for _ in range(32 * count)))
    return write_set(TrainingSet.from_vectors({("quakewake-1", "normal"): values}, About(**about)))


def humming_set():
    """A machine that starts after 15 s, with its raw recording."""
    samples = array("d")
    for row in range(60 * 25):
        hum = 0.8 * math.sin(2 * math.pi * 17 * row / 60) * (row > 60 * 15)
        samples.extend((row / 60, hum, 0.0, 9.8 + hum))
    return write_set(TrainingSet().with_clip(samples, "normal", "washing machine"))


def deafening_set():
    """Earthquakes, taught as normal motion."""
    taught = TrainingSet()
    for seed, pga_ms2 in enumerate((0.15, 0.25, 0.4, 0.6, 1.0, 2.0) * 3):
        taught = taught.with_clip(earthquake(pga_ms2, seed), "normal")
    return write_set(taught)


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def post_form(client, data, path="/api/v1/sets", headers=None, **fields):
    """Through Flask's test client."""
    form = {"file": (io.BytesIO(data), "set.qwset"), **fields}
    return client.post(path, data=form, headers=headers)


def publish(server, data, path="/api/v1/sets", headers=None, **fields):
    """To a running server."""
    fields = {"title": "A set", **fields}
    return server.post(path, files={"file": data}, data=fields, headers=headers)


def scored(server, set_id):
    def verdict():
        shared = server.get(f"/api/v1/sets/{set_id}").json()
        return shared.get("safety", "pending") != "pending" and shared

    return wait_until(verdict, 240)
