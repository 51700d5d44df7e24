"""What a detector reports. Times are on the clock of the samples it was given."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Trigger:
    """Early, unsure news for the network; repeated with the same onset as the peak grows."""

    onset_s: float
    at_s: float
    pga_ms2: float


@dataclass(frozen=True)
class Alarm:
    """Sound the siren. `start_s` is the time of the sample that decided."""

    onset_s: float
    start_s: float
    pga_ms2: float
    mmi: float


@dataclass(frozen=True)
class AlarmPeak:
    """The measured intensity has grown."""

    at_s: float
    pga_ms2: float
    mmi: float


@dataclass(frozen=True)
class AlarmEnd:
    """The shaking is over, or the alarm was dismissed. `details` are the detector's own."""

    start_s: float
    end_s: float
    pga_ms2: float
    mmi: float
    details: dict[str, float] = field(default_factory=dict)


Event = Trigger | Alarm | AlarmPeak | AlarmEnd


@dataclass(frozen=True)
class Status:
    """`settled`: it has heard enough to listen. `limited`: it may miss an earthquake now."""

    settled: bool
    at_rest: bool
    limited: bool
    activity: str | None
    up: tuple[float, float, float]
    gaps: int
