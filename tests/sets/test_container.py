"""The .qwset file."""

import contextlib
import json
import math
import random
import struct
import zlib
from array import array
from pathlib import Path

import pytest

from quakewake_core.sets import MAX_SET_BYTES, SetError, TrainingSet, read_set, write_set
from quakewake_core.synthetic import earthquake
from tests.sets.examples import ABOUT, block, one_part, random_vectors, sealed, taught, thesis_set

# Written by version 1. Every later release must open it.
VERSION_1 = Path(__file__).with_name("version1.qwset").read_bytes()


def with_window(raw, rows, **fields):
    packed = zlib.compress(raw, 1)
    window = {"name": "", "rows": rows, "bytes": len(packed)}
    return sealed(one_part(window=window, **fields), packed)


def test_round_trip():
    before = taught()
    data = write_set(before)
    after = read_set(data)
    assert after == before
    assert after.about == ABOUT
    assert write_set(after) == data


def test_version_1_opens():
    loaded = read_set(VERSION_1)
    assert (loaded.about.title, loaded.about.licence) == ("First", "CC0-1.0")
    assert list(loaded.vectors("ed-1", "quake")) == [0.5] * 36
    clip = loaded.clips[0]
    assert (clip.label, clip.name) == ("normal", "tap")
    assert list(clip.samples()) == [0, 0.25, -1, 9.75, 0.02, 0.5, -2, 9.5]


def without_windows(data):
    """The file with its windows hidden from the reader, which must then trust stored vectors."""
    (size,) = struct.unpack_from("<I", data, 16)
    header, body, kept = json.loads(data[20 : 20 + size]), data[20 + size :], b""
    for part in header["parts"]:
        length = sum(4 * one["width"] * one["count"] for one in part["vectors"])
        kept, body = (
            kept + body[:length],
            body[length + part.pop("window", {"bytes": 0})["bytes"] :],
        )
    return sealed(header, kept)


@pytest.mark.parametrize("space", ["quakewake-1", "ed-1"])
def test_a_space_still_means_what_version_1_stored(space):
    """Stored vectors are trusted, so features that change need a space with a new name."""
    loaded = read_set(VERSION_1)
    clip = loaded.clips[1]
    [today] = TrainingSet().with_clip(clip.samples(), clip.label).clips
    stored = read_set(without_windows(VERSION_1)).parts[loaded.parts.index(clip)]
    now, then = list(today.vectors(space)), list(stored.vectors(space))
    assert then
    if space == "quakewake-1":  # the last number is the model's score, which training moves
        del now[31::32], then[31::32]
    assert now == pytest.approx(then, abs=0.01)


def test_vectors_that_another_model_scored_are_computed_again():
    clip = read_set(VERSION_1).clips[1]
    today = TrainingSet().with_clip(clip.samples(), clip.label)
    assert clip.vectors("quakewake-1") == today.vectors("quakewake-1", clip.label)
    assert "quakewake-1" in read_set(write_set(today)).clips[0].stored


def test_raw_windows_outlive_the_features():
    [clip] = (today := TrainingSet().with_clip(earthquake(), "normal")).clips
    window = {"name": "", "rows": clip.rows, "bytes": len(clip.window.packed)}
    header = one_part(vectors=block(1, 5, "quakewake-0"), window=window, added_later=True)
    loaded = read_set(sealed(header, bytes(20) + clip.window.packed))
    assert loaded.vectors("quakewake-1", "normal") == today.vectors("quakewake-1", "normal")


def floats(*values):
    return array("f", values).tobytes()


