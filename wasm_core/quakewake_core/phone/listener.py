"""The live detector. The listening worker holds exactly one, and calls `start` first."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from .. import Alarm, AlarmEnd, AlarmPeak, Event, Parameter, Trigger, describe_parameters
from ..home import Housemate, Rouse, Shaking, Still
from .recipe import Recipe, read_sets

News = dict[str, object] | None
_EVENT_TYPES = {Trigger: "trigger", Alarm: "alarm", AlarmPeak: "peak", AlarmEnd: "end"}
_WORD_TYPES = {Shaking: "shaking", Still: "still", Rouse: "rouse"}


class _Listener:
    def start(
        self,
        name: str,
        sensitivity: float,
        parameters: Mapping[str, object],
        sets: Sequence[bytes],
        steering: object,
    ) -> None:
        self._recipe = Recipe(name, sensitivity, parameters, read_sets(sets), steering)
        self._detector = self._recipe.detector()
        self._housemate = Housemate(self._detector)
        self._told: dict[str, object] = {}
        self._sounding = False

    def renew(self, name: str, parameters: Mapping[str, object]) -> News:
        """Begins again with a detector that has heard nothing."""
        last_events = self._detector.finish()
        self._recipe = replace(self._recipe, name=name, parameters=parameters)
        self._detector = self._recipe.detector()
        self._detector.set_sounding(self._sounding)
        self._housemate = Housemate(self._detector)
        self._told = {}
        return self._news(last_events)

    def push(self, samples: array[float]) -> News:
        return self._news(self._housemate.push(samples))

    def hear(self, phone: str, word: dict[str, Any], now_s: float) -> News:
        """Takes a word from another phone of the home. Unknown fields are for later releases."""
        if word["type"] == "still":
            self._housemate.hear(phone, Still(word["to"], word["asked_s"]), now_s)
        # Its own sound could be hiding light shaking from it.
        elif not self._sounding:
            shaking = Shaking(word["at_s"], word["age_s"], word["margin"])
            self._housemate.hear(phone, shaking, now_s)
        return self._news(())

    def dismiss(self) -> News:
        return self._news(self._detector.dismiss())

    def ignore(self, start_s: float, end_s: float) -> None:
        self._detector.ignore(start_s, end_s)

    def set_sounding(self, sounding: bool) -> None:
        self._detector.set_sounding(sounding)
        self._sounding = sounding

    def set_sensitivity(self, sensitivity: float) -> None:
        self._detector.set_sensitivity(sensitivity)
        self._recipe = replace(self._recipe, sensitivity=sensitivity)

    def set_sets(self, sets: Sequence[bytes]) -> None:
        recipe = replace(self._recipe, sets=read_sets(sets))
        self._detector.set_sets(recipe.sets)
        self._recipe = recipe

    def steer(self, steering: object) -> None:
        self._detector.steer(steering)
        self._recipe = replace(self._recipe, steering=steering)

    def _news(self, events: Iterable[Event]) -> News:
        """The events, and the status if it has changed; nothing at all on a quiet night."""
        now = self._detector.status()
        status: dict[str, object] = {
            "settled": now.settled,
            "at_rest": now.at_rest,
            "limited": now.limited,
            "activity": now.activity,
        }
        changed, self._told = status != self._told, status
        told = [{"type": _EVENT_TYPES[type(event)], **asdict(event)} for event in events]
        words = [{"type": _WORD_TYPES[type(w)], **asdict(w)} for w in self._housemate.take_words()]
        if not (told or changed or words):
            return None
        return {"events": told, "status": status if changed else None, "words": words}


def parameters_of(name: str) -> list[Parameter]:
    return describe_parameters(name)


_listener = _Listener()
start = _listener.start
renew = _listener.renew
push = _listener.push
hear = _listener.hear
dismiss = _listener.dismiss
ignore = _listener.ignore
set_sounding = _listener.set_sounding
set_sensitivity = _listener.set_sensitivity
set_sets = _listener.set_sets
steer = _listener.steer
