"""OpenEEW's packets, serial logs, archives, and formats that are only named."""

import gzip
import io
import json
import tarfile

import pytest

from quakewake_core.recordings import RecordingError
from tests.recordings.motion import PLAIN, G, assert_same, motion, read, table, zipped

STILL = motion(gravity=False)


def packets(stated_hz=50):
    return [
        json.dumps(
            {"device_id": "001", "sr": stated_hz, "device_t": 1.7e9 + part[-1, 0]}
            | {axis: (100 * part[:, n]).tolist() for n, axis in enumerate("xyz", 1)}
        )
        for part in STILL.reshape(-1, 25, 4)
    ]


def test_packets_in_any_order_and_some_twice():
    recording = read("\n".join(packets()[::-1] + packets()[3:5]))
    assert_same(recording, STILL)
    assert recording.start_unix_s == pytest.approx(1.7e9, abs=1e-3)
    assert "--columns y,z,x" in recording.notes[0]
    assert_same(read("\n".join(packets()), columns="y,z,x"), STILL[:, [0, 2, 3, 1]])


def test_a_long_packet_may_state_its_rate_last():
    packet = {axis: (100 * STILL[:, n]).tolist() for n, axis in enumerate("xyz", 1)}
    assert_same(read(json.dumps(packet | {"device_t": 1.7e9, "sr": 50})), STILL)


def test_packets_keep_their_own_times_whatever_rate_they_state():
    assert read("\n".join(packets(52))).rate_hz == pytest.approx(50, abs=0.2)
    assert read("\n".join(packets()[:3] + packets()[6:])).seconds == pytest.approx(5.98)
    with pytest.raises(RecordingError, match="packet 13 lacks"):
        read("\n".join([*packets(), '{"x": [1], "y": [], "z": [1], "sr": 50, "device_t": 1}']))


STAMP = "09:30:{t:06.3f} -> "
LOGS = {
    "monitor": table("09:29:59.000 -> Sensor 6050 found!", STAMP + "{x},{y},{z}"),
    "headed": table("09:29:59.000 -> az,ay,ax", STAMP + "{z},{y},{x}"),
    "tabs": table("", STAMP + "{x}\t{y}\t{z}", unit=G),
    "plotter": table("", "X:{x},Y:{y},Z:{z}"),
    "its own clock": table("", "time_s={t} AcX = {x} | AcY = {y} | AcZ = {z} | Tmp = 21.5"),
    "several sensors": table(
        "Ready",
        "Acceleration X: {x}, Y: {y}, Z: {z} m/s^2\nRotation X: 0.1, Y: {x}, Z: 0.3 rad/s\n"
        "Temperature: 21.5 degC\n",
    ),
}


@pytest.mark.parametrize("log", LOGS.values(), ids=LOGS)
def test_serial_logs(log):
    assert_same(read(log + log[-60:-50], rate_hz=None if "->" in log or "time" in log else 50))


def test_a_logs_stray_lines_are_told():
    lines = LOGS["plotter"].splitlines(keepends=True)
    recording = read("".join([*lines[:99], "FIFO overflow\n", *lines[99:]]), rate_hz=50)
    assert_same(recording)
    assert "from line 100" in recording.notes[-1]
    whole = table("", "X:{x:.4f},Y:{y:.4f},Z:{z:.4f}").rstrip()
    assert_same(read(whole, rate_hz=50))
    assert "from line 300" in read(whole[:-2], rate_hz=50).notes[-1]


def test_archives_in_archives():
    plain = table(PLAIN).encode()
    assert_same(read(gzip.compress(plain)))
    assert_same(read(zipped({"a.zip": zipped({"b.csv.gz": gzip.compress(plain)})})))
    assert_same(read(zipped({"a.csv": plain, "old.zip": zipped({"a.csv": plain})})))
    with pytest.raises(RecordingError, match="gzip is truncated"):
        read(gzip.compress(plain)[:-20])
    for _ in range(4):
        plain = gzip.compress(plain)
    with pytest.raises(RecordingError, match="over 3 deep"):
        read(plain)


def test_the_limits_hold_through_every_layer():
    with pytest.raises(RecordingError, match="over-compressed"):
        read(gzip.compress(b"0" * 2**24))
    with pytest.raises(RecordingError, match="over-compressed"):
        read(zipped({f"{n}.zip": zipped({"a.csv": b"0" * 2**22}) for n in range(3)}))


def test_a_format_that_is_not_read_is_named():
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    for content, name in (
        (packed.getvalue(), "a tar archive"),
        (b"\x89HDF\r\n\x1a\n\0\0", "HDF5"),
        ("* VOL1DS FILE:  1234/01\n", "BHRC"),
        ("Response and Fourier amplitude spectra ( 78 periods)\n", "volume 3"),
        ('<?xml version="1.0"?>\n<FDSNStationXML>', "StationXML"),
    ):
        with pytest.raises(RecordingError, match=name):
            read(content)


def test_a_garbled_first_line_is_not_taken_for_a_banner():
    lines = [f"t:{t:.2f},X:{x:.4f},Y:{y:.4f},Z:{z:.4f}\n" for t, x, y, z in motion()]
    recording = read("".join(["t:0.00,X:nan,Y:0.1,Z:9.8\n", *lines[1:]]))
    assert "1 lines unlike the rest were passed over, from line 1" in recording.notes
