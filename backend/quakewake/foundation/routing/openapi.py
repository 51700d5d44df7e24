"""The OpenAPI description, derived from the routes as they are declared."""

from __future__ import annotations

import inspect
import re
from collections.abc import Sequence
from http import HTTPStatus
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, models_json_schema

from quakewake.foundation.routing.api import MAX_INTEGER, PATH_TEXT, Route

Schema = dict[str, Any]
References = dict[tuple[Any, JsonSchemaMode], Schema]

_PLACEHOLDER = re.compile(r"<(?:(\w+)(?:\((.*?)\))?:)?(\w+)>")
_COMPONENTS = "#/components/schemas/"


class Error(BaseModel):
    """Every refusal. `error` names the cause in English; `code` is stable where it is given."""

    error: str
    code: str | None = None


class _Schemas(GenerateJsonSchema):
    def tuple_schema(self, schema: Any) -> Schema:
        """A tuple of like items is an array of fixed length, which more tools understand."""
        described = super().tuple_schema(schema)
        items = described.get("prefixItems")
        if items and all(each == items[0] for each in items):
            described["items"] = described.pop("prefixItems")[0]
        return described


def describe(routes: Sequence[Route], version: str) -> Schema:
    models: list[tuple[type[BaseModel], JsonSchemaMode]] = [(Error, "serialization")]
    for route in routes:
        models += [(model, "validation") for model in route.inputs.values()]
        models += [(model, "serialization") for model in _models_in(route.hints.get("return"))]
    references, definitions = models_json_schema(
        list(dict.fromkeys(models)), ref_template=_COMPONENTS + "{model}", schema_generator=_Schemas
    )
    schemas = definitions["$defs"]
    paths: dict[str, Schema] = {}
    for route in routes:
        path = paths.setdefault(_PLACEHOLDER.sub(r"{\3}", route.path), {})
        path[route.method.lower()] = _operation(route, references, schemas)
    tokens = sorted({"operator", *(route.bearer for route in routes if route.bearer)})
    return {
        "openapi": "3.1.0",
        "info": {"title": "QuakeWake", "version": version},
        "paths": paths,
        "components": {
            "schemas": schemas,
            "securitySchemes": {name: {"type": "http", "scheme": "bearer"} for name in tokens},
        },
    }


def _models_in(annotation: Any) -> list[type[BaseModel]]:
    if get_origin(annotation) in (list, dict):
        return []
    if get_origin(annotation):
        return [model for each in get_args(annotation) for model in _models_in(each)]
    is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
    return [annotation] if is_model else []


def _operation(route: Route, references: References, schemas: Schema) -> Schema:
    summary, _, details = (inspect.getdoc(route.handler) or "").partition("\n")
    limit = f"Limit per address: {route.rate}." if route.rate else ""
    operation: Schema = {
        "operationId": route.name,
        "tags": [route.tag],
        "summary": summary,
        "description": f"{details.strip()}\n\n{limit}".strip(),
        "parameters": [_path_parameter(*each) for each in _PLACEHOLDER.findall(route.path)],
        "responses": _responses(route, references),
    }
    for source, model in route.inputs.items():
        reference = references[model, "validation"]
        schema = schemas[reference["$ref"].removeprefix(_COMPONENTS)]
        if source == "query":
            operation["parameters"] += _query_parameters(schema)
        else:
            media = "application/json" if source == "body" else "multipart/form-data"
            operation["requestBody"] = {
                "description": f"At most {route.max_bytes:,} bytes.",
                "required": bool(schema.get("required")),
                "content": {media: {"schema": reference}},
            }
    if route.operator or route.bearer:
        operation["security"] = [{route.bearer or "operator": []}]
    return operation


def _path_parameter(converter: str, arguments: str, name: str) -> Schema:
    schema: Schema = {"type": "string", "pattern": f"^{PATH_TEXT.pattern}$"}
    if converter == "int":
        schema = {"type": "integer", "minimum": 0, "maximum": MAX_INTEGER}
    elif converter == "any":
        schema = {"type": "string", "enum": [each.strip(" '\"") for each in arguments.split(",")]}
    return {"name": name, "in": "path", "required": True, "schema": schema}


def _query_parameters(schema: Schema) -> list[Schema]:
    return [
        {
            "name": name,
            "in": "query",
            "required": name in schema.get("required", ()),
            "schema": _without_null(field),
        }
        for name, field in schema["properties"].items()
    ]


def _without_null(field: Schema) -> Schema:
    """A query string cannot say null: an optional parameter is left out."""
    choices = [each for each in field.get("anyOf", ()) if each != {"type": "null"}]
    rest = {key: value for key, value in field.items() if key != "anyOf" and value is not None}
    if not choices:
        return rest
    return rest | (choices[0] if len(choices) == 1 else {"anyOf": choices})


def _responses(route: Route, references: References) -> Schema:
    media = (route.media,) if isinstance(route.media, str) else route.media
    content: Schema = {each: {} for each in media}
    answers = [references[each, "serialization"] for each in _models_in(route.hints.get("return"))]
    if answers or not content:
        schema = answers[0] if len(answers) == 1 else {"anyOf": answers} if answers else {}
        content["application/json"] = {"schema": schema}
    refusal = {"application/json": {"schema": references[Error, "serialization"]}}
    responses = {status: _response(status, refusal) for status in _refusals(route)}
    for status in (route.status, *route.also):
        responses[status] = _response(status, {} if status in (204, 304) else content)
    return {str(status): responses[status] for status in sorted(responses)}


def _refusals(route: Route) -> set[int]:
    statuses = {*route.errors, 413, 503}
    if route.rate:
        statuses.add(429)
    if route.inputs:
        statuses.add(400)
    if route.operator or route.bearer:
        statuses.add(401)
    if "<" in route.path:
        statuses.add(404)
    if route.method != "GET":
        statuses |= {403, 507}
    return statuses


def _response(status: int, content: Schema) -> Schema:
    response: Schema = {"description": HTTPStatus(status).phrase}
    if content:
        response["content"] = content
    if status == 429:
        response["headers"] = {"Retry-After": {"required": True, "schema": {"type": "integer"}}}
    return response
