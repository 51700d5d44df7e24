"""Turns phones' triggers into earthquakes and forecasts of shaking, without sockets or a clock."""

from quakewake.association.associator import Associator
from quakewake.association.messages import (
    Arrival,
    Disc,
    EventVersion,
    Message,
    Offline,
    Status,
    Trigger,
)
from quakewake.association.rules import REPLAY_S, Rules

__all__ = [
    "REPLAY_S",
    "Arrival",
    "Associator",
    "Disc",
    "EventVersion",
    "Message",
    "Offline",
    "Rules",
    "Status",
    "Trigger",
]
