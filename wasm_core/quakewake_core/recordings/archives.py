"""Files that can be opened more than once, and the zips they come in."""

from __future__ import annotations

import io
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import IO, Literal

from .model import RecordingError

MAX_MEMBERS = 20_000
# Sensor logs deflate to between a third and a thirtieth. Small files cannot do harm.
MAX_RATIO = 200
_HARMLESS_BYTES = 8 * 2**20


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
    total = sum(entry.file_size for entry in entries)
    if total > max(_HARMLESS_BYTES, MAX_RATIO * zipped.size):
        raise ArchiveError(
            "over-compressed",
            f"the zip is over-compressed: it would unpack to over {MAX_RATIO} times its size",
        )
    if total > max_bytes or len(entries) > MAX_MEMBERS:
        raise ArchiveError(
            "too-large",
            f"the zip is too large: the limit is {max_bytes // 2**20:,} MiB unpacked, "
            f"in {MAX_MEMBERS:,} files",
        )
    return [Member(e.filename, e.file_size, partial(open_entry, e)) for e in entries]


def is_clutter(name: str) -> bool:
    """Folders, hidden files, and the shadows that macOS packs beside each file."""
    base = name.rpartition("/")[2]
    return not base or base.startswith(".") or "__MACOSX/" in name


@contextmanager
def _named(damage: tuple[type[Exception], ...]) -> Iterator[None]:
    try:
        yield
    except damage as error:
        raise ArchiveError("corrupt", "the zip is truncated or corrupt") from error
