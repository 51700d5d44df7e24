"""What the page asks of training sets. Each call takes files and returns new ones.

Nothing is kept here: the page stores a result whole, or keeps what it had.
"""

from __future__ import annotations

import math
from array import array
from dataclasses import asdict, dataclass, replace
from typing import Any

from ..detectors import create_detector
from ..events import Alarm
from ..sets import About, TrainingSet, read_any, read_set, read_thesis, thesis_zip, write_set
from ..spaces import DEFAULT_SPACE, ED_SPACE

# Ground motion averages out over a second. A phone that is lifted turns by far more than this.
_TURNED_COSINE = math.cos(math.radians(15))
_TURN_WINDOW_S = 1.0


@dataclass(frozen=True)
class SetFile:
    data: bytes
    summary: dict[str, Any]


@dataclass(frozen=True)
class Taught:
    file: SetFile
    learned: int  # 0: the file is as it was


def summarise(data: bytes) -> dict[str, Any]:
    """Checks the whole file, and tells what it holds."""
    return _summary(read_set(data))


def create(title: str) -> SetFile:
    return _as_file(TrainingSet(About(title=title)))


def describe(data: bytes, about: dict[str, str]) -> SetFile:
    """The set with some of its title, licence, device, activity, region or description changed."""
    training_set = read_set(data)
    return _as_file(training_set.with_about(replace(training_set.about, **about)))


def count_lesson(samples: array[float], label: str) -> int:
    """How much a lesson still being recorded would teach an empty set."""
    return _size(TrainingSet().with_clip(samples, label), label)


def add_lesson(data: bytes, samples: array[float], label: str, name: str) -> Taught:
    before = read_set(data)
    after = before.with_clip(samples, label, name)
    added = TrainingSet(parts=after.parts[len(before.parts) :])
    return Taught(_as_file(after), _size(added, label))


def remove_lesson(data: bytes, index: int) -> SetFile:
    return _as_file(read_set(data).without_clip(index))


def until_lifted(samples: array[float], alarm_s: float) -> array[float]:
    """An alarm's record, cut where the phone is first turned after the siren began at `alarm_s`.

    Without the cut, picking the phone up to stop the siren would be learned as an earthquake.
    """
    resting: list[float] | None = None
    first = previous = 0
    for row in range(0, len(samples), 4):
        if samples[row] - samples[first] < _TURN_WINDOW_S:
            continue
        gravity = [sum(samples[first + axis : row : 4]) for axis in (1, 2, 3)]
        if resting is None or samples[row] <= alarm_s:
            resting, previous = gravity, row
        elif _turned(resting, gravity):
            return samples[:previous]  # a hand grips the phone before it turns it
        else:
            previous = first
        first = row
    return samples


def still_alarms(data: bytes, samples: array[float], detector: str, sensitivity: float) -> bool:
    """Whether the motion sounds the alarm in spite of the set, as strong ground motion must."""
    events = create_detector(detector, sensitivity, [read_set(data)]).push(samples)
    return any(isinstance(event, Alarm) for event in events)


def open_file(data: bytes, name: str) -> SetFile:
    """A .qwset, a zip, or a single file of the thesis's."""
    return _as_file(read_any(data, name))


def open_folder(files: dict[str, bytes], title: str) -> SetFile:
    return _as_file(read_thesis(files, title))


def as_thesis_zip(data: bytes) -> bytes:
    return thesis_zip(read_set(data))


def preview(data: bytes) -> dict[str, Any]:
    return read_set(data).preview()


def _turned(before: list[float], after: list[float]) -> bool:
    along = sum(a * b for a, b in zip(before, after, strict=True))
    return along < _TURNED_COSINE * math.hypot(*before) * math.hypot(*after)


def _size(training_set: TrainingSet, label: str) -> int:
    """Vectors for the default detector, or for the thesis's if there are only those."""
    return training_set.count(label, DEFAULT_SPACE) or training_set.count(label, ED_SPACE)


def _as_file(training_set: TrainingSet) -> SetFile:
    return SetFile(write_set(training_set), _summary(training_set))


def _summary(training_set: TrainingSet) -> dict[str, Any]:
    info = training_set.info()
    return {
        "about": asdict(training_set.about),
        "vectors": info["vectors"],
        "detectors": info["detectors"],
        "lessons": [
            {
                "label": clip.label,
                "name": clip.name,
                "seconds": clip.seconds,
                "learned": _size(TrainingSet(parts=(clip,)), clip.label),
            }
            for clip in training_set.clips
        ],
    }
