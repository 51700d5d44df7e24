"""Formats that are known but not read here, so that the refusal can name them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..model import UnknownFormatError
from ..text.sheets import Sheet
from .file import File

_EXPORT = "export the samples as CSV"
_UNPACK = "unpack it first"
_KNOWN = (
    (rb"BZh\d1AY", "compressed with bzip2", _UNPACK),
    (rb"\xfd7zXZ", "compressed with xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed with Zstandard", _UNPACK),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb".{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"\x89HDF", "HDF5 or ASDF", "export the traces as miniSEED or CSV"),
    (rb"MATLAB \d\.\d MAT", "a MATLAB file", _EXPORT),
    (rb"\x93NUMPY", "a NumPy array", _EXPORT),
    (rb"PAR1\x15", "a Parquet table", _EXPORT),
    (rb"SQLite format 3", "an SQLite database", _EXPORT),
    (rb"TDSm", "LabVIEW's TDMS", _EXPORT),
    (rb"%PDF-", "a PDF", _EXPORT),
    (rb"MS\x03", "miniSEED 3", "convert it to miniSEED 2"),
    (rb"\* VOL\dDS FILE", "the format of Iran's BHRC", _EXPORT),
    (rb"(?i:\s*response and fourier amplitude spectra)", "CSMIP's volume 3", "give volume 1 or 2"),
    (rb".{,400}<(?:\w+:)?FDSNStationXML", "StationXML", "give the miniSEED that it describes"),
    (rb".{,400}<(?:\w+:)?quakeml", "QuakeML", "it lists earthquakes, and holds no samples"),
)


def refuse(file: File) -> Sequence[Sheet]:
    start = file.member.read(1024)
    for pattern, name, advice in _KNOWN:
        if re.match(pattern, start, re.DOTALL):
            raise UnknownFormatError(f"this is {name}, which is not read: {advice}")
    return []
