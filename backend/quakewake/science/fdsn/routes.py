"""The services' routes."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flask import Response, jsonify, request

from quakewake.foundation.limits import Rate
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.routing.api import Options, Routes
from quakewake.science.exports.event_files import MINISEED, XML
from quakewake.science.fdsn.answers import data_answer, event_answer, station_answer
from quakewake.science.fdsn.queries import (
    CATALOGUE,
    DataQuery,
    EventQuery,
    Query,
    StationQuery,
    parse_bulk,
)
from quakewake.science.fdsn.wadl import describe_service
from quakewake.science.routes.events import RESTRICTED
from quakewake.science.service import Science, require_obspy
from quakewake.science.stores.policy import digest_challenge

routes = Routes("FDSN")

_SERVICES: dict[str, type[Query]] = {
    "event": EventQuery,
    "station": StationQuery,
    "dataselect": DataQuery,
}
_ANY_SERVICE = f"/fdsnws/<any({', '.join(_SERVICES)}):service>/1"
_DATASELECT = "/fdsnws/dataselect/1/<any(query, queryauth):resource>"
_TEXT = "text/plain"
_QUERY: Options = {"also": (204,), "errors": (400, 404, 501), "rate": Rate(240, 60)}
_EVENTS: Options = {**_QUERY, "media": (XML, _TEXT), "errors": (401, 404, 501)}
_STATIONS: Options = {**_QUERY, "media": (XML, _TEXT), "bearer": "download"}
# ObsPy's mass downloader asks once for each station, and does not ask again after a 429.
_EACH_STATION: Options = {**_STATIONS, "rate": Rate(1200, 60)}
_WAVEFORMS: Options = {**_QUERY, "media": MINISEED, "bearer": "download"}


@routes.get(f"{_ANY_SERVICE}/application.wadl", media=XML)
def wadl(service: str) -> Response:
    """A service's parameters."""
    return Response(describe_service(f"/fdsnws/{service}/1/", _SERVICES[service]), mimetype=XML)


@routes.get(f"{_ANY_SERVICE}/version", media=_TEXT)
def version(service: str) -> Response:
    """The version of the FDSN specification that a service follows."""
    return Response("1.2.0" if service == "event" else "1.1.0", mimetype=_TEXT)


@routes.get("/fdsnws/event/1/<any(catalogs, contributors):kind>", media=XML)
def sources(kind: str) -> Response:
    """The one catalogue and contributor."""
    tag = kind.title().removesuffix("s")
    return Response(f"<{tag}s><{tag}>{CATALOGUE}</{tag}></{tag}s>", mimetype=XML)


@routes.get("/fdsnws/event/1/query", **_EVENTS)
def events(science: Science, query: EventQuery) -> Response:
    """Confirmed earthquakes, as QuakeML or text.

    Arrivals need the right to download.
    """
    if query.includearrivals and not science.may_download():
        return _challenge(science)
    require_obspy()
    return _answer(science.apart(event_answer, query, science.settings.network_code), query)


@routes.get("/fdsnws/station/1/query", **_STATIONS)
def stations(science: Science, query: StationQuery) -> Response:
    """Stations and their channels, as StationXML or text."""
    return _restricted(science, station_answer, lambda: [query])


@routes.post("/fdsnws/station/1/query", **_EACH_STATION)
def stations_in_bulk(science: Science) -> Response:
    """The same, for lines of NET STA LOC CHA START END."""
    body = request.get_data(as_text=True)
    return _restricted(science, station_answer, lambda: parse_bulk(body, StationQuery))


@routes.get(_DATASELECT, **_WAVEFORMS)
def waveforms(science: Science, resource: str, query: DataQuery) -> Response:
    """Waveforms, as miniSEED."""
    return _restricted(science, data_answer, lambda: [query])


@routes.post(_DATASELECT, **_WAVEFORMS)
def waveforms_in_bulk(science: Science, resource: str) -> Response:
    """The same, for lines of NET STA LOC CHA START END."""
    body = request.get_data(as_text=True)
    return _restricted(science, data_answer, lambda: parse_bulk(body, DataQuery))


def _restricted(
    science: Science, answer: Callable[..., bytes], read: Callable[[], Sequence[Query]]
) -> Response:
    if not science.may_download():
        return _challenge(science)
    require_obspy()
    queries = read()
    return _answer(science.apart(answer, queries, science.settings.network_code), queries[0])


def _challenge(science: Science) -> Response:
    response = jsonify(error=RESTRICTED)
    response.status_code = 401
    response.headers["WWW-Authenticate"] = digest_challenge(science.nonce_key)
    return response


def _answer(data: bytes, query: Query) -> Response:
    if not data and query.nodata == "404":
        raise Refusal(404, "no data match the query")
    media = {"xml": XML, "text": _TEXT, "miniseed": MINISEED}[query.format]
    return Response(data, 200 if data else 204, {"Cache-Control": "no-store"}, media)
