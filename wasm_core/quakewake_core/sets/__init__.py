"""Training sets: what people teach the detector, and the files they exchange it in."""

from .about import About
from .container import MAX_SET_BYTES, SUFFIX, read_set, write_set
from .errors import SetError
from .importing import read_any, read_thesis
from .thesis import thesis_files, thesis_zip
from .training_set import LABELS, Clip, TrainingSet, merge

__all__ = [
    "LABELS",
    "MAX_SET_BYTES",
    "SUFFIX",
    "About",
    "Clip",
    "SetError",
    "TrainingSet",
    "merge",
    "read_any",
    "read_set",
    "read_thesis",
    "thesis_files",
    "thesis_zip",
    "write_set",
]
