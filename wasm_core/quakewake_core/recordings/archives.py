"""Files that can be opened more than once, and the zips and gzips they come in."""

from __future__ import annotations

import io
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import IO, Literal, cast

from .model import RecordingError

MAX_MEMBERS = 20_000
# Sensor logs deflate to between a third and a thirtieth. Small files cannot do harm.
MAX_RATIO = 200
_HARMLESS_BYTES = 8 * 2**20
_MOST_INNER_BYTES = 256 * 2**20  # a zip is held in memory


class ArchiveError(RecordingError):
    def __init__(
        self, code: Literal["corrupt", "too-large", "over-compressed"], cause: str
    ) -> None:
        super().__init__(cause)
        self.code = code


@dataclass(frozen=True)
class Member:
    """A file on disk, in memory or in a zip."""

    name: str
    size: int
    open: Callable[[], AbstractContextManager[IO[bytes]]]

    @classmethod
    def of(cls, name: str, data: bytes) -> Member:
        return cls(name, len(data), lambda: io.BytesIO(data))

    def read(self, size: int = -1) -> bytes:
        with self.open() as file:
            return file.read(size)


def unzip(zipped: Member, max_bytes: int) -> list[Member]:
    """The files in a zip, unpacked only when read and never beyond their stated sizes."""
    import zipfile  # not at the top: most files are not zips

    damage = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError)
    # Damaged names and offsets surface as these too, but only while opening.
    opening_damage = (*damage, ValueError, OverflowError, OSError)

    @contextmanager
    def open_entry(entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
        # Only deflate is unpacked a bounded piece at a time.
        if entry.flag_bits & 1 or entry.compress_type not in (0, zipfile.ZIP_DEFLATED):
            raise ArchiveError("corrupt", "the zip is encrypted or oddly packed: unpack it first")
        with _named(opening_damage):
            file = archive.open(entry)
        with file, _named(damage):
            yield file

    with _named(opening_damage):
        archive = zipfile.ZipFile(io.BytesIO(zipped.read()))
    entries = [entry for entry in archive.infolist() if not is_clutter(entry.filename)]
    members = [Member(e.filename, e.file_size, partial(open_entry, e)) for e in entries]
    _check_size(sum(member.size for member in members), len(members), zipped.size, max_bytes)
    return members


def unpack(files: Sequence[Member], given_bytes: int, max_bytes: int) -> list[Member]:
    """Takes off one layer of zip or gzip. The limits hold for all layers against what was given."""
    members: list[Member] = []
    total = 0
    for file in files:
        start, inside = file.read(4), [file]
        if start.startswith(b"\x1f\x8b\x08"):
            inside = [_gunzip(file, given_bytes, max_bytes)]
        elif start in (b"PK\x03\x04", b"PK\x05\x06"):
            if file.size > max(given_bytes, _MOST_INNER_BYTES):
                raise ArchiveError("too-large", "the zip in the zip is too large: unpack it first")
            inside = unzip(file, max_bytes)
            if any(member.name == "[Content_Types].xml" for member in inside):
                inside = [file]  # a workbook
        members += inside
        if inside != [file]:
            total += sum(member.size for member in inside)
            _check_size(total, len(members), given_bytes, max_bytes)
    return members


def _gunzip(packed: Member, given_bytes: int, max_bytes: int) -> Member:
    import gzip

    @contextmanager
    def opened() -> Iterator[IO[bytes]]:
        damage = (gzip.BadGzipFile, zlib.error, EOFError)
        with packed.open() as file, gzip.open(file) as inner, _named(damage, "gzip"):
            yield cast("IO[bytes]", inner)

    size = 0  # counted, since the size that a gzip states is not to be trusted
    with opened() as file:
        while piece := file.read(2**20):
            size += len(piece)
            _check_size(size, 1, given_bytes, max_bytes)
    return Member(packed.name.removesuffix(".gz"), size, opened)


def _check_size(total: int, count: int, packed_bytes: int, max_bytes: int) -> None:
    if total > max(_HARMLESS_BYTES, MAX_RATIO * packed_bytes):
        raise ArchiveError(
            "over-compressed",
            f"the archive is over-compressed: it would unpack to over {MAX_RATIO} times its size",
        )
    if total > max_bytes or count > MAX_MEMBERS:
        raise ArchiveError(
            "too-large",
            f"the archive is too large: the limit is {max_bytes // 2**20:,} MiB unpacked, "
            f"in {MAX_MEMBERS:,} files",
        )


def is_clutter(name: str) -> bool:
    """Folders, hidden files, and the shadows that macOS packs beside each file."""
    base = name.rpartition("/")[2]
    return not base or base.startswith(".") or "__MACOSX/" in name


@contextmanager
def _named(damage: tuple[type[Exception], ...], kind: str = "zip") -> Iterator[None]:
    try:
        yield
    except damage as error:
        raise ArchiveError("corrupt", f"the {kind} is truncated or corrupt") from error
