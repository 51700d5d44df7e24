"""A file that cannot be read rightly is refused, with its line or the option that settles it."""

import bz2
import contextlib
import gzip
import json
import math
import random

import pytest

from quakewake_core.recordings import RecordingError
from tests.recordings.formats import agencies
from tests.recordings.motion import PLAIN, G, motion, read, table, zipped

CLEAN = table(PLAIN)
STILL = motion(gravity=False)


def with_line(number, text, source=CLEAN):
    lines = source.splitlines()
    lines[number - 1] = text
    return "\n".join(lines) + "\n"


FAULTS = {
    "empty": ("", 1, "empty"),
    "blank": ("\n \n", 1, "empty"),
    "header only": (PLAIN, 1, "no rows"),
    "one row": (PLAIN + "\n0,0,0,9.8\n", 1, "one row"),
    "prose": ("Dear diary,\nnothing shook.\n", 1, "no three columns"),
    "a picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", 1, "not text"),
    "an axis missing": (table("time_s,x_ms2,y_ms2,temp"), 1, "no three columns"),
    "a gyroscope": (table("t,x (rad/s),y (rad/s),z (rad/s)"), 1, "no three columns"),
    "words only": (PLAIN + "\na,b,c,d\n", 2, "'a' is not a number"),
    "a word": (with_line(7, "0.1,abc,0,9.8"), 7, "'x_ms2': 'abc' is not a number"),
    "a word first": (with_line(2, "start,0,0,9.8"), 2, "'start' is not a number"),
    "a word first, on one axis": (with_line(2, "n/a,0", table("t,a_g", "{t},{x}")), 2, "n/a"),
    "a stray line": (with_line(250, "battery low"), 250, "battery low"),
    "underscores": (with_line(7, "0.1,1_0,0,9.8"), 7, "not a number"),
    "nan": (with_line(9, "0.14,0,NaN,9.8"), 9, "NaN"),
    "all nan": (with_line(9, "0.14,nan,nan,nan"), 9, "NaN"),
    "infinite time": (with_line(9, "inf,0,0,9.8"), 9, "infinity"),
    "overflow": (with_line(9, "0.14,1e999,0,9.8"), 9, "infinity"),
    "an empty cell": (with_line(9, "0.14,0,,9.8"), 9, "missing"),
    "a failed formula": (with_line(9, "#N/A,0,0,9.8"), 9, "#N/A"),
    "cut between cells": (CLEAN[:-12], 301, "truncated"),
    "cut in a number": (CLEAN[:-4], 301, "truncated"),
    "cut in quotes": (CLEAN + '"6.0","0.1","0', 302, "truncated"),
    "backwards": (with_line(200, "1.0,0,0,9.8"), 200, "backwards"),
    "barely backwards": (with_line(7, "0.0799,0,0,9.8"), 7, "backwards"),
    "two files joined": (CLEAN + CLEAN, 303, "backwards"),
    "far into a long file": (
        with_line(24_000, "x", table(PLAIN, samples=motion(25_000))),
        24_000,
        "x",
    ),
    "decimal commas beside a whole number": (
        table("t,x,y,z", "{n},{x:.3f},{y:.3f},{z:.3f}").replace(".", ","),
        2,
        "decimal",
    ),
    "a decimal comma too few": (with_line(7, "0,1,0,0,5,9,8", CLEAN.replace(".", ",")), 7, "7 val"),
    "words amid the rows": (with_line(7, "\nbattery low"), 8, "battery low"),
    "words as the last row": (CLEAN + "battery low\n", 302, "battery low"),
    "no heading and no time": (table("", "{x},{y},{z},{x}"), 1, "no three columns"),
    "bzip2": (bz2.compress(CLEAN.encode()), None, "unpack"),
    "two phones in turn": (
        table("t,device,x,y,z", "{t},17,{x},{y},{z}\n{t},42,0,9.8,0"),
        None,
        "several recordings",
    ),
    "mixed units": (table("t,x (g),y (gal),z (g)"), 1, "different units"),
    "an endless line": (PLAIN + "\n" + "1" * 2**21, 2, "characters long"),
    "cut json": (json.dumps(motion().tolist(), indent=0)[:100], 18, "JSON"),
    "deep json": ("[" * 100_000, 1, "nested"),
    "null in json": (json.dumps([*motion().tolist(), [7, None, 0, 9.8]]), 301, "record 301"),
}


@pytest.mark.parametrize(("content", "line", "words"), FAULTS.values(), ids=FAULTS)
def test_faults_name_their_line(content, line, words):
    with pytest.raises(RecordingError, match=words) as refusal:
        read(content)
    assert refusal.value.line == line


def counts(per_g, samples=None):
    return table("t,ax,ay,az", "{t},{x:.0f},{y:.0f},{z:.0f}", samples, G / per_g)


