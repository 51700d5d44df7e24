"""The analysis of an event in the page's history."""

from __future__ import annotations

from array import array
from typing import Any

from ..analysis import BLAST_BAND_HZ, EARTHQUAKE_BAND_HZ, analyze

_BANDS_HZ = {"earthquake": EARTHQUAKE_BAND_HZ, "blast": BLAST_BAND_HZ}


def analyze_event(samples: array[float], band: str) -> dict[str, Any]:
    return analyze(samples, _BANDS_HZ[band]).as_dict()
