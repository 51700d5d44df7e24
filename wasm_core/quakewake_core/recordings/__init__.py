"""Reads recordings as apps, spreadsheets and agencies write them.

A file becomes sheets of text cells (`sheets`, `json_sheets`) or single components
(`accelerograms`). In the sheets, `headings` and `candidates` find acceleration by meaning, and
`timing` finds its clock. `values` parses the rows, and `units` settles what they are measured in.
"""

from .model import ReadOptions, Recording, RecordingError
from .reader import read_recording

__all__ = ["ReadOptions", "Recording", "RecordingError", "read_recording"]
