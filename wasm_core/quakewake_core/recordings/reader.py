"""From files to samples: tells the formats apart, and reads the best series found."""

from __future__ import annotations

import io
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import IO

from .archives import ArchiveError, Member, unpack
from .formats import FORMATS
from .formats.file import File, Format
from .meaning.candidates import Candidate, candidates_in, choose
from .meaning.series import scan_series
from .model import ReadOptions, Recording, RecordingError, Summary, UnknownFormatError, quoted
from .samples.components import scan_components
from .samples.stations import Component

MAX_UNZIPPED_BYTES = 4 * 2**30
MAX_LAYERS = 3

Scan = tuple[Summary, Iterator["array[float]"]]

_NO_OPTIONS = ReadOptions()


def read_recording(data: bytes, name: str = "", options: ReadOptions = _NO_OPTIONS) -> Recording:
    """Text in any of the forms that docs/formats-and-api.md lists, zipped or not."""
    return collect(scan([Member.of(name, bytes(data))], options, io.BytesIO()))


def collect(scanned: Scan) -> Recording:
    summary, chunks = scanned
    samples = array("d")
    for chunk in chunks:
        samples += chunk
    return Recording(**vars(summary), samples=samples)


def scan(
    files: Sequence[Member], options: ReadOptions, spool: IO[bytes], other: Sequence[Format] = ()
) -> Scan:
    """Checks one recording to its end, then gives its samples in chunks, read back from `spool`."""
    found = survey(files, options, other)
    if components := [one for one in found if isinstance(one, Component)]:
        return scan_components(components, options, spool)
    candidates = [one for one in found if isinstance(one, Candidate)]
    best, gravity = choose(candidates)
    with _located(best.part, best.sheet.place):
        summary, chunks = scan_series(best, gravity, options, spool)
    summary.notes.extend(best.notes)
    if len(candidates) > 1:
        source = f" in {quoted(best.sheet.name)}" if best.sheet.name != files[0].name else ""
        summary.notes.insert(
            0, f"of several sensors, read the one with {quoted(best.title)}{source}"
        )
    return summary, chunks


def survey(
    files: Sequence[Member], options: ReadOptions, other: Sequence[Format]
) -> list[Candidate | Component]:
    """Everything that may be acceleration. `other` formats are tried if nothing else is."""
    given_bytes = sum(file.size for file in files)
    members = unpack(files, given_bytes, MAX_UNZIPPED_BYTES)
    for _ in range(MAX_LAYERS):
        named = len(members) > 1 or members[:1] != list(files)
        try:
            try:
                return _found_by(FORMATS, members, options, named)
            except UnknownFormatError as lacking:
                return _found_by(other, members, options, named, lacking)
        except UnknownFormatError:
            if (inner := unpack(members, given_bytes, MAX_UNZIPPED_BYTES)) == members:
                raise
            members = inner
    raise RecordingError(f"it has archives in archives over {MAX_LAYERS} deep: unpack it first")


def _found_by(
    formats: Sequence[Format],
    members: Sequence[Member],
    options: ReadOptions,
    named: bool,
    lacking: UnknownFormatError | None = None,
) -> list[Candidate | Component]:
    """If nothing is found, raises what the largest file lacks."""
    found: list[Candidate | Component] = []
    lacks = []
    for member in sorted(members, key=lambda member: -member.size):
        try:
            with _located(member.name if named else ""):
                file = File(member, options, members)
                contents = next(filter(None, (read(file) for read in formats)), ())
        except UnknownFormatError as error:
            lacks.append(error)
            continue
        for content in contents:
            if isinstance(content, Component):
                found.append(content)
                continue
            parts = [member.name] * named + [content.name] * (len(contents) > 1)
            part, among_others = ": ".join(parts), len(members) * len(contents) > 1
            try:
                with _located(part, content.place):
                    candidates = candidates_in(content, options, among_others)
                found += [replace(candidate, part=part) for candidate in candidates]
            except UnknownFormatError as error:
                lacks.append(error)
    if not found:
        raise next(iter(lacks), lacking or UnknownFormatError("it holds no files"))
    return found


@contextmanager
def _located(part: str, place: str = "line") -> Iterator[None]:
    try:
        yield
    except ArchiveError:
        raise
    except RecordingError as error:
        error.part, error.place = "".join(filter(str.isprintable, part)), place
        raise
