"""One module for each format. The first in `FORMATS` that knows a file reads it."""

from ..text.sheets import TextSheet
from . import cosmos, json_sheets, knet, peer
from .file import Format

FORMATS: tuple[Format, ...] = (
    json_sheets.read,
    peer.read,
    knet.read,
    cosmos.read,
    lambda file: [TextSheet(file.member, file.encoding)],
)
