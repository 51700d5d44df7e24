"""What a home's phones say, and are told."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from quakewake.foundation.routing.api import Message

# `silent`: armed, but not listening or out of reach. After a minute of that it is `missing`, and
# `excused` once somebody has taken note.
State = Literal["off", "listening", "silent", "missing", "excused"]
Name = Annotated[
    str, Field(max_length=40, pattern=r"^[^\x00-\x1f\x7f]*[^\s\x00-\x1f\x7f][^\x00-\x1f\x7f]*$")
]
Id = Annotated[str, Field(pattern=r"^[0-9a-z]{1,16}$")]
Seconds = Annotated[float, Field(ge=-1e10, le=1e10)]

# An alarm is passed on for this long, so that it also reaches whoever was briefly away.
ALARM_LIFE_S = 60.0


class Alarm(Message):
    id: Id
    cause: Literal["shaking", "home", "warning", "drill", "test"]
    age_s: float = Field(ge=0)
    mmi: float | None = Field(None, ge=1, le=12)
    strong: bool = False


class Report(Message):
    armed: bool
    listening: bool
    battery: float | None = Field(None, ge=0, le=1)
    charging: bool | None = None
    alarm: Alarm | None = None


class Shaking(Message):
    """As `quakewake_core.home.Shaking`."""

    at_s: Seconds
    age_s: Seconds
    margin: float = Field(ge=-100, le=100)


class Still(Message):
    """As `quakewake_core.home.Still`."""

    to: Id
    asked_s: Seconds


class PhoneView(BaseModel):
    id: str
    name: str
    state: State
    heard: float = Field(description="When it last listened")
    battery: float | None = Field(description="From 0 to 1, where the browser tells")
    charging: bool | None


class HomeView(BaseModel):
    id: str = Field(description="No secret: the name by which an operator chooses the home")
    link_number: int = Field(description="Rises when the link is replaced")
    phones: list[PhoneView]
