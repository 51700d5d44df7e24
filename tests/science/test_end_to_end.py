from contextlib import closing

import numpy as np
from click.testing import CliRunner

from quakewake.cli import main
from quakewake.science.tomography.sources import load_tables
from quakewake.science.tomography.tables import read_survey
from quakewake.storage.database import Database
from tests.science import phones, surveys
from tests.science.surveys import FRAME

BODY_KM = np.array([7.0, -5.0, 4.0])


def quakewake(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_phones_uploads_and_picks_put_a_slow_body_on_the_map(start_server, tmp_path):
    server, rng = start_server(QUAKEWAKE_TRUST_LOOPBACK=1), np.random.default_rng(0)
    sources, places = surveys.layout(events=14, stations=28, half_km=22)
    p_s = surveys.all_times(sources, places, surveys.slow_body(BODY_KM, 5, 0.15, speed=6.1))
    origins = 1.7e9 + 3600 * np.arange(len(sources))
    for place, times_s in zip(places, p_s.T, strict=True):
        phone = phones.bearer(server.post("/api/v1/devices").json()["token"])
        where, height = FRAME.to_degrees(*place[:2]), {"elevation_m": -1000 * place[2]}
        for origin, time_s in zip(origins, times_s, strict=True):
            track = phones.track_of(rng, origin, time_s, 1.72 * time_s, *where, **height)
            assert server.put(f"/api/v1/tracks/{origin:.0f}", json=track, headers=phone).ok
    # The network's own estimates are 2 km and half a second out, at a fixed depth.
    with closing(Database(f"sqlite:///{server.data_dir}/quakewake.sqlite")) as database:
        for number, (source, origin) in enumerate(zip(sources, origins, strict=True)):
            epicentre = FRAME.to_degrees(*rng.normal(source[:2], 2))
            phones.confirm(database, f"e{number}", rng.normal(origin, 0.5), *epicentre)
    for number in range(len(sources)):
        phones.wait_for_study(server, f"e{number}", lambda study: study["location"])

    token = ["--token", server.operator_token]
    assert "392 P picks" in quakewake("tomo", server.url, *token, "--out", tmp_path / "model")
    operator = ["--url", server.url, *token]
    quakewake("operator", "traveltimes", tmp_path / "table.zip", *operator)
    assert read_survey(load_tables(tmp_path / "table.zip"), "S").time_s.size == 392
    quakewake("operator", "publish-model", tmp_path / "model", "--title", "<Test>", *operator)

    (model,) = server.get("/api/v1/models").json()["models"]
    assert model["title"] == "<Test>"
    depth = np.argmin(np.abs(np.subtract(model["depths_km"], BODY_KM[2])))
    layer = f"/api/v1/models/{model['id']}/layers/{depth}"
    cells = server.get(layer).json()["features"]
    slowest = min(cells, key=lambda cell: cell["properties"]["anomaly_percent"])
    lon, lat = np.mean(slowest["geometry"]["coordinates"][0][:4], axis=0)
    assert np.linalg.norm(FRAME.to_km(lat, lon) - BODY_KM[:2]) < 5
    assert -18 < slowest["properties"]["anomaly_percent"] < -6

    assert "No model" in quakewake("operator", "models", "--remove", model["id"], *operator)
    assert server.get(layer).status_code == 404
