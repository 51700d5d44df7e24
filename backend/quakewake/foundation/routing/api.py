"""Routes declared once, by their signatures: the checks and the OpenAPI file follow from them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Annotated, Any, Protocol, TypedDict, TypeVar, Unpack, get_type_hints

from flask import Flask, Response, jsonify, request
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from quakewake.foundation.limits import MAX_DEPTH, Limiter, Rate, nested_too_deeply
from quakewake.foundation.refusals import Refusal, invalid

F = TypeVar("F", bound=Callable[..., Any])

Text = Annotated[str, Field(pattern=r"^[^\x00-\x1f\x7f]*$")]
MAX_INTEGER = 2**31 - 1
PATH_TEXT = re.compile(r"[ -~]{1,200}")
_INPUTS = ("body", "query", "form")


class Message(BaseModel):
    """Anything a client sends."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Options(TypedDict, total=False):
    status: int
    also: tuple[int, ...]
    errors: tuple[int, ...]
    media: str | tuple[str, ...]
    operator: bool
    bearer: str
    rate: Rate | None
    max_bytes: int


@dataclass(frozen=True)
class Route:
    """`operator` is checked here. `bearer` names a token for `token_checks` or the handler."""

    tag: str
    method: str
    path: str
    handler: Callable[..., Any]
    status: int = 200
    also: tuple[int, ...] = ()
    errors: tuple[int, ...] = ()
    media: str | tuple[str, ...] = ()
    operator: bool = False
    bearer: str = ""
    rate: Rate | None = field(default=Rate(600, 60))
    max_bytes: int = 65_536

    @cached_property
    def name(self) -> str:
        return re.sub(r"\W+", "_", f"{self.method.lower()} {self.path}").strip("_")

    @cached_property
    def hints(self) -> dict[str, Any]:
        return get_type_hints(self.handler)

    @cached_property
    def inputs(self) -> dict[str, type[BaseModel]]:
        return {name: self.hints[name] for name in _INPUTS if name in self.hints}


class Routes:
    """Collects a subject's routes at import; `Api.add` gives them their services."""

    def __init__(self, tag: str) -> None:
        self.tag = tag
        self.declared: list[Route] = []

    def get(self, path: str, **options: Unpack[Options]) -> Callable[[F], F]:
        return self._declare("GET", path, options)

    def post(self, path: str, **options: Unpack[Options]) -> Callable[[F], F]:
        return self._declare("POST", path, options)

    def put(self, path: str, **options: Unpack[Options]) -> Callable[[F], F]:
        return self._declare("PUT", path, options)

    def patch(self, path: str, **options: Unpack[Options]) -> Callable[[F], F]:
        return self._declare("PATCH", path, options)

    def delete(self, path: str, **options: Unpack[Options]) -> Callable[[F], F]:
        return self._declare("DELETE", path, options)

    def _declare(self, method: str, path: str, options: Options) -> Callable[[F], F]:
        def register(handler: F) -> F:
            self.declared.append(Route(self.tag, method, path, handler, **options))
            return handler

        return register


class Guards(Protocol):
    limiter: Limiter

    def client_address(self) -> str: ...
    def is_operator(self) -> bool: ...


class Api:
    def __init__(self, app: Flask, context: Guards) -> None:
        self.routes: list[Route] = []
        # By the name in `bearer`. Each gets the path's parameters, before any body is read.
        self.token_checks: dict[str, Callable[..., object]] = {}
        self._app = app
        self._context = context

    def add(self, routes: Routes, **services: object) -> None:
        """A handler's parameter that is named after a service, or `context`, receives it."""
        services["context"] = self._context
        for route in routes.declared:
            wanted = {name: service for name, service in services.items() if name in route.hints}
            self._app.add_url_rule(
                route.path,
                route.name,
                partial(self._serve, route, wanted),
                methods=[route.method],
                provide_automatic_options=False,
            )
            self.routes.append(route)

    def _serve(self, route: Route, services: Mapping[str, object], /, **path: Any) -> Response:
        request.max_content_length = route.max_bytes
        if route.rate:
            self._context.limiter.require(route.name, self._context.client_address(), route.rate)
        if route.operator and not self._context.is_operator():
            raise Refusal(401, "this needs the operator's token")
        if route.bearer in self.token_checks:
            self.token_checks[route.bearer](**path)
        if (request.content_length or 0) > route.max_bytes:
            raise Refusal(413, f"too large: the limit is {route.max_bytes:,} bytes")
        if not all(map(_could_be_stored, path.values())):
            raise Refusal(404, "there is nothing at this address")
        try:
            inputs = {name: _read(name, model) for name, model in route.inputs.items()}
        except ValidationError as error:
            raise invalid(error) from None
        return _respond(route.handler(**services, **path, **inputs), route.status)


def bearer_token() -> str | None:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() or None if scheme.lower() == "bearer" else None


def _could_be_stored(value: object) -> bool:
    """PostgreSQL fails on a NUL or an overlong integer, where it should simply find nothing."""
    if isinstance(value, int):
        return abs(value) <= MAX_INTEGER
    return PATH_TEXT.fullmatch(str(value)) is not None


def _read(source: str, model: type[BaseModel]) -> BaseModel:
    if source == "query":
        return model.model_validate({key: values[-1] for key, values in request.args.lists()})
    if source == "form":
        files = {name: file.read() for name, file in request.files.items()}
        return model.model_validate({**request.form.to_dict(), **files})
    text = request.get_data(cache=False)
    # A chunked body is cut at the limit without complaint; reading on raises 413.
    request.stream.read(1 if request.content_length is None else 0)
    if nested_too_deeply(text):
        raise Refusal(400, f"the JSON is nested more than {MAX_DEPTH} deep")
    return model.model_validate_json(text or b"{}", strict=True)


def _respond(result: Any, status: int) -> Response:
    response: Response
    if isinstance(result, tuple):
        response = _respond(*result)
        response.status_code = result[1]
    elif isinstance(result, Response):
        response = result
    elif result is None:
        response = Response(status=status)
        del response.headers["Content-Type"]
    elif isinstance(result, BaseModel):
        text = result.model_dump_json(by_alias=True)
        response = Response(text, status, mimetype="application/json")
    else:
        response = jsonify(result)
        response.status_code = status
    return response
