"""Exports that hold several sensors: in columns, in rows, in a zip or in JSON."""

import json

import pytest

from quakewake_core.recordings import RecordingError
from tests.recordings.motion import PLAIN, G, assert_same, motion, read, table, zipped

XYZ = "{x:.6f},{y:.6f},{z:.6f}"
STILL = motion(gravity=False)
LOGGER = "time,seconds_elapsed,z,y,x"


def logged(samples, unit=1.0):
    def row(t, x, y, z, n):
        return f"{1_700_000_000 * 10**9 + round(t * 1e9)},{t + 0.25},{z},{y},{x}"

    return table(LOGGER, row, samples, unit)


def constant(x, y, z):
    return motion() * [1, 0, 0, 0] + [0, x, y, z]


COLUMNS = {
    "g-force beside linear": table(
        "time,ax,ay,az,wx,wy,wz,gFx,gFy,gFz,Bx,By,Bz",
        "{t},.1,.2,.3,0,0,1," + XYZ + ",5,6,7",
        unit=G,
    ),
    "gravity first": table(
        "t,Gravity X (m/s2),Gravity Y (m/s2),Gravity Z (m/s2),X (m/s2),Y (m/s2),Z (m/s2)",
        "{t},0,0,9.8," + XYZ,
    ),
    "browser": table(
        "timeStamp,"
        + ",".join(
            f"{n}.{a}" for n in ("acceleration", "accelerationIncludingGravity") for a in "xyz"
        ),
        "{t},.1,.2,.3," + XYZ,
    ),
    "imu": table(
        "millis,gx,gy,gz,ax,ay,az", lambda t, n, **a: f"{n * 20},0,0,1," + XYZ.format(**a)
    ),
    "gravity logged apart": table(
        "t,gravity.x,gravity.y,gravity.z,userAcceleration.x,userAcceleration.y,userAcceleration.z",
        "{t}," + f"0,0,{9.8 / G}," + XYZ,
        STILL,
        G,
    ),
    "a time for each sensor": table(
        "Time (s),Gyro x,Gyro y,Gyro z,Time (s),Acc x,Acc y,Acc z", "{n}.5,1,2,3,{t}," + XYZ
    )
    + "400,1,2,3,,,,\n",
    "blank for other sensors": table(
        "t,gyro_x,gyro_y,gyro_z,acc_x,acc_y,acc_z", "{t},1,2,3,,,\n{t},NaN,NaN,NaN," + XYZ
    ),
    "nan for other sensors": table("t,lux,acc_x,acc_y,acc_z", "{t},3,NaN,NaN,NaN\n{t},," + XYZ),
    "zeros for other sensors": table("t,lux,acc_x,acc_y,acc_z", "{t},3,0,0,0\n{t},0," + XYZ),
    "totals under an unused column": table("id,t,x,y,z", "a,{t}," + XYZ) + "Total,897,4,0,2940\n",
    "sensor by name": table(
        "timestamp,sensor,x,y,z",
        "{t},Gyroscope,.1,.2,.3\n{t},Linear Acceleration,1,2,3\n{t},Accelerometer," + XYZ,
    ),
    "sensor by tag": table("", "{t},GYR,.1,.2,.3\n{t},ACC," + XYZ + "\n{t},MAG,20,30,40"),
    "sensor by android number": table(
        "t,type,value1,value2,value3", "{t},4,.1,.2,.3\n{t},9,0,0,9.8\n{t},1," + XYZ
    ),
    "sensor with fewer values": table("t,kind,x,y,z", "{t},light,200\n{t},accel," + XYZ),
    "one sensor after another": table("sensor,t,x,y,z", "gyro,{t},1,2,3", motion(900))
    + table("", "accel,{t}," + XYZ),
    "sensor by a number of its own": table("t,type,x,y,z", "{t},77,.1,.2,.3\n{t},78," + XYZ),
    "an axis a row": table("t,AccX,AccY,AccZ", "{t},{x},,\n{t},,{y},\n{t},,,{z}"),
    "zeros before the first reading": table(
        "sample,accTime(s),accX,accY,accZ\n0,0,0,0,0",
        lambda t, n, **a: f"{n},{5e4 + t}," + XYZ.format(**a),
    ),
    "statistics are no readings": table(
        "t,acc_x_std,acc_y_std,acc_z_std,acc_x,acc_y,acc_z", "{t},0,0,9.8," + XYZ
    ),
    "activity labels are no sensors": table(
        "t,type,x,y,z", lambda t, n, **a: f"{t},{'light' if n < 99 else 'heavy'}," + XYZ.format(**a)
    ),
}


