"""The .qwset file. docs/formats-and-api.md gives the layout; version 1 must always open."""

from __future__ import annotations

import io
import json
import struct
import zlib
from array import array
from dataclasses import asdict
from typing import Any, TypeVar

from ..knowledge import built_in
from ..spaces import DEFAULT_SPACE, SPACES
from .about import About, check_text
from .errors import SetError
from .floats import check_finite
from .training_set import LABELS, Clip, Part, TrainingSet
from .window import Window

SUFFIX = ".qwset"
VERSION = 1
# As in PNG: a high first byte and a CR LF show when a transfer has treated the file as text.
MAGIC = b"\x89QWSET\r\n"

MAX_SET_BYTES = 64 * 2**20
MAX_HEADER_BYTES = 4 * 2**20
MAX_PARTS = 10_000
MAX_RAW_ROWS = 4_000_000
MAX_RAW_HOURS = 48

_PREFIX = struct.Struct("<8sIII")  # magic, version, bytes in the file, bytes in the header
_CHECKSUM = struct.Struct("<I")

T = TypeVar("T")


def write_set(training_set: TrainingSet) -> bytes:
    """Raises SetError rather than write a file that `read_set` would refuse for its size."""
    _check_part_count(len(training_set.parts))
    clips = training_set.clips
    _check_raw_size(sum(clip.rows for clip in clips), sum(clip.seconds for clip in clips))
    entries, blocks = [], []
    for part in training_set.parts:
        entry: dict[str, Any] = {"label": part.label, "vectors": []}
        for space, width in SPACES.items():
            entry["vectors"].append({"space": space, "width": width, "count": part.count(space)})
            blocks.append(part.vectors(space).tobytes())
        if isinstance(part, Clip):
            entry["window"] = {
                "name": part.name,
                "rows": part.rows,
                "bytes": len(part.window.packed),
                "model": built_in().model_name,
            }
            blocks.append(part.window.packed)
        entries.append(entry)
    described = {"about": asdict(training_set.about), "parts": entries}
    header = json.dumps(described, ensure_ascii=False, separators=(",", ":")).encode()
    size = _PREFIX.size + len(header) + sum(map(len, blocks)) + _CHECKSUM.size
    _check_size(size, len(header))
    content = b"".join([_PREFIX.pack(MAGIC, VERSION, size, len(header)), header, *blocks])
    return content + _CHECKSUM.pack(zlib.crc32(content))


def read_set(data: bytes) -> TrainingSet:
    """Validates the whole file, and computes no vector."""
    header, body = _open(bytes(data))
    stated = _field(header, "about", dict)
    about = About(**{key: _field(stated, key, str) for key in asdict(About()) if key in stated})
    entries = _field(header, "parts", list)
    _check_part_count(len(entries))
    windows = [entry["window"] for entry in entries if type(entry) is dict and "window" in entry]
    rows = sum(_field(window, "rows", int) for window in windows)
    _check_raw_size(rows)  # before anything is inflated
    training_set = TrainingSet(about, tuple(_read_part(entry, body) for entry in entries))
    if body.tell() != len(data) - _CHECKSUM.size:
        raise _corrupt("its header does not match its contents")
    _check_raw_size(rows, sum(clip.seconds for clip in training_set.clips))
    return training_set


def _open(data: bytes) -> tuple[Any, io.BytesIO]:
    """Checks the envelope, and returns the header and a reader placed just after it."""
    if not data:
        raise SetError("empty", "the file is empty")
    _check_size(len(data), 0)
    if not MAGIC.startswith(data[: len(MAGIC)]):
        raise SetError("not-a-set", "this is not a QuakeWake training set, or its start is corrupt")
    if len(data) < _PREFIX.size + _CHECKSUM.size:
        raise SetError("truncated", f"the file is truncated: it has only {len(data)} bytes")
    _, version, size, header_size = _PREFIX.unpack_from(data)
    if version > VERSION:
        raise SetError(
            "future-version",
            f"the file has format version {version}, and this release reads up to {VERSION}: "
            "update QuakeWake",
        )
    if len(data) < size:
        raise SetError("truncated", f"the file is truncated: {len(data):,} of {size:,} bytes")
    if len(data) > size or version < 1:
        raise _corrupt("its length or version is not as stated")
    if _CHECKSUM.pack(zlib.crc32(memoryview(data)[: -_CHECKSUM.size])) != data[-_CHECKSUM.size :]:
        raise _corrupt("its checksum does not match")
    _check_size(size, header_size)
    body = io.BytesIO(data)
    body.seek(_PREFIX.size)
    try:
        return json.loads(body.read(header_size).decode()), body
    except (ValueError, RecursionError) as error:
        raise _corrupt("its header is not JSON") from error


def _read_part(entry: Any, body: io.BytesIO) -> Part:
    label = _field(entry, "label", str)
    if label not in LABELS:
        raise _corrupt("a label is neither normal nor quake")
    blocks, stored = _field(entry, "vectors", list), {}
    for block in blocks:
        space, width = _field(block, "space", str), _field(block, "width", int)
        if width != SPACES.get(space, width):
            raise SetError(
                "width", f"wrong width: {space} vectors have {SPACES[space]} numbers, not {width}"
            )
        packed = _take(body, 4 * width * _field(block, "count", int))
        check_finite(packed, "the vectors")
        if space in SPACES:  # others are another release's features
            stored[space] = array("f", packed)
    if "window" not in entry:
        if blocks and not stored:
            raise SetError(
                "future-version",
                "the vectors are from another version's features, and the set has no raw windows "
                "to compute them from: update QuakeWake",
            )
        return Part(label, stored)
    window = entry["window"]
    name, rows = _field(window, "name", str), _field(window, "rows", int)
    check_text("name of a clip", name)
    if not rows:
        raise _corrupt("a raw window is empty")
    if window.get("model") != built_in().model_name:
        # Each vector ends with the model's score, so another model's are computed again.
        stored.pop(DEFAULT_SPACE, None)
    return Clip(
        label, stored, name, Window.checked(rows, _take(body, _field(window, "bytes", int)))
    )


def _field(source: Any, key: str, kind: type[T]) -> T:
    value = source.get(key) if type(source) is dict else None
    if type(value) is not kind or (isinstance(value, int) and not 0 <= value < 2**32):
        raise _corrupt(f'its header lacks a valid "{key}"')
    return value


def _take(body: io.BytesIO, size: int) -> bytes:
    block = body.read(min(size, MAX_SET_BYTES))
    if len(block) < size:
        raise _corrupt("its header describes more data than there is")
    return block


def _corrupt(cause: str) -> SetError:
    return SetError("corrupt", f"the file is corrupt: {cause}")


def _too_large(limit: str) -> SetError:
    return SetError("too-large", f"the set is too large: the limit is {limit}")


def _check_size(size: int, header_size: int) -> None:
    if size > MAX_SET_BYTES:
        raise _too_large(f"{MAX_SET_BYTES // 2**20} MiB")
    if header_size > MAX_HEADER_BYTES:
        raise _too_large(f"{MAX_HEADER_BYTES // 2**20} MiB of header")


def _check_part_count(count: int) -> None:
    if count > MAX_PARTS:
        raise _too_large(f"{MAX_PARTS:,} clips")


def _check_raw_size(rows: int, seconds: float = 0.0) -> None:
    if rows > MAX_RAW_ROWS or seconds > MAX_RAW_HOURS * 3600:
        raise _too_large(f"{MAX_RAW_ROWS:,} raw samples, over {MAX_RAW_HOURS} hours")
