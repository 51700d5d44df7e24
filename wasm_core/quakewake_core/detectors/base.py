"""What every detector shares: its public face, its settings, and the parts that it drives."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from ..events import Event, Status
from ..kernels import lib
from ..knowledge import Knowledge
from ..parameters import MAX_SENSITIVITY, Parameter, bounded, resolve
from ..spaces import VectorSource
from ..steering import SAFE_BOUNDS, Steering, validate
from ..stream import HOP_S, LISTEN_S, Samples, Stream
from .bar import bar
from .course import HOLD, Course, Referee
from .floor import Floor
from .own_sound import OwnSound
from .taught import Taught
from .triggers import Triggers

_SETTLE_S = 3.0
_CARRIED_AFTER_S = 10.0


class Detector:
    """Give it samples in order, in batches of any size; the events do not depend on the batches."""

    name: ClassVar[str]
    PARAMETERS: ClassVar[tuple[Parameter, ...]]
    _SPACE: ClassVar[str | None] = None  # the vectors it learns from
    _ALWAYS_WATCHING: ClassVar[bool] = False
    _PAUSES_AFTER_ALARM: ClassVar[bool] = False

    def __init__(
        self, knowledge: Knowledge, sensitivity: float, parameters: Mapping[str, float]
    ) -> None:
        self._knowledge = knowledge
        self._sensitivity = bounded("sensitivity", sensitivity, 0, MAX_SENSITIVITY)
        self._own_values = self._values = resolve(self.PARAMETERS, parameters)
        self._steering = Steering()
        self._taught: Taught | None = None
        self._stream = Stream()
        self._report = self._stream.report
        self._floor = Floor(knowledge, self._stream)
        self._events: list[Event] = []
        self._own_sound = OwnSound(self._stream)
        self._triggers = Triggers(self._stream, self._events.append, self._own_sound)
        self._course = Course(self._stream, self._events.append, pauses=self._PAUSES_AFTER_ALARM)
        self._heard_hop = 0.0
        # Has the last word on starting the default detector's alarms, but not the floor's.
        self.referee: Referee | None = None
        self._start()
        self._retune()
        self._update_watch()

    def push(self, samples: Samples) -> Sequence[Event]:
        """Takes rows of t_s, x, y, z (m/s², with gravity) as float64, flat or (n, 4)."""
        self._stream.push(samples, self._on_news)
        return self._take_events() if self._events else ()

    def finish(self) -> Sequence[Event]:
        """Ends an open alarm because the samples have ended."""
        self._course.end(handled=False)
        self._update_watch()
        return self._take_events()

    def dismiss(self) -> Sequence[Event]:
        """Ends an open alarm because the person stopped it. An aftershock alarms again."""
        self._course.end(handled=True)
        return self._take_events()

    def status(self) -> Status:
        report, up = self._report, lib.QW_UP
        resting = report[lib.QW_HOPS] > 0 and report[lib.QW_SINCE_REST_S] == 0
        return Status(
            settled=report[lib.QW_HOPS] * HOP_S >= _SETTLE_S,
            at_rest=resting or self._own_sound.lies_still(),
            limited=self._limited(),
            activity=self._activity(),
            up=(report[up], report[up + 1], report[up + 2]),
            gaps=int(report[lib.QW_GAPS]),
        )

    def set_sounding(self, sounding: bool) -> None:
        """While the phone's own siren plays, only a strong earthquake starts an alarm.

        The phone stays at rest unless it is turned, and earthquake-like shaking still triggers.
        """
        self._own_sound.switch(sounding)
        self._update_watch()

    def ignore(self, start_s: float, end_s: float) -> None:
        """Leaves out the samples of the phone's own vibration. The last eight spans count."""
        self._stream.ignore(start_s, end_s)

    def set_sensitivity(self, sensitivity: float) -> None:
        self._sensitivity = bounded("sensitivity", sensitivity, 0, MAX_SENSITIVITY)
        self._retune()

    def set_sets(self, sets: Iterable[VectorSource]) -> None:
        """Replaces the sets that add to the built-in ones, wholly or, on an error, not at all."""
        if self._SPACE is not None:
            self._taught = Taught(sets, self._SPACE) or None

    def steer(self, settings: object) -> None:
        """Adopts an operator's settings (`{}` for none). The owner's own choices still win."""
        self._steering = validate(settings)
        chosen = {
            one.name: self._own_values[one.name]
            for one in self.PARAMETERS
            if self._own_values[one.name] != one.default
        }
        self._values = self._own_values | self._steering.parameters.get(self.name, {}) | chosen
        self._retune()

    # A detector overrides those of the next eight that it needs, and calls `_sound`.

    def _start(self) -> None:
        """Sets up the detector's own state."""

    def _retune(self) -> None:
        """Follows a change of sensitivity or steering."""

    def _on_stage(self) -> None:
        """The attached stage has written its output."""

    def _on_hop(self) -> None:
        """A hop is news."""

    def _on_motion(self) -> None:
        """A hop of motion, on a phone that lay steady not long ago."""
        # Only where something from outside could be silencing it, so it stays as published.
        at_risk = self._taught or self._is_steered() or self._own_sound.is_heard()
        if at_risk and self._floor_hears(bar(self._sensitivity)):
            self._course.sound(self._values.get("hold_s", HOLD.default))

    def _forget(self) -> None:
        """What was heard so far no longer bears on what comes."""
        self._floor.forget()

    def _limited(self) -> bool:
        unsteady_s = min(self._report[lib.QW_HOPS] * HOP_S, self._report[lib.QW_SINCE_STEADY_S])
        return unsteady_s > _CARRIED_AFTER_S and not self._own_sound.lies_still()

    def _activity(self) -> str | None:
        return None

    def _sound(self, hold_s: float) -> None:
        """Keeps an alarm going, or starts one if the phone cannot be hearing itself."""
        if self._course.alarm or not self._own_sound.is_heard():
            self._course.sound(hold_s)

    def _floor_hears(self, bar: float) -> bool:
        """Gives the hop to the model, which also tells a sounding phone when to trigger."""
        strong = self._floor.hears(bar)
        if self._floor.score >= bar and self._own_sound.is_heard():
            self._triggers.begin_through_sound()
        return strong

    def _is_steered(self) -> bool:
        return self.name in SAFE_BOUNDS and bool(
            self._steering.parameters or self._steering.networks
        )

    def _take_events(self) -> list[Event]:
        events = self._events[:]
        self._events.clear()
        return events

    def _on_news(self) -> None:
        report = self._report
        if report[lib.QW_NEWS] == lib.QW_NEWS_STAGE:
            self._on_stage()
        else:
            lying = report[lib.QW_SINCE_STEADY_S] < LISTEN_S or self._own_sound.lies_still()
            heard = lying and report[lib.QW_MOVING] > 0
            self._triggers.follow()
            if self._course.follow(heard, self._own_sound.ground_ms2(report[lib.QW_PEAK_MS2])):
                self._forget()
            self._on_hop()
            if heard:
                if report[lib.QW_HOPS] - self._heard_hop > lib.QW_LULL_HOPS + 1:
                    self._forget()
                self._heard_hop = report[lib.QW_HOPS]
                if "trigger_ratio" in self._values:
                    self._triggers.begin_on_rise(self._values)
                self._on_motion()
        self._update_watch()

    def _update_watch(self) -> None:
        busy = self._own_sound.playing or not self._course.idle
        self._stream.watch(self._ALWAYS_WATCHING or busy)
