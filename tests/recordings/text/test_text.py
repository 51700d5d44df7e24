"""However a table is saved, it gives the samples of the clean file."""

import datetime

import numpy as np
import pytest

from tests.recordings.motion import PLAIN, G, assert_same, motion, read, table

CLEAN = table(PLAIN)
XYZ = "{x:.6f},{y:.6f},{z:.6f}"


def with_lines(change):
    return "\n".join(change(CLEAN.splitlines())) + "\n"


SAVED = {
    "clean": CLEAN,
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "upper case": CLEAN.upper(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", "  "),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": with_lines(
        lambda lines: ['"' + line.replace(",", '","').replace(".", ",") + '"' for line in lines]
    ),
    "whole lines quoted": with_lines(lambda lines: [f'"{line}"' for line in lines]),
    "commas doing both jobs": CLEAN.replace(".", ","),
    "commas in the header only": table(PLAIN, "{t};{x};{y};{z}"),
    "a rule under the header": table("| t | x | y | z |\n|---|---|---|---|", "|{t}|{x}|{y}|{z}|"),
    "a footer": CLEAN + "\nMax,1,2,3\nExported by some app 2.1\n",
    "zeros after the end": CLEAN + "\0" * 200,
    "no header and the time last": table("", XYZ + ",{t}"),
    "intervals": table("# X value, Y value, Z value, time diff in ms", "{x} {y} {z} 20"),
    "hundredths": table("time (1/100 s),x,y,z", lambda t, n, **a: f"{2 * n}," + XYZ.format(**a)),
    "seconds and their parts": table(
        "secs,nsecs,x,y,z",
        lambda t, n, **a: f"{1_700_000_000 + n // 50},{n % 50 * 20_000_000}," + XYZ.format(**a),
    ),
    "the vertical first": table("t,Vert (g),Tran (g),Long (g)", "{t},{z},{x},{y}", unit=G),
    "typographic minus": CLEAN.replace("-", "−"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Night of 3 May, x, y and z\n\nPhone,Pixel 7\nOffsets,0.1,0.2,0.3\n" + CLEAN,
    "a title with one quote": '"My 6 inch phone\n' + CLEAN,
    "many titles": "key,1\n" * 150 + CLEAN,
    "header as a comment": "# made with NumPy\n# " + CLEAN.replace(",", " "),
    "blank rows": with_lines(lambda lines: ["", lines[0], ",,,", *lines[1:9], "  ", *lines[9:]]),
    "comments": with_lines(lambda lines: [*lines[:5], "# x,y,z paused", *lines[5:]]),
    "header again": with_lines(lambda lines: [*lines[:5], lines[0], *lines[5:]]),
    "trailing commas": with_lines(lambda lines: [lines[0], *(f"{row}," for row in lines[1:])]),
    "code fence": f"```csv\n{CLEAN}```\n",
    "totals": CLEAN + "Total,1,2,3\n",
    "dos end mark": CLEAN + "\x1a",
    "columns reversed": with_lines(lambda lines: [",".join(r.split(",")[::-1]) for r in lines]),
    "newest first": with_lines(lambda lines: [lines[0], *lines[:0:-1]]),
    "no header": table(""),
    "numbered columns": table("0,1,2,3"),
    "index column": table(",time,x,y,z", "{n},{t}," + XYZ),
    "labels": table("t,x,y,z,label", "{t}," + XYZ + ',"light walk, slow"'),
    "units row": table("t,x,y,z\ns,g,g,g", unit=G),
    "units row with dashes": table(PLAIN + "\ns,-,-,-"),
    "tabs beside spaced numbers": table("t\tx\ty\tz\tsatellites", "{t}\t{x}\t{y}\t{z}\t0 / 2 of 9"),
    "line break in headings": table('"Time\n(s)","X\n(gal)","Y\n(gal)","Z\n(gal)"', unit=0.01),
    "groups above": table(
        "Time,Gyroscope,,,Accelerometer,,\n,x,y,z,x,y,z", "{t},0.1,0.2,0.9," + XYZ
    ),
    "aligned": table(
        "Time (s)   Acceleration x (m/s^2)   Acceleration y (m/s^2)   Acceleration z (m/s^2)",
        "{t:8.3f} {x:12.5f} {y:12.5f} {z:12.5f}",
    ),
    "a clock in columns": table(
        "Hour,Minute,Second,Millisecond,x,y,z",
        lambda t, n, **a: (
            f"10,{(2900 + n) // 3000},{(58 + n // 50) % 60},{n % 50 * 20}," + XYZ.format(**a)
        ),
    ),
    "smoothed columns first": table(
        "t,acc_filt_x,acc_filt_y,acc_filt_z,acc_x,acc_y,acc_z", "{t},0,0,9.8," + XYZ
    ),
    "thousands": table("time_ms,x,y,z", lambda t, n, **a: f'"{t * 1e3:,.0f}",' + XYZ.format(**a)),
}


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_ways_of_saving(text):
    assert_same(read(text))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
def test_encodings(encoding):
    header = "Temps (s);Accélération x (m/s²);Accélération y (m/s²);Accélération z (m/s²)"
    assert_same(read(table(header, "{t};{x};{y};{z}").encode(encoding)))


@pytest.mark.parametrize(
    ("time", "gyroscope", "acceleration", "code_page"),
    [
        ("Zeit", "Drehrate", "Beschleunigung", "cp1252"),
        ("Tiempo", "Giroscopio", "Aceleración", "cp1252"),
        ("Süre", "Jiroskop", "İvme", "cp1254"),
        ("Waktu", "Giroskop", "Percepatan", "cp1252"),
        ("Čas", "Gyroskop", "Zrychlení", "cp1250"),
        ("Χρόνος", "Γυροσκόπιο", "Επιτάχυνση", "cp1253"),
        ("Время", "Гироскоп", "Ускорение", "cp1251"),
        ("時間", "ジャイロ", "加速度", "cp932"),
        ("时间", "陀螺仪", "加速度", "gbk"),
        ("시간", "자이로", "가속도", "cp949"),
    ],
)
def test_translated_headings_without_units(time, gyroscope, acceleration, code_page):
    names = [f"{sensor} {axis}" for sensor in (gyroscope, acceleration) for axis in "xyz"]
    still = motion(gravity=False)
    text = table(",".join([*names, time]), "0.1,0.2,0.3," + XYZ + ",{t}", still)
    assert_same(read(text), still)
    assert_same(read(text.encode(code_page)), still)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("time,gFx,gFy,gFz", G),
        ("TIME,GFX,GFY,GFZ", G),
        ("time,ax (m/s^2),ay (m/s^2),az (m/s^2)", 1),
        ("t [s],a_x [cm/s²],a_y [cm/s²],a_z [cm/s²]", 0.01),
        ("t/s,ax / m s^-2,ay / m s^-2,az / m s^-2", 1),
        ("elapsed (s),x-axis (g),y-axis (g),z-axis (g)", G),
        ("Time s,X in g,Y in g,Z in g", G),
        ("t,AccX_mg,AccY_mg,AccZ_mg", G / 1000),
        ("t,x (ft/s2),y (ft/s2),z (ft/s2)", 0.3048),
        ("t,X (m/sÂ²),Y (m/sÂ²),Z (m/sÂ²)", 1),
        ("t,Accel X (m/s?),Accel Y (m/s?),Accel Z (m/s?)", 1),
        ("sec,EW(gal),NS(gal),UD(gal)", 0.01),
        ("t,HNE_g,HNN_g,HNZ_g", G),
        ("t,accel[0],accel[1],accel[2]", 1),
        ("Amser (s),Ymlaen (m/s2),Ochr (m/s2),Fyny (m/s2)", 1),
        ("Unit: gal\nt,x,y,z", 0.01),
        ("Einheit: g\nt,ax,ay,az", G),
        ("# all values in g\nt,ax,ay,az", G),
        ("Accelerometer data (gal)\nRange (g),16\nt,ax,ay,az", 0.01),
        ("t,ax (1/64 g),ay (1/64 g),az (1/64 g)", G / 64),
        ("t,ax (g = 9.81 m/s2),ay (g = 9.81 m/s2),az (g = 9.81 m/s2)", G),
        ("t,ax (mGal),ay (mGal),az (mGal)", 1e-5),
        ("t,accel_g_x,accel_g_y,accel_g_z", G),
        ("t,linear_acceleration.x,linear_acceleration.y,linear_acceleration.z", 1),
        ("t,userAcceleration.x (G),userAcceleration.y (G),userAcceleration.z (G)", G),
    ],
)
@pytest.mark.parametrize("gravity", [True, False])
def test_stated_units(header, unit, gravity):
    samples = motion(gravity=gravity)
    assert_same(read(table(header, samples=samples, unit=unit)), samples)


