"""Every route of the whole app, asked wrongly. A new route is covered by being declared."""

import io
import json
import re

import pytest

from quakewake.foundation.limits import MAX_DEPTH
from tests.homes.members import new_home
from tests.portal.uploads import bearer, post_form, vector_set
from tests.servers import OPERATOR, context_of

# All that a stranger may send. Any other route that is not a GET must ask for a token.
OPEN_TO_ALL = {
    "/api/v1/sets",
    "/api/v1/sets/<set_id>/reports",
    "/api/v1/devices",
    "/api/v1/earthquakes",
    "/api/v1/homes",
    "/api/v1/homes/phones",
}


class Visitor:
    def __init__(self, app):
        self.client = app.test_client()
        self.routes = context_of(app).api.routes
        mine, theirs = (post_form(self.client, vector_set(), title="t").json for _ in range(2))
        self.set_id = mine["id"]
        self.tokens = {
            "operator": OPERATOR,
            "download": OPERATOR,
            "owner": bearer(mine["owner_token"]),
            "another owner": bearer(theirs["owner_token"]),
            "device": bearer(self.client.post("/api/v1/devices").json["token"]),
            "home": bearer(new_home(self.client, "Hall")[1]["token"]),
            "forged": bearer("x" * 43),
            "none": {},
        }

    def ask(self, route, token=None, headers=(), **options):
        path = route.path.replace("<set_id>", self.set_id)
        path = re.sub(r"<any\('?([\w.]+).*?\):\w+>", r"\1", path)
        path = re.sub(r"<int:\w+>", "1", path)
        path = re.sub(r"<\w+>", "some-identifier", path)
        headers = {**self.tokens[token or needs(route) or "operator"], **dict(headers)}
        return self.client.open(path, method=route.method, headers=headers, **options)


def needs(route):
    return "operator" if route.operator else route.bearer


@pytest.fixture
def visitor(make_app):
    return Visitor(make_app())


def test_every_route_is_declared_and_guarded_unless_meant_for_all(visitor):
    endpoints = {rule.endpoint for rule in visitor.client.application.url_map.iter_rules()}
    assert endpoints == {route.name for route in visitor.routes} | {"page"}
    for route in visitor.routes:
        assert route.operator == ("/operator/" in route.path or route.path == "/metrics")
        assert route.rate or route.path == "/healthz"
        if route.method != "GET" and not route.path.startswith("/fdsnws/"):
            assert needs(route) or route.path in OPEN_TO_ALL, route.name


def test_no_token_but_the_right_one_opens_a_guarded_route(visitor):
    guarded = [route for route in visitor.routes if needs(route)]
    assert len(guarded) >= 20
    for route in guarded:
        for name, token in visitor.tokens.items():
            if token != visitor.tokens[needs(route)]:
                assert visitor.ask(route, name).status_code in (401, 403), (route.name, name)
    assert visitor.client.get(f"/api/v1/sets/{visitor.set_id}").json["version"] == 1


def test_a_foreign_page_can_neither_write_nor_read(visitor):
    for route in visitor.routes:
        for origin in ("https://elsewhere.example", "null", "http://localhost.elsewhere.example"):
            if route.method != "GET":
                response = visitor.ask(route, headers={"Origin": origin})
                assert response.status_code == 403, route.name
        if route.method == "GET":
            response = visitor.ask(route, "none", {"Origin": origin})
            assert "Access-Control-Allow-Origin" not in response.headers
    own = visitor.client.post("/api/v1/devices", headers={"Origin": "http://localhost"})
    assert own.status_code == 201


def test_every_route_refuses_a_body_past_its_limit(visitor):
    for route in visitor.routes:
        response = visitor.ask(route, data=bytes(route.max_bytes + 1))
        assert response.status_code == 413, route.name
        assert f"{route.max_bytes:,}" in response.json["error"]


def test_a_body_of_undeclared_length_meets_the_same_limit(visitor):
    part = b'--a\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n'
    chunked = {
        "wsgi.input_terminated": True,
        "CONTENT_LENGTH": "",
        "HTTP_TRANSFER_ENCODING": "chunked",
    }
    for route in visitor.routes:
        if route.inputs.keys() & {"body", "form"}:
            response = visitor.ask(
                route,
                input_stream=io.BytesIO(part + bytes(route.max_bytes)),
                content_type="multipart/form-data; boundary=a",
                environ_overrides=chunked,
            )
            assert response.status_code == 413, route.name


def test_every_json_route_refuses_deep_and_malformed_bodies(visitor):
    deep = json.dumps({"a": json.loads("[" * MAX_DEPTH + "]" * MAX_DEPTH)})
    for route in visitor.routes:
        if "body" in route.inputs:
            for body in (deep, "[" * 60_000):
                assert "nested" in visitor.ask(route, data=body).json["error"], route.name
            for body in (b"\xff", "{", "[]", "null", '{"surprise": NaN}', "1" * 9000):
                assert visitor.ask(route, data=body).status_code == 400, (route.name, body)


def test_every_route_limits_its_rate_per_address(visitor):
    limiter = context_of(visitor.client.application).limiter
    greedy = {"REMOTE_ADDR": "192.0.2.1"}
    for route in visitor.routes:
        if route.rate:
            assert (
                limiter.wait_s(route.name, greedy["REMOTE_ADDR"], route.rate, route.rate.count) == 0
            )
            answers = (visitor.ask(route, "none", environ_base=greedy) for _ in range(100))
            refused = next(each for each in answers if each.status_code == 429)
            assert int(refused.headers["Retry-After"]) >= 1
            assert visitor.ask(route, "none").status_code != 429
