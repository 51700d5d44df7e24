"""Fills a server's database through its routes, and keeps it with the answers that it gave.

Run once for each release that changes what is stored: python -m tests.server.releases.record
The keys in these files have never guarded anything.
"""

import json
import sqlite3
import tempfile
import time
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from quakewake import __version__
from tests.network.conftest import ENVIRONMENT
from tests.network.outside import Browser, Service, add_webhook
from tests.network.phones import Phones, bearer, first_alert, shake
from tests.portal.uploads import publish, scored, vector_set
from tests.science.phones import felt, upload
from tests.servers import Server, wait_until

CENTRE = (37.8, -122.2)
MODEL = {"title": "Bay", "phase": "P", "lat": 37.8, "lon": -122.2, "depths_km": [5]} | {
    "east_km": [0, 5],
    "north_km": [0, 5],
    "velocity_km_s": [5.8, 5.9, None, 6.1],
}


def fill(server, service, phones):
    """The tokens that were handed out, and the paths that show what was stored."""

    def send(method, path, body, token=server.operator_token):
        response = server.request(method, f"/api/v1/{path}", json=body, headers=bearer(token))
        assert response.ok, response.text
        return response

    shared = publish(server, vector_set(1), title="Πορθμείο", region="Crete").json()
    a_set = f"sets/{shared['id']}"
    publish(server, vector_set(2), f"/api/v1/{a_set}/versions", bearer(shared["owner_token"]))
    scored(server, shared["id"])
    send("PATCH", f"operator/{a_set}", {"featured": True})
    send("POST", f"{a_set}/reports", {"reason": "Too short"})
    send("PUT", "operator/steering", {"settings": {"parameters": {"east": {"alpha": 5}}}})
    send("PUT", "operator/science", {"access": "token", "retention_days": 30})
    model = send("POST", "operator/models", MODEL).json()["id"]
    add_webhook(server, f"{service.url}/hook")
    Browser(service, "push").subscribe(server, CENTRE)

    village = phones.village([server], CENTRE)
    onset, phone = shake(village), village[0]
    name = first_alert(phone)["event"]
    event = f"events/{name}"
    send("POST", f"{event}/felt", {"mmi": 6, "lat": CENTRE[0], "lon": CENTRE[1]}, phone.token)
    rows = felt(np.random.default_rng(0), 4, 5.5, seconds=8)
    send("PUT", "tracks/first-track", upload(rows, onset - 4, *CENTRE, event=name), phone.token)
    wait_until(lambda: phones.poll() or send("GET", f"{event}/science", None).json()["tracks"])
    wait_until(lambda: service.to("/push") and service.to("/hook"))
    assert server.get("/healthz").ok
    time.sleep(3)  # for the deliveries to be noted

    paths = [a_set, *(f"{a_set}/{part}" for part in ("versions", "preview", "file?version=1"))]
    paths += ["sets?q=πορθμειο", "portal", "steering", "events", event, f"{event}/science"]
    paths += ["models", f"models/{model}/layers/0"]
    paths += [f"operator/{part}" for part in ("sets", "steering", "webhooks", "science")]
    paths += [f"operator/log?since={onset - 600:.0f}&until={onset + 2:.0f}"]
    return {"owner": shared["owner_token"], "device": phone.token}, paths


def answer(response):
    """JSON as it is, anything else in hexadecimal."""
    assert response.status_code == 200, response.text
    is_json = response.headers["Content-Type"].endswith(("/json", "+json"))
    body = response.content if hasattr(response, "content") else response.data
    return json.loads(body) if is_json else body.hex()


def main():
    folder = Path(__file__).parent / __version__
    folder.mkdir()
    entry = f"a|{datetime.now(UTC):%Y-%m-%dT%H:00:00}|38|-122|8||||||4.5||".encode()
    with tempfile.TemporaryDirectory() as home, Service() as service, closing(Phones()) as phones:
        service.answer = lambda request: (200, {}, entry)
        settings = ENVIRONMENT | {"QUAKEWAKE_CATALOGUE_URL": f"{service.url}/query"}
        with Server(Path(home) / "data", settings) as server:
            tokens, paths = fill(server, service, phones)
            server.stop()
            with closing(sqlite3.connect(server.data_dir / "quakewake.sqlite")) as database:
                (folder / "database.sql").write_text("\n".join(database.iterdump()), "utf-8")
            server.start()
            answers = {
                p: answer(server.get(f"/api/v1/{p}", headers=server.operator)) for p in paths
            }
            push_key = server.get("/api/v1/network").json()["push_key"]
    record = {"tokens": tokens, "push_key": push_key, "answers": answers}
    (folder / "answers.json").write_text(json.dumps(record, ensure_ascii=False), "utf-8")


if __name__ == "__main__":
    main()