@pytest.mark.parametrize("text", COLUMNS.values(), ids=COLUMNS)
def test_one_table(text):
    assert_same(read(text))


GYROSCOPE = logged(constant(0.1, 0.2, 0.97))
ZIPS = {
    "android": {
        "Accelerometer.csv": logged(STILL),
        "AccelerometerUncalibrated.csv": logged(constant(0, 0, 9.7)),
        "Annotation.csv": "",
        "Gravity.csv": logged(constant(0, 0, 9.8)),
        "Gyroscope.csv": GYROSCOPE,
        "Metadata.csv": "version,device name\n3,phone\n",
        "TotalAcceleration.csv": logged(motion()),
        "WatchTotalAcceleration.csv": logged(constant(9.8, 0, 0)),
        "Camera/1.jpg": b"\xff\xd8\xff\xe0\x00\x10",
    },
    "ios": {
        "Accelerometer.csv": logged(STILL),
        "AccelerometerUncalibrated.csv": logged(motion(), G),
    },
    "gravity apart": {
        "Accelerometer.csv": logged(STILL),
        "Gravity.csv": logged(constant(0, 0, 9.8)),
    },
    "an empty favourite": {"TotalAcceleration.csv": LOGGER, "Accelerometer.csv": logged(motion())},
    "gravity under the same headings": {
        "Gravity.csv": table(PLAIN, samples=constant(0, 0, 9.8)),
        "Raw Data.csv": table(PLAIN),
    },
    "a spectrum beside it": {
        "Raw data.csv": table(PLAIN),
        "FFT.csv": table("Frequency (Hz),FFT x (m/s^2),FFT y (m/s^2),FFT z (m/s^2)"),
    },
    "from a mac": {"night/a.CSV": table(PLAIN), "__MACOSX/night/._a.CSV": table(PLAIN)},
}


@pytest.mark.parametrize("files", ZIPS.values(), ids=ZIPS)
def test_zips(files):
    assert_same(read(zipped(files), "export.zip"))


def test_lively_motion_with_a_mean_of_one_is_not_taken_for_gravity():
    lively = STILL * [1, 6, 6, 6] + [0, 0, 0, 1]
    assert_same(read(logged(lively), "Accelerometer.csv"), lively)
    files = {
        "Accelerometer.csv": logged(lively),
        "AccelerometerUncalibrated.csv": logged(motion(), G),
    }
    assert_same(read(zipped(files)))


def test_gravity_is_not_added_to_a_series_that_has_it():
    heavy = motion() * [1, 1, 1, 1.6]
    files = {
        "Accelerometer.csv": table(PLAIN, samples=heavy),
        "Gravity.csv": table(PLAIN, samples=constant(0, 0, 9.8)),
    }
    assert_same(read(zipped(files)), heavy)


def test_a_lone_file_without_gravity_or_unit():
    for name in ("Accelerometer.csv", "renamed.csv"):
        recording = read(logged(STILL), name)
        assert_same(recording, STILL)
        assert "--unit" in recording.notes[0]


@pytest.mark.parametrize(
    ("name", "samples"),
    [("Gyroscope.csv", STILL), ("Gyroscope.csv", constant(0, 0, 1)), ("Gravity.csv", motion())],
)
def test_another_sensors_file_is_refused(name, samples):
    with pytest.raises(RecordingError):
        read(logged(samples), name)


def test_two_recordings_in_a_zip_are_not_chosen_between():
    with pytest.raises(RecordingError, match="several recordings"):
        read(zipped({"monday.csv": table(PLAIN), "friday.csv": table(PLAIN)}))