@pytest.mark.parametrize("unit", [1, G, 0.01])
def test_gravity_shows_the_unit(unit):
    recording = read(table("time,x,y,z", unit=unit))
    assert_same(recording)
    assert "gravity" in recording.notes[0]


def stamped(form, start="2024-03-09 23:59:57"):
    def row(t, n, **axes):
        moment = datetime.datetime.fromisoformat(start) + datetime.timedelta(seconds=t)
        stamp = form(moment) if callable(form) else moment.strftime(form)
        return f"{stamp};" + XYZ.format(**axes).replace(",", ";")

    return row


def counted(per_second, origin=0):
    return lambda t, n, **axes: (
        f"{origin + round(t * per_second)};{axes['x']};{axes['y']};{axes['z']}"
    )


TIMES = {
    "ms": counted(1e3),
    "µs since boot": counted(1e6, 86_000_000_000),
    "ns since boot": counted(1e9, 1_700_000_000_000),
    "unix ms": counted(1e3, 1_710_028_797_000),
    "unix ns": counted(1e9, 1_710_028_797_000_000_000),
    "unix s": stamped(lambda m: f"{m.replace(tzinfo=datetime.UTC).timestamp():.3f}"),
    "spreadsheet days": lambda t, n, **a: f"{45360.9 + t / 86400:.11f};{a['x']};{a['y']};{a['z']}",
    "seconds since midnight": lambda t, n, **a: (
        f"{(86397 + t) % 86400:.3f};{a['x']};{a['y']};{a['z']}"
    ),
    "iso": stamped("%Y-%m-%dT%H:%M:%S.%fZ"),
    "iso with a zone": stamped("%Y-%m-%d %H:%M:%S.%f +0530"),
    "iso without zeros": stamped(datetime.datetime.isoformat),
    "clock across midnight": stamped("%H:%M:%S.%f"),
    "clock with a decimal comma": stamped("%H:%M:%S,%f"),
    "twelve hours across one": stamped("%I:%M:%S:%f", "2024-03-09 12:59:57"),
    "am and pm": stamped("%m/%d/%Y %I:%M:%S.%f %p"),
    "day first": stamped("%d.%m.%Y %H:%M:%S.%f"),
    "month by name": stamped("%d-%b-%Y %H:%M:%S.%f"),
    "dashes": stamped(lambda m: f"{m:%Y-%m-%d %H-%M-%S}_{m.microsecond // 1000:03}"),
    "milliseconds unpadded": stamped(lambda m: f"{m:%H:%M:%S}:{m.microsecond // 1000}"),
    "minutes across the hour": stamped("%M:%S.%f"),
    "minutes with hundredths": stamped(lambda m: f"{m:%M:%S.%f}"[:8]),
    "minutes with tenths, as Excel saves a date": stamped(lambda m: f"{m:%M:%S.%f}"[:7]),
    "whole seconds": stamped("%Y-%m-%d %H:%M:%S"),
    "digits only": stamped(lambda m: f"{m:%Y%m%d%H%M%S%f}"[:-3]),
    "java": stamped("%a %b %d %H:%M:%S GMT+01:00 %Y"),
    "javascript": stamped("%a %b %d %Y %H:%M:%S GMT+0100 (Central European Standard Time)"),
    "a zone by name": stamped("%Y-%m-%d %H:%M:%S.%f CET"),
    "japanese": stamped("%Y年%m月%d日 %H時%M分%S.%f秒"),
}


