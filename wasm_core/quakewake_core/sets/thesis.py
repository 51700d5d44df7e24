"""Writes the files of the Earthquake Detector thesis, and holds the steps its tools take."""

from __future__ import annotations

import io
from array import array
from collections.abc import Sequence
from itertools import pairwise

from ..spaces import ED_SPACE, SPACES
from .training_set import TrainingSet

WIDTH = SPACES[ED_SPACE]
NORMAL_STEM = "SortedCleanVectors"
NORMAL_FILES = 100
QUAKE_FILE = "earthquakeset.txt"

Vector = tuple[float, ...]

_LINE = " ".join(["%.9g"] * WIDTH) + "\n"  # nine digits bring any float32 back exactly


def as_vectors(flat: array[float]) -> list[Vector]:
    return [tuple(flat[at : at + WIDTH]) for at in range(0, len(flat), WIDTH)]


def vector_file(vectors: Sequence[Vector]) -> bytes:
    """A first line `count 36`, then one vector a line."""
    return "".join([f"{len(vectors)} {WIDTH}\n", *(_LINE % vector for vector in vectors)]).encode()


def normal_files(vectors: Sequence[Vector]) -> dict[str, bytes]:
    """The vectors sorted, without repeats, and cut into 100 files as equal as can be."""
    clean = sorted(set(vectors))
    share, extra = divmod(len(clean), NORMAL_FILES)
    cuts = [number * share + min(number, extra) for number in range(NORMAL_FILES + 1)]
    return {
        f"{NORMAL_STEM}{number:02}": vector_file(clean[start:end])
        for number, (start, end) in enumerate(pairwise(cuts))
    }


def thesis_files(training_set: TrainingSet) -> dict[str, bytes]:
    """The thesis's folder. It has no place for raw windows, a title or a licence."""
    normal = as_vectors(training_set.vectors(ED_SPACE, "normal"))
    quakes = as_vectors(training_set.vectors(ED_SPACE, "quake"))
    return normal_files(normal) | {QUAKE_FILE: vector_file(sorted(set(quakes)))}


def thesis_zip(training_set: TrainingSet) -> bytes:
    import zipfile  # not at the top: a phone starts faster without it

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in thesis_files(training_set).items():
            entry = zipfile.ZipInfo(name)  # undated, so that equal sets give equal files
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
