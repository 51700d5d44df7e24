"""The thesis's folder, zipped or not."""

import contextlib
import random

import pytest

from quakewake_core.sets import SetError, read_any, read_thesis, thesis_files, thesis_zip, write_set
from tests.recordings.motion import zipped
from tests.sets.examples import rows_of, taught, thesis_set

VECTORS = [tuple(n + k / 4 - 3 for k in range(36)) for n in range(3)]
TEXT = "3 36\n" + "".join(" ".join(f"{v:f}" for v in vector) + "\n" for vector in VECTORS)


def test_the_folder_is_sorted_clean_and_cut_evenly():
    source = thesis_set(250, 7)
    files = thesis_files(source)
    assert list(files) == [f"SortedCleanVectors{n:02}" for n in range(100)] + ["earthquakeset.txt"]
    found = []
    for content in list(files.values())[:100]:
        first, *lines = content.decode().splitlines()
        assert first == f"{len(lines)} 36"
        assert len(lines) in (2, 3)
        found += [[float(cell) for cell in line.split(" ")] for line in lines]
    assert found == [pytest.approx(row) for row in rows_of(source.vectors("ed-1", "normal"))]


@pytest.mark.parametrize("source", [thesis_set(), taught()], ids=["vectors", "clips"])
def test_round_trips_are_exact(source):
    nested = {f"sdcard/earthquake/{name}": data for name, data in thesis_files(source).items()}
    clutter = {"readme.txt": b"hello", "__MACOSX/._earthquakeset.txt": b"\0"}
    for back in (
        read_thesis(nested),
        read_any(thesis_zip(source)),
        read_any(zipped(nested | clutter)),
    ):
        for label in ("normal", "quake"):
            assert rows_of(back.vectors("ed-1", label)) == rows_of(source.vectors("ed-1", label))
            assert back.count(label) == source.count(label)


def test_our_own_file_zipped_or_misnamed():
    data = write_set(taught())
    assert read_any(zipped({"a/home.qwset": data})) == read_any(data, "home.txt") == taught()


SAVED = {
    "clean": TEXT.encode(),
    "notepad": TEXT.replace("\n", " \r\n\r\n").encode("utf-8-sig"),
    "utf-16 with tabs": TEXT.replace(" ", "\t").encode("utf-16"),
    "old mac": TEXT.replace("\n", "\r").rstrip().encode(),
    "decimal commas": TEXT.replace(".", ",").encode(),
    "semicolons": TEXT.replace(".", ",").replace(" ", ";").encode(),
    "a spreadsheet's csv": TEXT.replace(" ", ",").replace("3,36", "3,36" + "," * 34, 1).encode(),
    "a title": ("Vecteurs d'été\n" + TEXT).encode("cp1252"),
    "a repeat": (TEXT.replace("3 36", "4 36") + TEXT.splitlines()[1]).encode(),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_ways_of_saving(data):
    assert rows_of(read_any(data, "SortedCleanVectors07").vectors("ed-1", "normal")) == VECTORS


def test_a_single_file_is_labelled_by_its_name():
    assert read_any(TEXT.encode(), "EarthquakeSet.TXT").count("quake") == 3
    assert read_any(TEXT.encode(), "mine.txt").count("normal") == 3
    assert read_any(TEXT.encode(), "mine.txt", "quake").count("quake") == 3


BAD = {
    "blank": ("\n", "empty", "empty"),
    "no vectors": ("0 36\n", "empty", "no vectors"),
    "prose": ("hello\n", "not-a-set", "first line"),
    "no first line": (TEXT[5:], "not-a-set", "first line"),
    "stated width": (TEXT.replace("3 36", "3 35"), "width", "line 1"),
    "a short line": (TEXT.replace("-3.000000 ", ""), "width", "line 2"),
    "an endless line": ("1 36\n" + "1 " * 10**5, "width", "line 2"),
    "cut in a line": (TEXT[:-40], "truncated", "line 4"),
    "cut in a number": (TEXT[:-4], "truncated", "line 4"),
    "lines missing": (TEXT.replace("3 36", "999999999999 36"), "truncated", "3 of"),
    "lines too many": (TEXT.replace("3 36", "2 36"), "corrupt", "count of 2"),
    "nan": (TEXT.replace("-3.000000", "NaN"), "not-finite", "line 2"),
    "beyond float32": (TEXT.replace("-3.000000", "1e60"), "not-finite", "line 2"),
    "a word": (TEXT.replace("-3.000000", "abc"), "corrupt", "line 2: 'abc'"),
}


@pytest.mark.parametrize(("text", "code", "words"), BAD.values(), ids=BAD)
def test_bad_files(text, code, words):
    with pytest.raises(SetError, match=words) as refusal:
        read_any(text.encode())
    assert refusal.value.code == code


def test_bad_folders_and_zips():
    files = thesis_files(thesis_set())
    with pytest.raises(SetError, match="SortedCleanVectors05: line 1"):
        read_thesis(files | {"SortedCleanVectors05": b"1 2\n"})
    for lost in ("42", "99"):
        with pytest.raises(SetError, match=f"SortedCleanVectors{lost} is missing"):
            read_thesis({name: data for name, data in files.items() if lost not in name})
    with pytest.raises(SetError, match="no training set"):
        read_any(zipped({"../notes.txt": TEXT}))
    with pytest.raises(SetError, match="truncated"):
        read_any(zipped(files)[:-100])
    with pytest.raises(SetError, match="over-compressed"):
        read_any(zipped({"earthquakeset.txt": b" " * 2**24}))


@pytest.mark.parametrize(
    "seed", [TEXT.encode(), zipped({"earthquakeset.txt": TEXT})], ids=["text", "zip"]
)
def test_fuzzed_files_are_usable_or_refused(seed):
    rng = random.Random(0)
    accepted = 0
    for _ in range(1000):
        data, at = bytearray(seed), rng.randrange(len(seed))
        data[at : at + rng.choice([0, 1, 1, 1, 20])] = rng.randbytes(rng.choice([0, 1, 1, 1, 4]))
        with contextlib.suppress(SetError):
            info = read_any(write_set(read_any(bytes(data)))).info()
            assert info["normal"] + info["quake"] == 3
            accepted += 1
    assert 0 < accepted < 700
