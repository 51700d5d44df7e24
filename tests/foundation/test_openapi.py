"""schemathesis asks the app all that its own description allows, and much that it forbids."""

import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode, checks
from schemathesis.specs.openapi import checks as openapi_checks

from tests.homes.members import new_home
from tests.portal.uploads import bearer, post_form, vector_set
from tests.servers import OPERATOR, context_of

CHECKS = [
    checks.not_a_server_error,
    openapi_checks.status_code_conformance,
    openapi_checks.content_type_conformance,
    openapi_checks.response_headers_conformance,
    openapi_checks.response_schema_conformance,
]
# The server would later call the made-up addresses. Without a token these get no further than 401.
STORE_AN_ADDRESS = {
    "/api/v1/operator/webhooks",
    "/api/v1/devices/me/push",
    "/api/v1/homes/mine/push",
}


def exercise(operation, mode, headers, known):
    @settings(
        max_examples=8,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(generation_mode=mode))
    def ask(case):
        if mode is GenerationMode.POSITIVE and len(answers) % 2 and case.method != "DELETE":
            case.path_parameters.update(
                {name: known[name] for name in known.keys() & case.path_parameters}
            )
        case.headers.pop("Authorization", None)
        answers.append(case.call_and_validate(headers=headers, checks=CHECKS).status_code)

    answers = []
    ask()
    return answers


def test_answers_match_the_description(make_app, postgres_url):
    """On PostgreSQL, which is the stricter about text and numbers."""
    app = make_app(DATABASE_URL=postgres_url, QUAKEWAKE_TRUST_LOOPBACK=1)
    client = app.test_client()
    shared = post_form(client, vector_set(), title="t").json
    drill = {"lat": 0, "lon": 0, "magnitude": 5}
    event = client.post("/api/v1/operator/drills", json=drill, headers=OPERATOR).json["event"]
    tokens = {
        "owner": bearer(shared["owner_token"]),
        "device": bearer(client.post("/api/v1/devices").json["token"]),
        "home": bearer(new_home(client, "Hall")[1]["token"]),
    }
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", app)
    schema.validate()

    succeeded = 0
    operations = [result.ok() for result in schema.get_all_operations()]
    for operation in operations:
        (needed,) = operation.definition.raw.get("security", [{"operator": []}])[0]
        headers = {} if operation.path in STORE_AN_ADDRESS else tokens.get(needed, OPERATOR)
        known = {"set_id": shared["id"], "event_id": event}
        succeeded += min(exercise(operation, GenerationMode.POSITIVE, headers, known)) < 300
        if operation.body or operation.query:
            exercise(operation, GenerationMode.NEGATIVE, headers, known)
    assert len(operations) >= len(context_of(app).api.routes) - 1
    assert succeeded > len(operations) / 2
