"""From bytes to text: byte-order marks, UTF-16 and legacy code pages."""

from __future__ import annotations

import codecs
import io
import re

from ..model import RecordingError, UnknownFormatError, quoted
from .vocabulary import known_words

SNIFF_BYTES = 65_536

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ("cp1252", "cp1254", "cp1250", "cp1253", "cp1251", "cp932", "gbk", "cp949", "cp950")
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1b-\x1f]")


def find_encoding(start: bytes, given: str | None = None) -> str:
    """The encoding of a file that begins so. Raises UnknownFormatError if it is not text."""
    encoding = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    encoding = encoding or given or _unmarked_encoding(start)
    try:
        text = start[:512].decode(encoding, "replace")
        codecs.getincrementaldecoder(encoding)("replace").decode(start[:512])
    except (LookupError, UnicodeError):
        cause = f"the encoding {quoted(encoding)} is unknown or does not fit; check --encoding"
        raise RecordingError(cause, option="encoding") from None
    # Fortran pads some headers with a few zeros.
    if _CONTROL.search(text) or text.count("\0") > len(text) / 10:
        raise UnknownFormatError(
            "the file is not text, nor in a binary format known here (the command line reads "
            "Excel, miniSEED and SAC)",
            1,
        )
    return encoding


def decode(data: bytes, given: str | None = None) -> str:
    """The whole text, with every kind of line end as "\\n"."""
    encoding = find_encoding(data, given)
    with io.TextIOWrapper(io.BytesIO(data), encoding, "replace") as text:
        return text.read().replace("\ufeff", "")


def _unmarked_encoding(data: bytes) -> str:
    start = data[:512]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 8 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(data)
    invalid = text.count("\ufffd")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    if invalid <= beyond_ascii / 4:  # a stray byte does not make it a code page
        return "utf-8"
    # Digits are the same in every code page, so only the headings are at stake.
    return max(_CODE_PAGES, key=lambda page: _words_in(data[:4096], page))


def _words_in(start: bytes, code_page: str) -> int:
    try:
        return known_words(start.decode(code_page, "replace"))
    except LookupError:  # a phone carries only some of the codecs
        return -1
