"""Opens a recording that is a file, a folder, or several component files."""

from __future__ import annotations

import io
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from quakewake_core.recordings import ReadOptions, Recording, RecordingError
from quakewake_core.recordings.archives import Member, is_clutter
from quakewake_core.recordings.formats.file import MAX_WHOLE_BYTES, File, Format
from quakewake_core.recordings.reader import Scan, collect, scan, survey
from quakewake_core.recordings.samples.stations import Component

from . import seismic, workbooks

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Source = str | Path | Sequence[str | Path]
Progress = Callable[[float], None]

_SPOOL_IN_MEMORY_BYTES = 16 * 2**20
# Never a lone component, so not worth opening twice.
_TABLE_SUFFIXES = frozenset((".csv", ".tsv", ".json", ".jsonl", ".zip", ".xls", ".xlsx"))
_NO_OPTIONS = ReadOptions()


@contextmanager
def open_recording(
    source: Source, options: ReadOptions = _NO_OPTIONS, on_progress: Progress | None = None
) -> Iterator[Scan]:
    """The recording's summary, and its samples in chunks. Memory does not grow with a CSV file.

    `on_progress` is told what share of the file has been read.
    """
    paths = [Path(source)] if isinstance(source, str | Path) else [Path(path) for path in source]
    with tempfile.SpooledTemporaryFile(_SPOOL_IN_MEMORY_BYTES) as spool:
        try:
            members = [member for path in paths for member in _members(path, on_progress)]
            scanned = scan(members, options, spool, _formats(paths[0]))
        except OSError as error:
            raise RecordingError(f"cannot be read: {error.strerror or error}") from error
        yield scanned


def load_recording(source: Source, options: ReadOptions = _NO_OPTIONS) -> Recording:
    with open_recording(source, options) as scanned:
        return collect(scanned)


def as_rows(recording: Recording) -> NDArray[np.float64]:
    """The samples as (n, 4), without a copy."""
    import numpy as np  # not at the top: `detect` starts faster without it

    return np.frombuffer(recording.samples, dtype=np.float64).reshape(-1, 4)


def group_components(paths: Iterable[str | Path]) -> list[tuple[Path, ...]]:
    """One group for each recording, in order: a station's components together, others alone."""
    files = list(dict.fromkeys(map(Path, paths)))
    groups: list[list[tuple[Path, Component | None]]] = []
    for path in files:
        component = _lone_component(path) if len(files) > 1 else None
        for group in groups if component else ():
            if len(group) < 3 and all(
                component and other and component.belongs_with(other) for _, other in group
            ):
                group.append((path, component))
                break
        else:
            groups.append([(path, component)])
    return [tuple(path for path, _ in group) for group in groups]


def _lone_component(path: Path) -> Component | None:
    if path.suffix.lower() in _TABLE_SUFFIXES or not path.is_file():
        return None
    try:
        contents = survey(_members(path, None), _NO_OPTIONS, _formats(path))
    except (RecordingError, OSError):
        return None  # reported when the file is read on its own
    return contents[0] if len(contents) == 1 and isinstance(contents[0], Component) else None


def _formats(path: Path) -> list[Format]:
    """Those that need libraries which a phone lacks."""

    def read_seismic(file: File) -> list[Component]:
        nearby = sorted(path.parent.glob("*.[xX][mM][lL]")) if path.is_file() else []
        return seismic.read(
            [m for xml in nearby if xml.is_file() for m in _members(xml, None)], file
        )

    return [workbooks.read, read_seismic]


def _members(path: Path, on_progress: Progress | None) -> list[Member]:
    if path.is_dir():  # an export that was unzipped
        inside = [file for file in sorted(path.iterdir()) if not is_clutter(file.name)]
        return [member for f in inside if f.is_file() for member in _members(f, on_progress)]
    if not path.is_file():  # a pipe can be read only once
        with path.open("rb") as pipe:
            data = pipe.read(MAX_WHOLE_BYTES + 1)
        if len(data) > MAX_WHOLE_BYTES:
            raise RecordingError(f"a pipe may give {MAX_WHOLE_BYTES // 2**20} MiB: give a file")
        return [Member.of(path.name, data)]
    return [Member(path.name, path.stat().st_size, partial(_open, path, on_progress))]


def _open(path: Path, on_progress: Progress | None) -> IO[bytes]:
    if on_progress is None:
        return path.open("rb")
    return io.BufferedReader(_WatchedFile(path, on_progress), 2**18)


class _WatchedFile(io.FileIO):
    def __init__(self, path: Path, on_progress: Progress) -> None:
        super().__init__(path)
        self._size = max(os.fstat(self.fileno()).st_size, 1)
        self._on_progress = on_progress

    def readinto(self, buffer: Any, /) -> int | None:
        count = super().readinto(buffer)
        self._on_progress(self.tell() / self._size)
        return count
