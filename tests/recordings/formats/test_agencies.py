"""The strong-motion agencies' text formats."""

import numpy as np
import obspy
import pytest

from quakewake.disk import as_rows, group_components, load_recording
from quakewake_core.recordings import RecordingError
from tests.recordings.formats import agencies
from tests.recordings.motion import assert_same, motion, read, table, zipped

GROUND = motion(gravity=False)
GROUND[:, 1:] -= GROUND[:, 1:].mean(axis=0)
START = obspy.UTCDateTime(2024, 3, 10)


@pytest.mark.parametrize(
    ("write", "directions"),
    [
        (agencies.peer, ("270", "180", "UP")),
        (agencies.peer, ("140", "230", "DWN")),
        (agencies.knet, ("E-W", "N-S", "U-D")),
        (agencies.knet, ("5", "4", "6")),
        (agencies.cosmos, ("90", "360", "Up")),
        (agencies.cosmos_unnumbered, ("90 Deg", "360 Deg", "Up")),
        (agencies.esm, "ENZ"),
        (agencies.esm, "23Z"),
        (agencies.tadas, "ENZ"),
        (agencies.smc, ("90", "360", "up")),
    ],
)
def test_three_component_files(tmp_path, write, directions):
    texts = {f"part{n}.txt": write(GROUND[:, n], name) for n, name in enumerate(directions, 1)}
    for name, text in texts.items():
        (tmp_path / name).write_text(text, newline="\r\n")
    [group] = group_components(sorted(tmp_path.iterdir(), reverse=True))
    assert_same(load_recording(group), GROUND)
    assert_same(read(zipped(texts)), GROUND)


def test_a_lone_component_keeps_its_axis():
    recording = read(agencies.knet(GROUND[:, 3], "U-D"))
    assert_same(recording, GROUND * [1, 0, 0, 1])
    assert recording.start_unix_s == START.timestamp
    assert "only the component U-D" in recording.notes[0]


def test_stations_are_kept_apart(tmp_path):
    paths = []
    for direction in ("90", "UP"):
        for station in ("Harbour", "Hill"):
            paths.append(tmp_path / f"{station}{direction}.AT2")
            paths[-1].write_text(agencies.peer(GROUND[:, 1], direction, station))
    assert group_components(paths) == [(paths[0], paths[2]), (paths[1], paths[3])]
    with pytest.raises(RecordingError, match="several recordings"):
        load_recording(tmp_path)


@pytest.mark.parametrize(
    "write",
    [agencies.peer, agencies.knet, agencies.cosmos, agencies.esm, agencies.smc, agencies.csmip_v1],
)
def test_truncated_agency_text(write):
    lines = write(GROUND[:, 1], "90").splitlines()
    with pytest.raises(RecordingError, match="truncated"):
        read("\n".join(lines[:-4]))


def test_velocity_in_a_unit_of_acceleration_is_refused():
    with pytest.raises(RecordingError, match="velocity"):
        read(agencies.peer(GROUND[:, 1], "90").replace("ACCELERATION", "VELOCITY"))


def in_turn(write, directions, **options):
    return "".join(write(GROUND[:, n], directions[n - 1], **options) for n in (3, 1, 2))


DEGREES, BEARINGS = (" 90 Deg", "360 Deg", " Up"), ("N10E", "S80E", "Up")
WHOLE = {
    "afad": agencies.afad(GROUND),
    "asa": agencies.asa(GROUND),
    "cwa": agencies.cwa(GROUND),
    "cosmos": in_turn(agencies.cosmos_unnumbered, DEGREES),
    "csmip v1": in_turn(agencies.csmip_v1, DEGREES),
    "csmip v2": in_turn(agencies.csmip_v2, DEGREES),
    "old csmip v2": in_turn(agencies.csmip_v2_in_capitals, DEGREES),
    "geonet v1a": in_turn(agencies.geonet, BEARINGS, corrected=False),
    "geonet v2a": in_turn(agencies.geonet, BEARINGS),
}


@pytest.mark.parametrize("name", WHOLE)
def test_three_components_in_one_file(name):
    for saved in (WHOLE[name].replace("\n", "\r\n").encode("cp1254"), WHOLE[name].encode("utf-16")):
        recording = read(saved)
        assert_same(recording, GROUND)
        assert (recording.start_unix_s, recording.notes) == (START.timestamp, [])


@pytest.mark.parametrize("name", sorted(WHOLE.keys() - {"cwa"}))
def test_a_file_that_ends_early_is_refused(name):
    with pytest.raises(RecordingError, match="truncated"):
        read(WHOLE[name][:2500])


@pytest.mark.parametrize("write", [agencies.esm, agencies.tadas, agencies.smc])
def test_the_start_of_a_single_component(write):
    assert read(write(GROUND[:, 1], "90")).start_unix_s == START.timestamp


def test_zeros_may_pad_a_header():
    assert read(agencies.smc(GROUND[:, 1], "90").replace("TST09", "\0" * 5)).rows == len(GROUND)


def test_film_is_resampled_from_its_uneven_times():
    times = np.cumsum(np.random.default_rng(0).uniform(0.002, 0.008, 1200))
    values = 4 * np.sin(2 * np.pi * times)
    pairs = np.column_stack([times / 100, values]).ravel()
    for text in (agencies.csmip_film(times, values, " 90 DEG"), agencies.smc(pairs, "90", 1.7e38)):
        t, x, *_ = as_rows(read(text)).T
        assert t[1] == 0.005
        np.testing.assert_allclose(x[2:], 4 * np.sin(2 * np.pi * t[2:]), atol=0.04)


