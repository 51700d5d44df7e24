"""Measures the shaking in a recording, on the phone and on the command line alike."""

from .levelling import level, usual_step_s
from .measures import BLAST_BAND_HZ, COMPONENTS, EARTHQUAKE_BAND_HZ, Analysis, analyze

__all__ = [
    "BLAST_BAND_HZ",
    "COMPONENTS",
    "EARTHQUAKE_BAND_HZ",
    "Analysis",
    "analyze",
    "level",
    "usual_step_s",
]
