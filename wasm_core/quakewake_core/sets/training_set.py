"""A training set in memory: labelled vectors, with the raw windows they came from."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..spaces import DEFAULT_SPACE, ED_SPACE, SPACES
from ..stream import Samples, as_array
from ..vectors import vectors_from
from .about import About, as_line
from .errors import SetError
from .floats import check_finite, unseen
from .preview import spread, trace
from .window import Window

LABELS = ("normal", "quake")


@dataclass(frozen=True)
class Part:
    """Vectors of one label, by space. Alone, it is vectors whose motion was not kept."""

    label: str
    stored: dict[str, array[float]] = field(repr=False)

    def vectors(self, space: str) -> array[float]:
        return self.stored.get(space, array("f"))

    def count(self, space: str | None) -> int:
        """With no space, each example counts once, however many spaces describe it.

        The thesis's space is tried first because it is the one that survives an export.
        """
        if space is None:
            return self.count(ED_SPACE) or max(map(self.count, SPACES))
        return len(self.vectors(space)) // SPACES[space]


@dataclass(frozen=True)
class Clip(Part):
    """One lesson: a raw window, from which the vectors of any space can be computed."""

    name: str
    window: Window = field(repr=False)

    @property
    def rows(self) -> int:
        return self.window.rows

    @property
    def seconds(self) -> float:
        return self.window.seconds

    def samples(self) -> array[float]:
        return self.window.samples()

    def vectors(self, space: str) -> array[float]:
        if space not in self.stored:
            computed = vectors_from(self.samples(), space, self.label)
            # Adding zero turns -0.0 into 0.0, so that equal vectors have equal bytes.
            computed = array("f", [value + 0.0 for value in computed])
            self.stored[space] = unseen(computed, SPACES[space], set())
        return self.stored[space]


@dataclass(frozen=True)
class TrainingSet:
    """Immutable: each change returns a new set that shares the unchanged parts."""

    about: About = field(default_factory=About)
    parts: tuple[Part, ...] = ()

    @classmethod
    def from_vectors(
        cls, vectors: Mapping[tuple[str, str], array[float]], about: About | None = None
    ) -> TrainingSet:
        """A set without raw windows, from flat float32 arrays keyed by (space, label)."""
        by_label: dict[str, dict[str, array[float]]] = {}
        for (space, label), values in vectors.items():
            _check_label(label)
            if len(values) % SPACES[space]:
                raise SetError("width", f"{space} vectors must be {SPACES[space]} numbers wide")
            stored = by_label.setdefault(label, {})[space] = array("f", values)
            check_finite(stored.tobytes(), "the vectors")
        return cls(about or About(), tuple(Part(*item) for item in by_label.items()))

    @property
    def clips(self) -> tuple[Clip, ...]:
        return tuple(part for part in self.parts if isinstance(part, Clip))

    def vectors(self, space: str, label: str) -> array[float]:
        """Flat float32, not to be modified. Clips supply any space that the file lacked."""
        found = [part.vectors(space) for part in self.parts if part.label == label]
        return found[0] if len(found) == 1 else array("f", b"".join(found))

    def count(self, label: str, space: str | None = None) -> int:
        return sum(part.count(space) for part in self.parts if part.label == label)

    def with_about(self, about: About) -> TrainingSet:
        return replace(self, about=about)

    def with_clip(self, samples: Samples, label: str, name: str = "") -> TrainingSet:
        """The set with one more lesson, or this very set if the clip teaches nothing new."""
        _check_label(label)
        # Vectors come from the window as stored, so that recomputing them changes nothing.
        rows = as_array(samples)
        if not rows:
            return self
        clip = Clip(label, {}, as_line(name), Window.of(rows))
        # The thesis's filter turns the start of any recording into a vector, motion or none.
        if not clip.vectors(DEFAULT_SPACE):
            return self
        added = _without_repeats([clip], known=self.parts)
        return replace(self, parts=self.parts + added) if added else self

    def without_clip(self, index: int) -> TrainingSet:
        unwanted = self.clips[index]
        return replace(self, parts=tuple(part for part in self.parts if part is not unwanted))

    def info(self) -> dict[str, Any]:
        counts = {space: {label: self.count(label, space) for label in LABELS} for space in SPACES}
        return {
            **{label: self.count(label) for label in LABELS},
            **asdict(self.about),
            "clips": len(self.clips),
            "seconds": round(sum(clip.seconds for clip in self.clips), 3),
            "vectors": counts,
            # A space is named after the detector that uses it.
            "detectors": [name.rpartition("-")[0] for name in SPACES if any(counts[name].values())],
        }

    def preview(self, clips: int = 6, points: int = 200) -> dict[str, Any]:
        """Enough to plot the set: its first clips, and the spread of its vectors."""
        return {
            "clips": [
                {"label": clip.label, "name": clip.name, "seconds": round(clip.seconds, 3)}
                | trace(clip.samples(), points)
                for clip in self.clips[:clips]
            ],
            "vectors": [
                {"space": space, "label": label, "count": count}
                | spread(self.vectors(space, label), width)
                for space, width in SPACES.items()
                for label in LABELS
                if (count := self.count(label, space))
            ],
        }


def merge(sets: Iterable[TrainingSet], about: About | None = None) -> TrainingSet:
    """One set with every vector once. Without `about`, it keeps what the sets say of themselves."""
    sets = list(sets)
    parts = _without_repeats([part for one in sets for part in one.parts], known=())
    if about is None:
        said = [asdict(one.about) for one in sets]
        about = About(**{key: _joined(one[key] for one in said) for key in asdict(About())})
    return TrainingSet(about, parts)


def _joined(texts: Iterable[str]) -> str:
    return as_line("; ".join(dict.fromkeys(filter(None, texts))))


def _without_repeats(parts: Iterable[Part], known: Iterable[Part]) -> tuple[Part, ...]:
    """The parts, less vectors that are known or came earlier, and less the parts left empty."""
    seen: dict[tuple[str, str], set[bytes]] = {
        (space, label): set() for space in SPACES for label in LABELS
    }

    def fresh(part: Part) -> Part:
        stored = {
            space: unseen(part.vectors(space), width, seen[space, part.label])
            for space, width in SPACES.items()
        }
        return replace(part, stored=stored)

    for part in known:
        fresh(part)
    return tuple(part for part in map(fresh, parts) if any(part.stored.values()))


def _check_label(label: str) -> None:
    if label not in LABELS:
        raise ValueError(f"the label must be normal or quake, not {label!r}")
