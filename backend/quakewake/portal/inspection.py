"""The work on an upload that is too slow for the event loop. It runs in a worker process."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from quakewake_core.sets import About, SetError, read_set

_CONTENTS = ("normal", "quake", "clips", "seconds", "vectors", "detectors", "licence", "device")


@dataclass(frozen=True)
class Inspection:
    sha256: str
    about: About
    contents: dict[str, Any]
    preview_json: str


def inspect(data: bytes) -> Inspection:
    """Raises `SetError`, which names the cause, unless `data` is a whole and valid set."""
    training_set = read_set(data)
    info = training_set.info()
    if not info["normal"] and not info["quake"]:
        raise SetError("empty", "the set holds no motion")
    return Inspection(
        sha256=hashlib.sha256(data).hexdigest(),
        about=training_set.about,
        contents={name: info[name] for name in _CONTENTS},
        preview_json=json.dumps(training_set.preview(), separators=(",", ":")),
    )


def score(data: bytes) -> dict[str, Any]:
    """What the set does to earthquakes caught and to false alarms."""
    # Loads the detector and its reference, which the server's own process has no use for.
    from quakewake.learning.safety import check_set

    return check_set(read_set(data)).as_dict()
