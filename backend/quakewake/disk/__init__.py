"""Recordings on disk. Adds spreadsheets and ObsPy's formats to the core's reader."""

from .files import Source, as_rows, group_components, load_recording, open_recording

__all__ = ["Source", "as_rows", "group_components", "load_recording", "open_recording"]
