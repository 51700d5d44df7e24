"""Parts a sheet in which a column says which sensor wrote each row."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import pairwise

from ..text.numbers import is_number
from ..text.sheets import HEAD_ROWS, Sheet
from ..text.splitting import Cells
from ..text.vocabulary import Sensor, sensor_named, squeezed
from .headings import Header

_MAX_SENSORS = 64
_SENSOR_HEADING = re.compile(r"sensor(name|type|id)?")
# These may as well hold labels, such as "light walk".
_VAGUE_HEADING = re.compile(r"((data|event)?(type|name|source|tag|kind))?")
_SOURCE_HEADING = re.compile(r"(device|node|station|phone|imu)?(name|id)?|type|source|tag|kind")
_ANDROID_TYPES = {
    "1": "accelerometer",
    "2": "magnetometer",
    "4": "gyroscope",
    "9": "gravity",
    "10": "linear acceleration",
    "11": "rotation",
    "35": "accelerometer uncalibrated",
}


def split_by_sensor(
    sheet: Sheet, header: Header, head: list[Cells]
) -> list[tuple[Sheet, list[Cells]]]:
    """Each sensor's sheet with its first rows; nothing if no column names sensors."""
    for column, heading in enumerate(map(squeezed, header.names)):
        values = {cells[column] for cells in head if len(cells) > column}
        if not 0 < len(values) <= _MAX_SENSORS:
            continue
        sensors = _sensors(heading, values)
        certain = bool(_SENSOR_HEADING.fullmatch(heading)) or _take_turns(heading, column, head)
        if len(sensors) < 2 and not certain and not (sensors and _VAGUE_HEADING.fullmatch(heading)):
            continue
        heads = _heads(sheet, header, column)
        sensors = _sensors(heading, heads)
        several = len(sensors) > 1 and min(sensors) <= Sensor.LINEAR
        if several or len(sensors) == len(heads) or (certain and len(heads) > 1):
            return [
                (sheet.where(column, value, _name(heading, value)), rows)
                for value, rows in heads.items()
            ]
    return []


def _take_turns(heading: str, column: int, head: list[Cells]) -> bool:
    """Whether a few sources, named in this column, write their rows in turn."""
    names = [cells[column] for cells in head if len(cells) > column]
    # With no heading, a few numbers that come and go are more likely a resting sensor's.
    named = _SOURCE_HEADING.fullmatch(heading) and (heading or not any(map(is_number, names)))
    changes = sum(a != b for a, b in pairwise(names))
    return bool(named) and 8 * len(set(names)) < len(names) < 4 * changes


def _name(heading: str, value: str) -> str:
    return _ANDROID_TYPES.get(value, value) if heading.endswith("type") else value


def _sensors(heading: str, values: Collection[str]) -> list[Sensor]:
    named = (sensor_named(_name(heading, value)) for value in values)
    return [sensor for sensor in named if sensor is not Sensor.UNKNOWN]


def _heads(sheet: Sheet, header: Header, column: int) -> dict[str, list[Cells]]:
    """The first rows for each value in the column; nothing if it has too many to be sensors."""
    heads: dict[str, list[Cells]] = {}
    for line, cells in sheet.rows():
        if line > header.last_line and len(cells) > column and cells != header.written:
            head = heads.setdefault(cells[column], [])
            if len(head) < HEAD_ROWS:
                head.append(cells)
            if len(heads) > _MAX_SENSORS:
                return {}
    return heads
