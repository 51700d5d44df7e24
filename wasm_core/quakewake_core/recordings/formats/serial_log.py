"""What a microcontroller prints: "X:0.1,Y:0.2,Z:9.8", perhaps after Arduino's "12:00:00.000 ->".

Lines that differ only in their numbers make one sheet, so each sensor has its own.
"""

from __future__ import annotations

import re
from collections import Counter
from functools import partial

from ..text.sheets import Sheet
from ..text.splitting import Cells, NumberedRow
from ..text.vocabulary import unit_ms2, velocity_ms
from .file import File

_STAMP = re.compile(r"\s*(\d\d?:\d\d:\d\d[.:,]\d+)\s*->\s?")
_VALUE = re.compile(r"(?<![\w^.*])[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?(?![\d.])")
_LABEL = re.compile(r"(?<![\w.-])[^\W\d][\w)\]]*+ ?[:=]\s*[-+]?\d")
_MARKS = " \t,;|:="
_LEAST_LINES = 5
_LONGEST_LINE = 500

_Shape = tuple[bool, tuple[str, ...]]  # whether it is stamped, and the words around its numbers


def read(file: File) -> list[Sheet]:
    telling = (
        _parted(line)[0]
        for line in file.opening.split("\n")
        if _STAMP.match(line) or len(_LABEL.findall(line[:_LONGEST_LINE])) >= 3
    )
    if max(Counter(telling).values(), default=0) < _LEAST_LINES:
        return []
    groups: dict[_Shape, list[NumberedRow]] = {}
    lines = file.lines()
    for number, line in enumerate(lines, 1):
        if line.strip():
            shape, cells = _parted(line)
            if number == len(lines) and _is_cut(cells, groups.get(shape, [])):
                shape = (False, ())
            groups.setdefault(shape, []).append((number, cells))
    most = max(map(len, groups.values()))
    regular = {shape: rows for shape, rows in groups.items() if 4 * len(rows) > most}
    began = min(rows[0][0] for rows in regular.values())
    odd = [
        line
        for stamped, words in groups.keys() - regular
        for line, _ in groups[stamped, words]
        if line > began or len(words) > 2  # a banner seldom has two numbers
    ]
    notes = [
        f"{len(odd):,} lines unlike the rest were passed over, from line {min(odd)}"
        for _ in odd[:1]
    ]
    titles = ["".join(shape[1][:1]) for shape, rows in groups.items() if rows[0][0] < began]
    return [
        Sheet(
            file.member.name
            if len(regular) == 1
            else " ".join(words).strip() or f"line {rows[0][0]}",
            partial(iter, [(0, ["time"] * stamped + _headings(words, titles)), *rows]),
            notes=notes,
        )
        for (stamped, words), rows in regular.items()
        if len(words) > 1
    ]


def _is_cut(cells: Cells, before: list[NumberedRow]) -> bool:
    """Of a last line without an end: whether its last number has fewer decimals than others."""
    decimals = [len(row[-1].partition(".")[2]) for _, row in before[-20:] if row]
    return not decimals or len(cells[-1].partition(".")[2]) < min(decimals)


def _parted(line: str) -> tuple[_Shape, Cells]:
    stamp = _STAMP.match(line)
    rest = line[stamp.end() if stamp else 0 :][:_LONGEST_LINE].replace("−", "-")
    words = tuple(word.strip(_MARKS) for word in _VALUE.split(rest))
    return (stamp is not None, words), ([stamp[1]] if stamp else []) + _VALUE.findall(rest)


def _headings(words: tuple[str, ...], titles: list[str]) -> Cells:
    """From the labels, as in "Acceleration X: 1, Y: 2, Z: 3 m/s^2", or from a line above."""
    if not any(words):
        above = (re.split(r"\s*[,;|\t]\s*|\s+(?![(\[])", title) for title in reversed(titles))
        return next((names for names in above if len(names) == len(words) - 1), list(words[1:]))
    labels, units = [words[0]], []
    for word in words[1:]:  # what follows a number may begin with its unit
        first = re.split(r"[\s,;|]", word)[0]
        is_unit = unit_ms2(first) is not None or velocity_ms(first) is not None
        units.append(first * is_unit)
        labels.append(word.removeprefix(units[-1]).strip(_MARKS))
    headings, sensor = [], ""
    for at, label in enumerate(labels[:-1]):
        if axis := re.fullmatch(r"(?i)(?:(.*)[\s:])?([xyz])", label):
            sensor = axis[1] or sensor
            label = f"{sensor} {axis[2]}"
            units[at] = units[at] or "".join(units[at + ord("z") - ord(axis[2].lower()) :][:1])
        headings.append(f"{label} ({units[at]})" if units[at] else label)
    return headings
