"""Small sets, and .qwset files put together by hand from the documented layout."""

import json
import random
import struct
import zlib
from array import array

from quakewake_core.sets import About, TrainingSet
from quakewake_core.synthetic import earthquake

ABOUT = About("Washer <b>&</b> 洗濯機", "CC0-1.0", "Pixel", "washing", "Kantō", "Two\nlines")


def taught():
    """Two raw windows, one of each label."""
    return (
        TrainingSet(ABOUT)
        .with_clip(earthquake(0.5, seed=1), "normal", "spin")
        .with_clip(earthquake(2.0, seed=2), "quake")
    )


def random_vectors(count, width=36, seed=0):
    rng = random.Random(seed)
    return array("f", [rng.gauss(0, 1) for _ in range(count * width)])


def thesis_set(normal=250, quake=7):
    return TrainingSet.from_vectors(
        {
            ("ed-1", "normal"): random_vectors(normal),
            ("ed-1", "quake"): random_vectors(quake, seed=1),
        }
    )


def rows_of(flat, width=36):
    return sorted(tuple(flat[at : at + width]) for at in range(0, len(flat), width))


def sealed(header, body=b"", version=1):
    text = header if isinstance(header, bytes) else json.dumps(header).encode()
    size = 20 + len(text) + len(body) + 4
    content = b"\x89QWSET\r\n" + struct.pack("<III", version, size, len(text)) + text + body
    return content + struct.pack("<I", zlib.crc32(content))


def one_part(**fields):
    return {"about": {}, "parts": [{"label": "normal", "vectors": [], **fields}]}


def block(count, width=36, space="ed-1"):
    return [{"space": space, "width": width, "count": count}]
