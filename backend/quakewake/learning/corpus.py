"""Reads a corpus of earthquakes and everyday motion. The format is in docs/detection.md."""

from __future__ import annotations

import csv
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Row = dict[str, str]
_T = TypeVar("_T")

_UNIT_MS2 = 1e-4
_RESTRICTED = re.compile(r"no[n ]-? ?commercial|copyright|owned by", re.IGNORECASE)


class CorpusError(ValueError):
    """The corpus cannot be used; the message names the file and the cause."""


@dataclass(frozen=True)
class Credit:
    provider: str
    licence: str

    @property
    def restricted(self) -> bool:
        """Restricted recordings are tested on, but nothing shipped is computed from them."""
        return bool(_RESTRICTED.search(self.licence))


@dataclass(frozen=True)
class Quake:
    id: str
    source: str  # the earthquake
    credit: Credit
    sensor: str
    pga_ms2: float
    rate_hz: float
    ground_ms2: Array  # two horizontals and up, without gravity


@dataclass(frozen=True)
class Daily:
    id: str
    source: str  # the person, or the recording itself where no person is named
    credit: Credit
    t_s: Array
    acc_ms2: Array
    spans: tuple[tuple[float, float, str], ...]  # start, end, activity


@dataclass(frozen=True)
class Corpus:
    quakes: list[Quake]
    daily: list[Daily]
    homes: list[Daily]  # phones left lying; a span's activity is the scene

    def shippable(self) -> Corpus:
        return Corpus(
            [one for one in self.quakes if not one.credit.restricted],
            [one for one in self.daily if not one.credit.restricted],
            [one for one in self.homes if not one.credit.restricted],
        )


def read_table(path: Path, convert: Callable[[Row], _T]) -> list[_T]:
    line = 1
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.DictReader(file, restval="")
            converted = []
            for row in reader:
                line = reader.line_num
                converted.append(convert(row))
            return converted
    except OSError as error:
        raise CorpusError(f"{error.filename}: {error.strerror}") from error
    except KeyError as error:
        raise CorpusError(f"{path}, line {line}: {error.args[0]!r} is missing") from error
    except (ValueError, EOFError, csv.Error, zipfile.BadZipFile) as error:
        raise CorpusError(f"{path}, line {line}: {error}") from error


def _arrays(folder: Path, row: Row, clock: str) -> tuple[Array, Array]:
    with np.load(folder / f"{row['id']}.npz") as record:
        times, acc = record[clock].astype(float), record["acc"] * _UNIT_MS2
    if acc.ndim != 2 or acc.shape[1] != 3 or len(acc) < 50 or not np.isfinite(acc).all():
        raise ValueError(f"acc in {row['id']}.npz must be 50 or more finite rows of 3")
    return times, acc


def _credit(row: Row) -> Credit:
    return Credit(row["provider"], row["licence"])


def read_quake(folder: Path, row: Row) -> Quake:
    rate, ground = _arrays(folder, row, "rate")
    if rate.size != 1 or not 10 <= rate.item() <= 1000:
        raise ValueError(f"rate in {row['id']}.npz must be one number from 10 to 1000")
    pga_ms2 = float(row["pga_ms2"])
    return Quake(
        row["id"], row["event_id"], _credit(row), row["sensor"], pga_ms2, rate.item(), ground
    )


def _daily(
    folder: Path, row: Row, column: str, spans: Sequence[tuple[float, float, str]] = ()
) -> Daily | None:
    if row.get("note", "").startswith("doubtful"):
        return None
    t_ms, acc = _arrays(folder, row, "t_ms")
    if t_ms.shape != (len(acc),) or (np.diff(t_ms) < 0).any():
        raise ValueError(f"t_ms in {row['id']}.npz must rise, one time for each row")
    t_s = (t_ms - t_ms[0]) / 1000
    whole = [(0.0, float(t_s[-1]), row[column])]
    source = row["subject"] or row["id"]
    return Daily(row["id"], source, _credit(row), t_s, acc, tuple(spans or whole))


def read_corpus(folder: Path) -> Corpus:
    quakes, daily, homes = folder / "quakes", folder / "daily", folder / "homes"
    spans: dict[str, list[tuple[float, float, str]]] = defaultdict(list)

    def note_span(row: Row) -> None:
        spans[row["id"]].append((float(row["start_s"]), float(row["end_s"]), row["activity"]))

    if (daily / "spans.csv").exists():
        read_table(daily / "spans.csv", note_span)
    records = read_table(quakes / "index.csv", lambda row: read_quake(quakes, row))
    recordings = read_table(
        daily / "index.csv", lambda row: _daily(daily, row, "activity", spans[row["id"]])
    )
    lying = []
    if homes.exists():
        lying = read_table(homes / "index.csv", lambda row: _daily(homes, row, "scene"))
    corpus = Corpus(records, list(filter(None, recordings)), list(filter(None, lying)))
    usable = corpus.shippable()
    if not usable.quakes or not usable.daily:
        raise CorpusError(f"{folder}: quakes/ and daily/ each need an unrestricted recording")
    return corpus