GOOD = write_set(thesis_set(3, 1))
BAD = {
    "nothing": (b"", "empty"),
    "a pickle": (b"\x80\x04\x95" + bytes(40), "not-a-set"),
    "sent as text": (GOOD.replace(b"\r\n", b"\n", 1), "not-a-set"),
    "cut in the prefix": (GOOD[:10], "truncated"),
    "cut": (GOOD[:-1], "truncated"),
    "a flipped bit": (GOOD[:-50] + bytes([GOOD[-50] ^ 1]) + GOOD[-49:], "corrupt"),
    "more after the end": (GOOD + b"\n", "corrupt"),
    "version 2": (sealed(one_part(), version=2), "future-version"),
    "unknown features": (sealed(one_part(vectors=block(1, 1, "x-9")), bytes(4)), "future-version"),
    "narrow": (sealed(one_part(vectors=block(1, 35)), bytes(140)), "width"),
    "nan": (sealed(one_part(vectors=block(1)), floats(*[0] * 35, math.nan)), "not-finite"),
    "huge": (sealed(one_part(vectors=block(1)), floats(*[-3e38] * 36)), "not-finite"),
    "nan in a window": (with_window(bytes(4) + floats(0, math.inf, 0), 1), "not-finite"),
    "a false count": (sealed(one_part(vectors=block(2**31)), bytes(144)), "corrupt"),
    "a negative count": (sealed(one_part(vectors=block(-1))), "corrupt"),
    "unclaimed bytes": (sealed(one_part(), bytes(8)), "corrupt"),
    "another label": (sealed(one_part(label="maybe")), "corrupt"),
    "deep": (sealed(b"[" * 100_000), "corrupt"),
    "a bomb": (with_window(bytes(2**24), 10), "over-compressed"),
    "an honest bomb": (with_window(bytes(16), 10**9), "too-large"),
    "weeks long": (with_window(b"\xff" * 400 + bytes(1200), 100), "too-large"),
    "a short window": (with_window(bytes(16), 2), "corrupt"),
    "too many parts": (sealed({"about": {}, "parts": [{}] * 10_001}), "too-large"),
    "a terminal escape": (sealed({"about": {"title": "\x1b[2J"}, "parts": []}), "text"),
}


@pytest.mark.parametrize(("data", "code"), BAD.values(), ids=BAD)
def test_refusals(data, code):
    with pytest.raises(SetError) as refusal:
        read_set(data)
    assert refusal.value.code == code


def test_the_size_limit_holds_both_ways():
    with pytest.raises(SetError, match="64 MiB"):
        read_set(GOOD + bytes(MAX_SET_BYTES))
    vectors = random_vectors(1) * (MAX_SET_BYTES // 144 + 1)
    with pytest.raises(SetError, match="64 MiB"):
        write_set(TrainingSet.from_vectors({("ed-1", "normal"): vectors}))


def test_any_damaged_byte_is_noticed():
    rng = random.Random(0)
    for at in range(len(VERSION_1)):
        damaged = bytearray(VERSION_1)
        damaged[at] ^= rng.randrange(1, 256)
        for data in (damaged, VERSION_1[:at]):
            with pytest.raises(SetError):
                read_set(bytes(data))


def containers(node):
    if isinstance(node, dict | list) and node:
        yield node
        for child in node.values() if isinstance(node, dict) else node:
            yield from containers(child)


def test_fuzzed_files_with_a_true_checksum_are_usable_or_refused():
    rng = random.Random(1)
    [size] = struct.unpack_from("<I", VERSION_1, 16)
    oddities = [None, True, -1, 0, 1, 36, 2**40, 1.5, math.nan, "", "ed-1", "quake", [], {}, [[]]]
    accepted = 0
    for _ in range(1500):
        header, body = json.loads(VERSION_1[20 : 20 + size]), bytearray(VERSION_1[20 + size : -4])
        if rng.random() < 0.3:
            body[rng.randrange(len(body))] = rng.randrange(256)
        else:
            node = rng.choice(list(containers(header)))
            key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
            node[key] = rng.choice(oddities)
        with contextlib.suppress(SetError):
            loaded = read_set(sealed(header, bytes(body)))
            json.dumps([loaded.info(), loaded.preview()], allow_nan=False)
            accepted += 1
    assert 0 < accepted < 1000
