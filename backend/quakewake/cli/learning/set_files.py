"""Training sets on disk, for the commands: whole files or none, and errors of one line."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import click

from quakewake_core.sets import SetError, TrainingSet, read_any, read_thesis
from quakewake_core.sets.importing import MAX_TEXT_BYTES, thesis_label


@contextmanager
def blamed_on(path: Path) -> Iterator[None]:
    try:
        yield
    except SetError as error:
        raise click.ClickException(f"{path}: {error}") from error
    except OSError as error:
        raise click.ClickException(f"{path}: {error.strerror or error}") from error


def load_set(path: Path, label: str | None = None) -> TrainingSet:
    """Our own file, or the thesis's folder, zip or single file."""
    with blamed_on(path):
        if not path.is_dir():
            return read_any(read_limited(path), path.name, label)
        # The folder above will do too, as when a zip was unpacked into a folder of its own.
        found = [file for file in path.glob("*") if thesis_label(file.name)]
        found = found or [file for file in path.glob("*/*") if thesis_label(file.name)]
        _check_size(sum(file.stat().st_size for file in found))
        return read_thesis({str(file): read_limited(file) for file in found}, path.resolve().name)


def read_limited(path: Path) -> bytes:
    _check_size(path.stat().st_size)
    with path.open("rb") as file:
        return file.read(MAX_TEXT_BYTES + 1)


def save(files: Mapping[Path, bytes]) -> None:
    """Replaces none of the files until all are written, so that a full disk loses nothing."""
    if folders := [path for path in files if path.is_dir()]:
        raise click.ClickException(f"{folders[0]} is a folder: name a file to write")
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.part") for path in files}
    try:
        for path, draft in drafts.items():
            with blamed_on(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(files[path])
        for path, draft in drafts.items():
            with blamed_on(path):
                draft.replace(path)
    finally:
        for draft in filter(os.path.exists, drafts.values()):
            draft.unlink()


def _check_size(size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise SetError("too-large", f"too large: the limit is {MAX_TEXT_BYTES // 2**20} MiB")
