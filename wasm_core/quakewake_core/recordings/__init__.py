"""Reads recordings as apps, spreadsheets and agencies write them.

`formats` turns a file into sheets of cells or a station's components, `meaning` finds the motion
and its clock in a sheet, and `samples` settles the unit. `tables` reads tables of known columns.
"""

from .model import ReadOptions, Recording, RecordingError
from .reader import read_recording

__all__ = ["ReadOptions", "Recording", "RecordingError", "read_recording"]
