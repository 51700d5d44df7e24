"""The parameters of the three services, under the specification's names."""

from __future__ import annotations

from datetime import UTC, datetime
from fnmatch import fnmatchcase
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, Field, ValidationError, model_validator

from quakewake.foundation.refusals import Refusal, invalid
from quakewake.foundation.routing.api import Message, Text
from quakewake.geography import KM_PER_DEGREE, distance_km

Time = Annotated[datetime, AfterValidator(lambda at: at if at.tzinfo else at.replace(tzinfo=UTC))]
Codes = Annotated[str, Field(pattern=r"^[A-Za-z0-9*?, -]*$", max_length=2000)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Degrees = Annotated[float, Field(ge=0, le=180)]

CATALOGUE = "QuakeWake"
MAX_EVENTS = 1000
_MAX_BULK_LINES = 1000
_SHORT_NAMES = {
    "start": "starttime",
    "end": "endtime",
    "net": "network",
    "sta": "station",
    "loc": "location",
    "cha": "channel",
    "lat": "latitude",
    "lon": "longitude",
    "minlat": "minlatitude",
    "maxlat": "maxlatitude",
    "minlon": "minlongitude",
    "maxlon": "maxlongitude",
    "minmag": "minmagnitude",
    "maxmag": "maxmagnitude",
}


class Query(Message):
    starttime: Time | None = None
    endtime: Time | None = None
    nodata: Literal["204", "404"] = "204"
    format: str

    @model_validator(mode="before")
    @classmethod
    def _long_names(cls, given: dict[str, Any]) -> dict[str, Any]:
        return {_SHORT_NAMES.get(name, name): value for name, value in given.items()}

    @property
    def span(self) -> tuple[float, float]:
        return (
            self.starttime.timestamp() if self.starttime else 0.0,
            self.endtime.timestamp() if self.endtime else 1e12,
        )


class AreaQuery(Query):
    minlatitude: Latitude = -90
    maxlatitude: Latitude = 90
    minlongitude: Longitude = -180
    maxlongitude: Longitude = 180
    latitude: Latitude = 0
    longitude: Longitude = 0
    minradius: Degrees = 0
    maxradius: Degrees = 180
    format: Literal["xml", "text"] = "xml"

    def covers(self, lat: float, lon: float) -> bool:
        west, east = self.minlongitude, self.maxlongitude
        across = west <= lon <= east if west <= east else not east < lon < west
        radius = float(distance_km(self.latitude, self.longitude, lat, lon)) / KM_PER_DEGREE
        return (
            across
            and self.minlatitude <= lat <= self.maxlatitude
            and self.minradius <= radius <= self.maxradius
        )


class ChannelQuery(Query):
    network: Codes = "*"
    station: Codes = "*"
    location: Codes = "*"
    channel: Codes = "*"


class EventQuery(AreaQuery):
    mindepth: float = -1e9
    maxdepth: float = 1e9
    minmagnitude: float = -1e9
    maxmagnitude: float = 1e9
    eventtype: Text = Field("*", max_length=2000, description="Every event is an earthquake")
    catalog: Text = CATALOGUE
    contributor: Text = CATALOGUE
    eventid: Text | None = None
    updatedafter: Time | None = None
    includeallorigins: bool = False
    includeallmagnitudes: bool = Field(False, description="An event has only one")
    includearrivals: bool = False
    limit: int | None = Field(None, ge=1, le=MAX_EVENTS)
    offset: int = Field(1, ge=1)
    orderby: Literal["time", "time-asc", "magnitude", "magnitude-asc"] = "time"

    @property
    def is_for_us(self) -> bool:
        named = {self.catalog.lower(), self.contributor.lower()} == {CATALOGUE.lower()}
        return named and matches("EARTHQUAKE", self.eventtype)


class StationQuery(AreaQuery, ChannelQuery):
    level: Literal["network", "station", "channel", "response"] = "station"
    matchtimeseries: bool = Field(False, description="Every epoch has data")
    includerestricted: bool = Field(True, description="Whoever may ask sees every station")
    includeavailability: bool = Field(False, description="An epoch is the extent of its data")
    startbefore: Time | None = None
    startafter: Time | None = None
    endbefore: Time | None = None
    endafter: Time | None = None

    def admits(self, start: float, end: float) -> bool:
        """Whether an epoch begins and ends as asked."""
        sides = ((start, self.startafter, self.startbefore), (end, self.endafter, self.endbefore))
        return all(
            (after is None or at > after.timestamp())
            and (before is None or at < before.timestamp())
            for at, after, before in sides
        )


class DataQuery(ChannelQuery):
    quality: Literal["B", "D", "M"] = "B"
    minimumlength: float = Field(0, ge=0)
    format: Literal["miniseed"] = "miniseed"


Q = TypeVar("Q", bound=ChannelQuery)


def matches(code: str, patterns: str) -> bool:
    return any(fnmatchcase(code, pattern.strip()) for pattern in patterns.upper().split(","))


def parse_bulk(text: str, model: type[Q]) -> list[Q]:
    """A POST's body: lines of `name=value`, then lines of NET STA LOC CHA START END."""
    shared: dict[str, str] = {}
    queries: list[Q] = []
    for number, line in enumerate(text.splitlines(), start=1):
        name, equals, value = line.partition("=")
        if equals:
            shared[name.strip()] = value.strip()
        elif line.strip():
            if len(line.split()) != 6:
                raise Refusal(400, f"line {number}: expected NET STA LOC CHA START END")
            given = zip(("net", "sta", "loc", "cha", "start", "end"), line.split(), strict=True)
            try:
                queries.append(model.model_validate(shared | {k: v for k, v in given if v != "*"}))
            except ValidationError as error:
                raise Refusal(400, f"line {number}: {invalid(error)}") from None
        if len(queries) > _MAX_BULK_LINES:
            raise Refusal(413, f"a request may have {_MAX_BULK_LINES:,} lines")
    if not queries:
        raise Refusal(400, "expected at least one line of NET STA LOC CHA START END")
    return queries