DOUBTS = {
    "counts": (counts(16384), "scale"),
    "counts near gal": (counts(1024), "scale"),
    "thousandths of g": (counts(1000), "scale"),
    "counts without gravity": (counts(256, STILL), "scale"),
    "said to be counts": (table("t,x (counts),y (counts),z (counts)"), "scale"),
    "no unit and no gravity": (table("t,x,y,z", samples=STILL), "unit"),
    "too large to assume": (table("t,ax,ay,az", samples=STILL, unit=0.001), "unit"),
    "rough motion that may be in g": (
        table("t,ax,ay,az", samples=STILL * [1, 2, 2, 2] + [0, 0, 0, 0.65]),
        "unit",
    ),
    "g called ms2": (table(PLAIN, unit=G), "unit"),
    "gal called ms2": (table(PLAIN, unit=0.01), "unit"),
    "ms2 called g": (table("t,x_g,y_g,z_g"), "unit"),
    "ms2 called gal": (table("t,x_gal,y_gal,z_gal"), "unit"),
    "g called mg": (table("t,x_mg,y_mg,z_mg", unit=G), "unit"),
    "no time": (table("x,y,z", "{x},{y},{z}"), "rate"),
    "a row count": (table("index,x,y,z", "{n},{x},{y},{z}"), "rate"),
    "a row count called time": (table("time,x,y,z", "{n},{x},{y},{z}"), "rate"),
    "seconds called ms": (table("t (ms),x,y,z"), "time-unit"),
    "a stopped clock": (table("time,x,y,z", "5,{x},{y},{z}"), "rate"),
    "once a second": (table(PLAIN, samples=motion(rate_hz=1)), "rate"),
    "twice a second, in ms": (
        table("time,x,y,z", "{t},{x},{y},{z}", motion() * [25e3, 1, 1, 1]),
        "rate",
    ),
    "unnamed columns": (table("", "{t},1,2,3,{x},{y},{z}"), "columns"),
}


@pytest.mark.parametrize(("content", "option"), DOUBTS.values(), ids=DOUBTS)
def test_doubts_name_their_option(content, option):
    with pytest.raises(RecordingError, match=f"--{option}") as refusal:
        read(content)
    assert refusal.value.option == option


def test_a_column_named_twice():
    with pytest.raises(RecordingError, match="twice"):
        read(CLEAN, columns="2,x,4")


def test_bad_zips():
    with pytest.raises(RecordingError, match="truncated"):
        read(zipped({"a.csv": CLEAN})[:-30])
    with pytest.raises(RecordingError, match="over-compressed"):
        read(zipped({"a.csv": b"0" * 2**24}))
    with pytest.raises(RecordingError, match="no files"):
        read(zipped({}))


@pytest.mark.parametrize("encoding", ["klingon", "hex", "idna"])
def test_an_unusable_encoding(encoding):
    with pytest.raises(RecordingError, match="--encoding"):
        read(CLEAN, encoding=encoding)


def test_a_message_cannot_drive_the_terminal():
    with pytest.raises(RecordingError) as refusal:
        read(zipped({"\x1b[2J.csv": with_line(200, "4,\x1b[2J,0,0")}))
    assert "\x1b" not in str(refusal.value)


SMALL = motion(40)
SEEDS = {
    "csv": table(PLAIN, samples=SMALL).encode(),
    "clock": table(
        "sensor;time;x;y;z", "acc;2024-03-09 10:00:0{t:.2f};{x};{y};{z}", SMALL
    ).encode(),
    "utf-16": table("t\tx (g)\ty (g)\tz (g)", "{t}\t{x}\t{y}\t{z}", SMALL, G).encode("utf-16"),
    "json": json.dumps({"a": [dict(zip("txyz", r, strict=True)) for r in SMALL.tolist()]}).encode(),
    "zip": zipped({"a.csv": table(PLAIN, samples=SMALL), "b/c.txt": "notes"}),
    "at2": agencies.peer(SMALL[:, 1], "90").encode(),
    "k-net": agencies.knet(motion(50)[:, 1], "N-S").encode(),
    "cosmos": agencies.cosmos(SMALL[:, 1], "90").encode(),
    **{
        write.__name__: write(SMALL[:, 1], "90").encode()
        for write in (
            agencies.esm,
            agencies.csmip_v1,
            agencies.csmip_v2,
            agencies.geonet,
            agencies.smc,
        )
    },
    **{
        write.__name__: write(SMALL).encode()
        for write in (agencies.afad, agencies.asa, agencies.cwa)
    },
    "film": agencies.csmip_film(SMALL[:, 0], SMALL[:, 1], "90").encode(),
    "gzip": gzip.compress(table(PLAIN, samples=SMALL).encode(), mtime=0),
    "serial": table("", "10:00:0{t:.3f} -> X:{x} Y:{y} Z:{z} m/s^2", SMALL).encode(),
    "velocity": table("t,v (mm/s)", "{t},{x}", SMALL).encode(),
    "packets": json.dumps(
        dict(zip("xyz", STILL[:40].T[1:].tolist(), strict=True), sr=50, device_t=1.7e9)
    ).encode(),
}
SPLICES = [
    b"",
    b"\n",
    b",",
    b'"',
    b"-",
    b"0",
    b"e308",
    b"nan",
    b"\0",
    b"\xff",
    b"9" * 30,
    b"[]",
    b" ",
]


@pytest.mark.parametrize("kind", SEEDS)
def test_fuzzed_files_are_read_soundly_or_refused(kind):
    assert read(SEEDS[kind]).rows >= 40
    rng = random.Random(kind)
    for _ in range(150):
        data = bytearray(SEEDS[kind])
        for _ in range(rng.randint(1, 3)):
            at = int(len(data) * rng.random() ** 2)  # mostly in the header
            data[at : at + rng.choice([0, 1, 1, 9, 10**6])] = rng.choice(
                [*SPLICES, rng.randbytes(1)]
            )
        with contextlib.suppress(RecordingError):
            samples = read(bytes(data)).samples
            assert all(map(math.isfinite, samples))
            assert samples[0] == 0
            assert list(samples[::4]) == sorted(samples[::4])


def test_a_placeholder_beyond_any_phone_is_pointed_out():
    assert not read(CLEAN).notes
    assert "if 777 marks a gap" in read(with_line(9, "0.14,0,-777,9.8")).notes[0]