@pytest.mark.parametrize("row", TIMES.values(), ids=TIMES)
@pytest.mark.parametrize("newest_first", [False, True])
def test_times(row, newest_first):
    header, *lines = table("time;x;y;z", row).splitlines()
    assert_same(read("\n".join([header, *(lines[::-1] if newest_first else lines)])))


@pytest.mark.parametrize("kind", ["unix ms", "unix ns", "iso"])
def test_absolute_start(kind):
    header, *lines = table("time;x;y;z", TIMES[kind]).splitlines()
    for order in (lines, lines[::-1]):
        recording = read("\n".join([header, *order]))
        assert recording.start_unix_s == pytest.approx(1_710_028_797, abs=1e-4)


def test_the_finest_of_several_times_is_used():
    text = table(
        "Date;GPS time (s);Sample;Clock;x;y;z",
        lambda t, n, **a: f"09/03/2024;{t // 1};{n};" + TIMES["clock across midnight"](t, n, **a),
    )
    assert_same(read(text))


@pytest.mark.parametrize("mark", ",.")
@pytest.mark.parametrize("calm_rows", [0, 250])
def test_whole_numbers_with_their_thousands_parted(mark, calm_rows):
    milli_g = np.round(motion() * [1e3, *[1e3 / G] * 3])
    milli_g[:calm_rows, 3] = 998
    rows = [f"{t:.0f};{x:,.0f};{y:,.0f};{z:,.0f}".replace(",", mark) for t, x, y, z in milli_g]
    text = "\n".join(["t (ms);x (mg);y (mg);z (mg)", *rows, ""])
    assert_same(read(text), milli_g * [1e-3, *[G / 1e3] * 3])


