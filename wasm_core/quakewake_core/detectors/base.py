"""What every detector shares: the stream, its settings, and the course of triggers and alarms."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from ..events import Alarm, Event, Status
from ..intensity import mmi_from_pga
from ..kernels import lib
from ..knowledge import Knowledge
from ..parameters import MAX_SENSITIVITY, Parameter, bounded, resolve
from ..spaces import VectorSource
from ..steering import SAFE_BOUNDS, Steering, validate
from ..stream import HOP_S, LISTEN_S, Samples, Stream
from .alarms import HOLD, OpenAlarm, Pause
from .floor import Floor
from .opinion import BIAS, THRESHOLD, slider_bias
from .taught import Taught
from .triggers import Triggers

_SETTLE_S = 3.0
_CARRIED_AFTER_S = 10.0
_CALM_S = 5.0
_TRIGGER_AFTER_REST_S = 1.0
_ECHO_S = 1.0  # the phone's own sound stays in the filters this long
_LATE_HOPS = 2  # missing more than these in a row makes the evidence so far stale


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
        self._triggers = Triggers()
        self._alarm: OpenAlarm | None = None
        self._pause: Pause | None = None
        self._sounding = False
        self._sounded_s = -float("inf")
        self._listened_hop = 0.0
        self._start()
        self._retune()
        self._update_watch()

    def push(self, samples: Samples) -> Sequence[Event]:
        """Takes rows of t_s, x, y, z (m/s², with gravity) as float64, flat or (n, 4)."""
        self._stream.push(samples, self._on_news)
        return self._take_events() if self._events else ()

    def finish(self) -> Sequence[Event]:
        """Ends an open alarm because the samples have ended."""
        self._end_alarm(handled=False)
        return self._take_events()

    def dismiss(self) -> Sequence[Event]:
        """Ends an open alarm because the person stopped it. An aftershock alarms again."""
        self._end_alarm(handled=True)
        return self._take_events()

    def status(self) -> Status:
        report, up = self._report, lib.QW_UP
        return Status(
            settled=report[lib.QW_HOPS] * HOP_S >= _SETTLE_S,
            at_rest=report[lib.QW_HOPS] > 0 and report[lib.QW_SINCE_REST_S] == 0,
            limited=self._limited(),
            activity=self._activity(),
            up=(report[up], report[up + 1], report[up + 2]),
            gaps=int(report[lib.QW_GAPS]),
        )

    def set_sounding(self, sounding: bool) -> None:
        """While the phone's own siren plays, only a strong earthquake starts an alarm."""
        if self._sounding and not sounding:
            self._sounded_s = self._report[lib.QW_AT_S]
            self._forget_evidence()
        self._sounding = sounding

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
        if self._taught or self._is_steered() or self._hears_itself():
            margin = self._floor.opinion.margin(BIAS + slider_bias(self._sensitivity))
            if self._floor.hears(margin, THRESHOLD):
                self._raise_alarm(self._values.get("hold_s", HOLD.default), strong=True)

    def _is_steered(self) -> bool:
        return self.name in SAFE_BOUNDS and bool(
            self._steering.parameters or self._steering.networks
        )

    def _forget_evidence(self) -> None:
        self._floor.forget()

    def _wants_trigger(self) -> bool:
        report, values = self._report, self._values
        return bool(
            report[lib.QW_SINCE_REST_S] <= _TRIGGER_AFTER_REST_S
            and report[lib.QW_RATIO] >= values["trigger_ratio"]
            and report[lib.QW_RECENT_ANY_MS2] >= values["trigger_peak_ms2"]
        )

    def _limited(self) -> bool:
        listened_s = self._report[lib.QW_HOPS] * HOP_S
        return bool(min(listened_s, self._report[lib.QW_SINCE_STEADY_S]) > _CARRIED_AFTER_S)

    def _activity(self) -> str | None:
        return None

    def _take_events(self) -> list[Event]:
        events, self._events = self._events, []
        return events

    def _on_news(self) -> None:
        report = self._report
        if report[lib.QW_NEWS] == lib.QW_NEWS_STAGE:
            self._on_stage()
        else:
            self._follow_shaking()
            self._on_hop()
            if report[lib.QW_MOVING] and report[lib.QW_SINCE_STEADY_S] < LISTEN_S:
                if report[lib.QW_HOPS] - self._listened_hop > _LATE_HOPS + 1:
                    self._forget_evidence()
                self._listened_hop = report[lib.QW_HOPS]
                if self._triggers.last is None and self._wants_trigger():
                    self._raise_trigger(report[lib.QW_ONSET_S])
                self._on_motion()
        self._update_watch()

    def _update_watch(self) -> None:
        self._stream.watch(self._ALWAYS_WATCHING or bool(self._alarm or self._pause))

    def _follow_shaking(self) -> None:
        report = self._report
        at_s, moving = report[lib.QW_AT_S], bool(report[lib.QW_MOVING])
        peak_ms2, turn_ms2 = report[lib.QW_PEAK_MS2], report[lib.QW_TURN_MS2]
        slow_power = report[lib.QW_SLOW_POWER]
        if update := self._triggers.follow(at_s, moving, peak_ms2, turn_ms2):
            self._events.append(update)
        if self._alarm:
            if peak := self._alarm.measure(at_s, peak_ms2, slow_power, turn_ms2):
                self._events.append(peak)
            if not self._alarm.start_s <= at_s < self._alarm.until_s:
                self._end_alarm(handled=False)
        elif self._pause:
            calm = (report[lib.QW_HOPS] - self._listened_hop) * HOP_S > _CALM_S
            if calm or self._pause.is_over(at_s, report[lib.QW_POWER], slow_power):
                self._pause = None
                self._forget_evidence()

    def _hears_itself(self) -> bool:
        return self._sounding or 0 <= self._report[lib.QW_AT_S] - self._sounded_s < _ECHO_S

    def _raise_trigger(self, onset_s: float) -> None:
        if self._triggers.last is None and not self._hears_itself():
            at_s, pga_ms2 = self._report[lib.QW_AT_S], self._report[lib.QW_RECENT_PEAK_MS2]
            self._events.append(self._triggers.begin(onset_s, at_s, pga_ms2))

    def _raise_alarm(self, hold_s: float, *, strong: bool = False) -> None:
        """Starts an alarm, or keeps the open one going, for `hold_s` from now.

        `strong` shaking is no echo: a speaker cannot imitate it, so a drill must not mask it.
        """
        report = self._report
        at_s = report[lib.QW_AT_S]
        if self._alarm:
            self._alarm.until_s = at_s + hold_s
        elif not self._pause and (strong or not self._hears_itself()):
            onset_s = report[lib.QW_ONSET_S]
            pga_ms2 = max(report[lib.QW_RECENT_PEAK_MS2], report[lib.QW_PEAK_MS2])
            self._alarm = OpenAlarm(at_s, pga_ms2, at_s + hold_s)
            self._events.append(Alarm(onset_s, at_s, pga_ms2, mmi_from_pga(pga_ms2)))

    def _end_alarm(self, *, handled: bool) -> None:
        if self._alarm is None:
            return
        at_s = self._report[lib.QW_AT_S]
        self._events.append(self._alarm.end(at_s, handled=handled))
        if handled or self._PAUSES_AFTER_ALARM:
            self._pause = Pause(at_s, self._alarm.most_power)
        self._alarm = None
        self._update_watch()