def test_a_buildings_channels_are_chosen_as_the_refusal_says():
    roof = agencies.csmip_v2(3 * GROUND[:, 1], " 90 Deg", place="Location: Roof")
    text = roof + in_turn(agencies.csmip_v2, DEGREES, place="Location: Cellar")
    with pytest.raises(RecordingError, match=r"Roof.*Cellar.*--station"):
        read(text)
    assert_same(read(text, station="cellar"), GROUND)
    unplaced = text.replace("Location: Roof", "").replace("Location: Cellar", "")
    with pytest.raises(RecordingError, match=r"--columns, where 1 is '90', 2 is 'Up'"):
        read(unplaced)
    assert_same(read(unplaced, columns="2,3,4"), GROUND)


def test_acceleration_is_chosen_from_all_that_an_agency_packs():
    files = {f"{c}.asc": agencies.esm(GROUND[:, n], c) for n, c in enumerate("ENZ", 1)}
    files["v.asc"] = agencies.esm(GROUND[:, 1], "E", "VELOCITY", "cm/s")
    files["d.asc"] = agencies.esm(GROUND[:, 1], "E", "DISPLACEMENT", "cm")
    assert_same(read(zipped({"station.zip": zipped(files)})), GROUND)
    with pytest.raises(RecordingError, match="ESM file holds 'DISPLACEMENT'"):
        read(files["d.asc"])


def test_what_is_assumed_or_ignored_is_told():
    assert "--columns was not used" in read(WHOLE["cwa"], columns="1,4,3,2").notes[0]
    assert "not --rate" in read(WHOLE["cwa"], rate_hz=100).notes[0]
    assert "may be cut" in read("\n".join(WHOLE["cwa"].splitlines()[:-99]) + "\n").notes[0]
    level = in_turn(agencies.csmip_v2, (" 90 Deg", "360 Deg", " 45 Deg"))
    assert read(level).notes == ["the component '45' was taken for the vertical"]


def test_the_japan_meteorological_agencys_table():
    titles = (
        "SITE CODE= 001港,,\n LAT.=  35.0,,\n LON.= 139.0,,\n SAMPLING RATE=  50Hz,,\n"
        " UNIT  = gal(cm/s/s),,\nINITIAL TIME = 2024 03 10 09 00 00,,\n NS,EW,UD"
    )
    assert_same(read(table(titles, "{y},{x},{z}", GROUND, 0.01).encode("cp932")), GROUND)


def test_a_digitisers_offsets_are_not_taken_for_gravity():
    recording = read(in_turn(agencies.cosmos, ("90", "360", "Up"), offset=-2_900_000))
    assert not recording.gravity
    assert_same(recording, GROUND)


def test_a_channel_called_other_is_known_by_its_code():
    def write(values, code):
        comment = f"   1 Comment line(s) follow\n|<SCNL>TST.{code}.XX.--\n{len(values):8} raw"
        return agencies.cosmos_unnumbered(values, "Other").replace(f"{len(values):8} raw", comment)

    assert_same(read(write(GROUND[:, 3], "BNZ")), GROUND * [1, 0, 0, 1])
    assert_same(read(in_turn(write, ("BNE", "BNN", "BNZ"))), GROUND)


def test_the_most_processed_volume_of_a_download_is_read():
    doubled = "".join(agencies.csmip_v1(2 * GROUND[:, n], DEGREES[n - 1]) for n in (1, 2, 3))
    download = zipped({"a.V1": doubled, "a.V2": WHOLE["csmip v2"]})
    assert_same(read(download), GROUND)
    assert read(download).notes == ["the less processed V1 was left out"]
    assert_same(read(download, station="V1"), GROUND * [1, 2, 2, 2])
    raw = WHOLE["cosmos"]
    both = {"a.V0c": raw, "a.V1c": raw.replace("Raw acceleration", "Uncorrected acceleration")}
    assert read(zipped(both)).notes == ["the less processed V0 was left out"]
    another = zipped({"a.V1": doubled.replace("No. 00001", "No. 00002"), "b.V2": WHOLE["csmip v2"]})
    with pytest.raises(RecordingError, match="several recordings"):
        read(another)


def test_pairs_at_even_times_are_not_resampled():
    recording = read(agencies.csmip_film(GROUND[:, 0], GROUND[:, 1], "EW"))
    assert (recording.rows, len(recording.notes)) == (len(GROUND), 1)
    np.testing.assert_allclose(as_rows(recording), GROUND * [1, 1, 0, 0], atol=1e-3)


def test_a_bearing_may_be_followed_by_the_instruments_axis():
    recording = read(WHOLE["asa"].replace("/V/N90E/N00E", "/-V;+V/N90E;+T/N00E;+L"))
    assert_same(recording, GROUND)
    assert not recording.notes


def test_dos_files_may_be_joined():
    joined = in_turn(lambda *channel: agencies.csmip_v2(*channel) + "\x1a", DEGREES)
    assert_same(read(joined), GROUND)
    assert_same(read(WHOLE["afad"] + "\x1a" * 9), GROUND)