def test_a_damaged_favourite_is_not_passed_over():
    files = {"Accelerometer.csv": logged(STILL), "TotalAcceleration.csv": logged(motion()) + "1,2"}
    with pytest.raises(RecordingError, match=r"TotalAcceleration\.csv: line 302"):
        read(zipped(files))


ROWS = motion().tolist()
RECORDS = [dict(zip("txyz", row, strict=True)) for row in ROWS]
BY_KEY = {key: [record[key] for record in RECORDS] for key in "txyz"}
DOCUMENTS = {
    "records": RECORDS,
    "rows": ROWS,
    "rows with a header": [["z", "y", "x", "time"], *(row[::-1] for row in ROWS)],
    "columns beside data": {"columns": ["z", "y", "x", "t"], "data": [row[::-1] for row in ROWS]},
    "columns": BY_KEY,
    "columns by row number": {key: dict(enumerate(values)) for key, values in BY_KEY.items()},
    "rate and no time": {"meta": {"sample_rate_hz": 50}, **{key: BY_KEY[key] for key in "xyz"}},
    "buffers": {
        "buffer": {
            name: {"size": 0, "buffer": BY_KEY[key]}
            for name, key in {"accX": "x", "accY": "y", "accZ": "z", "acc_time": "t"}.items()
        }
    },
    "a list for each sensor": {
        "device": "phone",
        "data": {"gyroscope": [r | {"z": 1} for r in RECORDS], "accelerometer": RECORDS},
    },
    "sensors with their readings": [
        {"name": "Gyroscope", "readings": [record | {"z": 1} for record in RECORDS]},
        {"name": "Accelerometer", "readings": RECORDS},
    ],
    "sensors in one list, as text": [
        {"sensor": "Metadata", "version": "3"},
        *(
            {"sensor": "Gyroscope", "time": str(n), "x": "0", "y": "0", "z": "1"}
            for n in range(400)
        ),
        *(
            {"sensor": "TotalAcceleration", "time": str(t), "z": str(z), "y": str(y), "x": str(x)}
            for t, x, y, z in ROWS
        ),
    ],
    "nested": [
        {"t": t, "gyro": [0, 0, 1], "accel": {"x": x, "y": y, "z": z}} for t, x, y, z in ROWS
    ],
    "records by key": {"log": {f"k{n}": record for n, record in enumerate(RECORDS)}},
    "records by time": {t: {"x": x, "y": y, "z": z} for t, x, y, z in ROWS},
    "values in threes": {"payload": [{"timestamp": t, "values": axes} for t, *axes in ROWS]},
}


@pytest.mark.parametrize("document", DOCUMENTS.values(), ids=DOCUMENTS)
def test_json(document):
    assert_same(read(json.dumps(document, indent=1), "export.json"))


def test_two_recordings_in_json_are_not_chosen_between():
    with pytest.raises(RecordingError, match="several recordings"):
        read(json.dumps({"monday": {"data": RECORDS}, "friday": {"data": RECORDS}}))


def test_json_lines():
    assert_same(read("\n".join(map(json.dumps, RECORDS))))
    packets = [{"payload": RECORDS[at : at + 50]} for at in range(0, 300, 50)]
    assert_same(read("\n".join(map(json.dumps, packets))))


def test_json_unit_beside_the_readings():
    samples = [{"t": t, "x": x * 100, "y": y * 100, "z": z * 100} for t, x, y, z in STILL.tolist()]
    assert_same(read(json.dumps({"units": "gal", "samples": samples})), STILL)


def test_json_states_its_unit_beside_the_axes_or_under_units():
    rows = (STILL / [1, G, G, G]).tolist()
    beside = [{"t": t, "accel": {"x": x, "y": y, "z": z, "unit": "g"}} for t, x, y, z in rows]
    samples = [dict(zip(("t", "ax", "ay", "az"), row, strict=True)) for row in rows]
    under = {"meta": {"units": {"acceleration": "g", "time": "s"}}, "samples": samples}
    for document in (beside, under):
        assert_same(read(json.dumps(document)), STILL)
