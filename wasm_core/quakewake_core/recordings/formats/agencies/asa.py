"""Mexico's Archivo Estándar de Aceleración 2.0, of UNAM: up to 12 channels side by side."""

from __future__ import annotations

import re

from ...model import RecordingError
from ...samples.stations import Component
from ...text.numbers import is_number, parse_finite
from ..file import File
from .fields import (
    Titles,
    columns,
    rate,
    stated_unit,
    unix_s,
)

_DAY_S = 86400


def read(file: File) -> list[Component]:
    if not re.search(r"(?i)ARCHIVO EST.{1,2}NDAR DE ACELERACI", file.opening):
        return []
    lines = file.lines()
    rules = [at for at, line in enumerate(lines) if line.strip().startswith("---------+")]
    titles = Titles("ASA", lines)

    def each(name: str) -> list[str]:
        """A bearing may be followed by the instrument's own axis, as in "N90E;+T"."""
        both = "/".join(titles.text(f"{name}.*{half}") for half in ("C1-C6", "C7-C12"))
        return [cell.partition(";")[0].strip() for cell in both.split("/") if cell.strip()]

    directions, steps, counts = map(each, ("ORIENTACI", "INTERVALO DE MU", "NUM. TOTAL DE MU"))
    stated = len(directions) == len(steps) == len(counts) > 0
    if not (rules and stated and all(map(is_number, steps + counts))):
        raise RecordingError("the ASA header is truncated or corrupt, or not of version 2.0", 1)
    rows = round(min(map(parse_finite, counts)))
    # Channels may end at different rows, after which the columns no longer line up.
    stop = None if len(set(counts)) == 1 else rules[-1] + 1 + rows
    layout = re.search(r"(?i)F(\d\d)\.", titles.text("FORMATO DATOS"))
    width = int(layout[1]) if layout else 0
    series = columns(lines[:stop], rules[-1] + 1, len(directions), rows, width)
    station = titles.text("CLAVE DE LA ESTACI")
    unit = stated_unit(titles.text("UNIDADES").partition("(")[0].strip())
    return [
        Component(station, direction, rate(parse_finite(step), 1), values, unit, _start(titles))
        for direction, step, values in zip(directions, steps, series, strict=True)
    ]


def _start(titles: Titles) -> float | None:
    """Only the earthquake has a date, and midnight may lie between it and the first sample."""
    day = titles.text("FECHA DEL SISMO")
    origin, start = (unix_s(f"{day} {titles.text(n)}") for n in ("HORA EPI", "HORA DE LA PRIM"))
    if origin is None or start is None or not titles.text("HORA DE LA PRIM"):
        return None
    return start - _DAY_S * round((start - origin) / _DAY_S)
