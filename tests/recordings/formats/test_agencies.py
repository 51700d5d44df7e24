"""The strong-motion agencies' text formats."""

import obspy
import pytest

from quakewake.disk import group_components, load_recording
from quakewake_core.recordings import RecordingError
from tests.recordings.formats import agencies
from tests.recordings.motion import assert_same, motion, read, zipped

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


@pytest.mark.parametrize("write", [agencies.peer, agencies.knet, agencies.cosmos])
def test_truncated_agency_text(write):
    lines = write(GROUND[:, 1], "90").splitlines()
    with pytest.raises(RecordingError, match="truncated"):
        read("\n".join(lines[:-4]))


def test_peer_velocity_is_refused():
    with pytest.raises(RecordingError, match="velocity"):
        read(agencies.peer(GROUND[:, 1], "90").replace("ACCELERATION", "VELOCITY"))
