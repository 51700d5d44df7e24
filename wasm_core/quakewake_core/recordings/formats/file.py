"""What a format's reader is given, and what it gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..archives import Member
from ..model import ReadOptions, RecordingError
from ..samples.stations import Component
from ..text.decoding import SNIFF_BYTES, decode, find_encoding
from ..text.sheets import Sheet

MAX_WHOLE_BYTES = 256 * 2**20  # of a format that cannot be read as a stream
_AS_SPACES = str.maketrans("\xa0\0\x1a", "   ")  # the last ends a DOS file, even one of several


@dataclass(frozen=True)
class File:
    member: Member
    options: ReadOptions
    beside: Sequence[Member]  # the files that came with it

    @cached_property
    def encoding(self) -> str:
        """Raises UnknownFormatError if the file is not text."""
        return find_encoding(self.member.read(SNIFF_BYTES), self.options.encoding)

    @cached_property
    def opening(self) -> str:
        return decode(self.member.read(4096), self.encoding).translate(_AS_SPACES)

    def text(self) -> str:
        return decode(self.whole(), self.encoding)

    def lines(self) -> list[str]:
        return self.text().translate(_AS_SPACES).split("\n")

    def whole(self) -> bytes:
        if self.member.size > MAX_WHOLE_BYTES:
            raise RecordingError(
                f"too large: the limit for this format is {MAX_WHOLE_BYTES // 2**20} MiB, "
                "while CSV may be of any length"
            )
        return self.member.read()


Format = Callable[[File], Sequence[Sheet | Component]]  # gives nothing for another's file