def test_repeated_rows_are_kept():
    twice = np.repeat(motion(), 2, axis=0)
    assert_same(read(table(PLAIN, samples=twice)), twice)


def test_whole_second_stamps_that_begin_in_mid_second():
    header, *lines = table("t;x;y;z", TIMES["whole seconds"], motion(20_000)).splitlines()
    expected = motion(20_000)[30:] - [0.6, 0, 0, 0]
    found = np.array(read("\n".join([header, *lines[30:]])).samples).reshape(-1, 4)
    np.testing.assert_allclose(found, expected, atol=0.02)


def test_an_apps_slightly_swapped_stamps_are_forgiven():
    samples = motion()
    samples[100, 0] = samples[99, 0] - 0.001
    times = read(table("time,gFx,gFy,gFz", samples=samples, unit=G)).samples[::4]
    assert times[100] == times[99]


@pytest.mark.parametrize("newest_first", [False, True])
def test_a_file_of_many_blocks(newest_first):
    samples = motion(25_000)
    text = table(PLAIN, samples=samples[::-1] if newest_first else samples)
    assert_same(read(text), samples)


def test_rate_from_the_option_or_the_titles():
    assert_same(read(table("x,y,z", XYZ), rate_hz=50))
    assert_same(read(table("", XYZ), rate_hz=50))
    assert_same(read(table("sample,x,y,z", "{n}," + XYZ), rate_hz=50))
    assert_same(read(table("time,x,y,z", "{n}," + XYZ), rate_hz=50))
    for title in ("# Sampling rate: 50 Hz", "@ Monday, Sampling Rate:20ms", "interval_s,0.02"):
        assert_same(read(table(f"{title}\nx,y,z", XYZ)))


def test_what_was_guessed_is_told():
    assert "read as ms" in read(table("time;x;y;z", TIMES["ms"])).notes[0]
    paused = motion()
    paused[200:, 0] += 90
    assert read(table(PLAIN, samples=paused)).notes == ["the rows pause, for 90 s at the longest"]
    still = motion(gravity=False)
    names = ",".join(f"userAcceleration.{axis}" for axis in "xyz")
    recording = read(table(f"t,{names}", samples=still, unit=G))
    assert_same(recording, still)
    assert "read as g" in recording.notes[0]


def test_options_settle_what_the_file_does_not():
    still = motion(gravity=False)
    assert_same(read(table("t,x,y,z", samples=still, unit=G), unit="g"), still)
    counts = table("t,x,y,z", "{t},{x:.0f},{y:.0f},{z:.0f}", unit=1e-4)
    assert_same(read(counts, scale=1e-4))
    fast = motion(rate_hz=1000)
    assert_same(read(table("t,x,y,z", "{n}," + XYZ, fast), time_unit="ms"), fast)
    unnamed = table("a,b,c,d,e", "7,{z},{y},{x},{t}")
    assert_same(read(unnamed, columns="e,d,c,b"))
    assert_same(read(unnamed, columns="5,4,3,2"))
    assert_same(read(table("t (ms),x,y,z"), rate_hz=50))
    assert "states another unit" in read(CLEAN, unit="gal").notes[0]
    assert not read(CLEAN, unit="ms2").notes
