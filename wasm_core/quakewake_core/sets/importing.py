"""Reads a set in whatever form it comes: our file, or the thesis's files, zipped or not.

The recording reader's modules are imported on use, so that a phone starts without them.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator, Mapping

from ..spaces import ED_SPACE
from .about import About, as_line
from .container import MAGIC, MAX_SET_BYTES, SUFFIX, read_set
from .errors import SetError
from .floats import check_finite, unseen
from .thesis import NORMAL_FILES, NORMAL_STEM, QUAKE_FILE, WIDTH
from .training_set import LABELS, TrainingSet

MAX_TEXT_BYTES = 2 * MAX_SET_BYTES
_MAX_TITLE_LINES = 20
_MAX_LINE_CHARS = 10_000


def read_any(data: bytes, name: str = "", label: str | None = None) -> TrainingSet:
    """A .qwset, a zip, or one file of the thesis's, labelled by `label` or else by its name."""
    if MAGIC.startswith(data[:4]) or name.lower().endswith(SUFFIX):
        return read_set(data)
    title = _base_name(name).rsplit(".", 1)[0]
    if data.startswith(b"PK"):
        return _read_zip(data, title)
    label = label or ("quake" if "earthquake" in title.lower() else "normal")
    return _vector_set({label: read_vector_file(data)}, title)


def read_thesis(files: Mapping[str, bytes], title: str = "") -> TrainingSet:
    """The thesis's folder, by file name. Other files in it are ignored."""
    labels = {name: label for name in sorted(files) if (label := thesis_label(name))}
    if not labels:
        raise SetError(
            "not-a-set", f"there is no {NORMAL_STEM}00 or {QUAKE_FILE} here, so no training set"
        )
    numbers = {number for name in labels if (number := _file_number(name)) is not None}
    # A few files can be a small folder of someone's own; most of the hundred is a broken copy.
    expected = NORMAL_FILES if 2 * len(numbers) > NORMAL_FILES else max(numbers, default=0)
    if missing := set(range(expected)) - numbers:
        raise SetError("truncated", f"{NORMAL_STEM}{min(missing):02} is missing from the folder")
    vectors = {label: array("f") for label in LABELS}
    for name, label in labels.items():
        try:
            vectors[label] += read_vector_file(files[name])
        except SetError as error:
            raise SetError(error.code, f"{as_line(_base_name(name))}: {error}") from error
    return _vector_set(vectors, title)


def thesis_label(name: str) -> str | None:
    """The label of the vectors in a file of this name, if it belongs to the thesis's folder."""
    if re.fullmatch(r"earthquakeset(\.txt)*", _base_name(name), re.IGNORECASE):
        return "quake"
    return None if _file_number(name) is None else "normal"


def read_vector_file(data: bytes) -> array[float]:
    """One file of the thesis's: a line `count 36`, then that many vectors, in their order."""
    from ..recordings.text.numbers import is_cut_short, parse_number

    rows = _rows(data)
    count = _stated_count(rows)
    vectors = array("f")
    line, cells = 0, [""]
    for line, cells in rows:
        if len(cells) != WIDTH:
            if len(cells) < WIDTH and len(vectors) and next(rows, None) is None:
                raise SetError("truncated", f"line {line}: the file is truncated in mid-vector")
            raise SetError("width", f"line {line}: wrong width, {len(cells)} numbers, not {WIDTH}")
        try:
            vector = array("f", [parse_number(cell) + 0.0 for cell in cells])  # -0.0 becomes 0.0
        except ValueError as error:
            raise SetError("corrupt", f"line {line}: {error}") from error
        check_finite(vector.tobytes(), f"line {line}: the values")
        vectors += vector
    if data[-1:] in b"0123456789." and is_cut_short(cells[-1], cells[:-1]):
        raise SetError("truncated", f"line {line}: the file is truncated in its last number")
    found = len(vectors) // WIDTH
    if found < count:
        raise SetError("truncated", f"the file is truncated: it has {found} of {count} vectors")
    if found > count:
        raise SetError("corrupt", f"the first line gives a count of {count}, but {found} follow")
    return vectors


def _rows(data: bytes) -> Iterator[tuple[int, list[str]]]:
    from ..recordings.model import RecordingError
    from ..recordings.text.decoding import decode

    if len(data) > MAX_TEXT_BYTES:
        raise SetError("too-large", f"too large: the limit is {MAX_TEXT_BYTES // 2**20} MiB")
    try:
        text = decode(data)
    except RecordingError as error:
        raise SetError("not-a-set", "this is not a training set, or it is corrupt") from error
    if not text.strip():
        raise SetError("empty", "the file is empty")
    line, counted = 1, 0
    for match in re.finditer(r"\S.*", text):  # passes over any number of blank lines at once
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        if len(match[0]) > _MAX_LINE_CHARS:
            raise SetError("width", f"line {line}: wrong width, far more than {WIDTH} numbers")
        if not match[0].startswith(("#", "```")) and (cells := _cells(match[0])):
            yield line, cells


def _cells(line: str) -> list[str]:
    """Commas part the numbers only where nothing else does: elsewhere they are decimal."""
    cells = line.replace(";", " ").replace('"', " ").replace(", ", " ").split()
    if len(cells) == 1:
        cells = cells[0].split(",")
    return [cell for cell in (cell.rstrip(",") for cell in cells) if cell]


def _stated_count(rows: Iterator[tuple[int, list[str]]]) -> int:
    for _, (line, cells) in zip(range(_MAX_TITLE_LINES), rows, strict=False):
        if match := re.fullmatch(r"(\d{1,15})(?:[.,]0+)? (\d{1,9})(?:[.,]0+)?", " ".join(cells)):
            if int(match[2]) != WIDTH:
                raise SetError("width", f"line {line}: wrong width, {match[2]} and not {WIDTH}")
            return int(match[1])
    raise SetError(
        "not-a-set", f'this is not a training set: it has no first line such as "120 {WIDTH}"'
    )


def _read_zip(data: bytes, title: str) -> TrainingSet:
    from ..recordings.archives import ArchiveError, Member, unzip

    try:
        members = unzip(Member.of("", data), MAX_TEXT_BYTES)
        ours = [member for member in members if member.name.lower().endswith(SUFFIX)]
        if len(ours) > 1:
            raise SetError("not-a-set", "the zip holds several sets: unpack it and choose one")
        if ours:
            return read_set(ours[0].read())
        return read_thesis({m.name: m.read() for m in members if thesis_label(m.name)}, title)
    except ArchiveError as error:
        raise SetError(error.code, str(error)) from error


def _vector_set(vectors: Mapping[str, array[float]], title: str) -> TrainingSet:
    clean = {
        (ED_SPACE, label): unseen(flat, WIDTH, set()) for label, flat in vectors.items() if flat
    }
    if not clean:
        raise SetError("empty", "the set is empty: it has no vectors")
    return TrainingSet.from_vectors(clean, About(title=as_line(title)))


def _base_name(name: str) -> str:
    return name.replace("\\", "/").rpartition("/")[2]


def _file_number(name: str) -> int | None:
    match = re.fullmatch(NORMAL_STEM + r"(\d\d)(\.txt)?", _base_name(name), re.IGNORECASE)
    return int(match[1]) if match else None
