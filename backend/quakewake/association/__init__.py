"""Turns phones' triggers into earthquakes. Knows nothing of sockets, storage or the wall clock."""

from quakewake.association.associator import Associator
from quakewake.association.messages import (
    Arrival,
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
    "EventVersion",
    "Message",
    "Offline",
    "Rules",
    "Status",
    "Trigger",
]
