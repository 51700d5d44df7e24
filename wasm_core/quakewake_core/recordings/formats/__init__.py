"""One module for each format. The first in `FORMATS` that knows a file reads it."""

from ..text.sheets import TextSheet
from . import json_sheets, openeew, serial_log, unread
from .agencies import afad, asa, cosmos, csmip, cwa, esm, geonet, knet, peer, smc
from .file import Format

FORMATS: tuple[Format, ...] = (
    unread.refuse,
    openeew.read,
    json_sheets.read,
    afad.read,
    asa.read,
    cosmos.read,
    csmip.read,
    cwa.read,
    esm.read,
    geonet.read,
    knet.read,
    peer.read,
    smc.read,
    serial_log.read,
    lambda file: [TextSheet(file.member, file.encoding)],
)
