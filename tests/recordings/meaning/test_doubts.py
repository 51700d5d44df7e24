"""What bears on the answer is used or named, and each refusal's advice works when followed."""

import numpy as np
import pytest

from quakewake_core.analysis import analyze
from quakewake_core.recordings import RecordingError
from tests.recordings.formats import agencies
from tests.recordings.motion import PLAIN, G, assert_same, motion, read, table

STILL = motion(gravity=False)
XYZ = "{x},{y},{z}"
ONLY_X = STILL * [1, 1, 0, 0]


def marked(mark, rows=slice(100, 103), axes=slice(1, 4), unit=1.0):
    samples = motion()
    samples[rows, axes] = mark * unit
    return table("t,x,y,z", samples=samples, unit=unit)


WITHOUT_MARKS = np.delete(motion(), slice(100, 103), axis=0)
ADVICE = {
    "a counter": (
        table("frame,x,y,z", lambda n, t, **a: f"{2 * n},{XYZ.format(**a)}"),
        {"rate_hz": 50},
        None,
    ),
    "a counter or a time": (
        table("k,x,y,z", lambda n, t, **a: f"{20 * n},{XYZ.format(**a)}"),
        {"time_unit": "ms"},
        None,
    ),
    "a bare counter": (
        table("", lambda n, t, **a: f"{2 * n},{XYZ.format(**a)}"),
        {"rate_hz": 50},
        None,
    ),
    "seconds called ms": (table("t (ms),x,y,z"), {"time_unit": "s"}, None),
    "a stopped clock": (table("time,x,y,z", "5," + XYZ), {"rate_hz": 50}, None),
    "counts": (table("t,x,y,z", "{t},{x:.0f},{y:.0f},{z:.0f}", unit=1e-4), {"scale": 1e-4}, None),
    "g called ms2": (table(PLAIN, unit=G), {"unit": "g"}, None),
    "gravity called velocity": (table("t,x (m/s),y (m/s),z (m/s)"), {"unit": "ms2"}, None),
    "a unit in passing": (
        table("peak 81 gal\nt,ax,ay,az", samples=STILL, unit=0.01),
        {"unit": "gal"},
        STILL,
    ),
    "two axes": (
        table("t,ax_g,ay_g,temp", samples=STILL, unit=G),
        {"columns": "1,2,3,"},
        STILL * [1, 1, 1, 0],
    ),
    "one bare axis": (table("", "{t} {x}", STILL, G), {"unit": "g"}, ONLY_X),
    "-999 gal": (marked(-999, unit=0.01), {"placeholders": "drop"}, WITHOUT_MARKS),
    "-99.9": (marked(-99.9), {"placeholders": "drop"}, WITHOUT_MARKS),
    "9999 on one axis": (marked(9999, axes=2), {"placeholders": "drop"}, WITHOUT_MARKS),
    "-32768": (marked(-32768), {"placeholders": "drop"}, WITHOUT_MARKS),
}


@pytest.mark.parametrize(("text", "options", "expected"), ADVICE.values(), ids=ADVICE)
def test_the_advice_works(text, options, expected):
    [name] = options
    with pytest.raises(RecordingError, match="--" + name.removesuffix("_hz").replace("_", "-")):
        read(text)
    assert_same(read(text, **options), expected)


def test_a_placeholder_is_named_with_its_line_and_can_be_kept():
    text = marked(-99.9, rows=7, axes=1)
    with pytest.raises(RecordingError, match=r"line 9: it holds the placeholder -99\.9"):
        read(text)
    assert read(text, placeholders="keep").peak_ms2 == 99.9


def test_motion_may_pass_through_a_placeholders_number():
    strong = STILL * [1, 2, 1, 1]
    strong[np.argmin(abs(strong[:, 1] + 0.999)), 1] = -0.999
    assert_same(read(table("t,x_gal,y_gal,z_gal", samples=strong, unit=0.01)), strong)


def test_a_placeholder_in_a_component():
    values = STILL[:, 1].copy()
    values[50] = -99.99
    with pytest.raises(RecordingError, match="sample 51 of 'HNE' holds the placeholder -9999"):
        read(agencies.esm(values, "E"))
    assert read(agencies.esm(values, "E"), placeholders="drop").peak_ms2 < 0.82


@pytest.mark.parametrize(
    "titles",
    [
        "#AmplitudeUnit:  gal. DCoffset(corr)\nt,a,b,c",
        "Data units = cm/s2\nt,a,b,c",
        "t,a (gal),b (gal),c (gal)",
    ],
)
def test_a_stated_unit_holds_under_columns(titles):
    recording = read(table(titles, samples=STILL, unit=0.01), columns="1,2,3,4")
    assert_same(recording, STILL)
    assert recording.notes == []


@pytest.mark.parametrize("header", ["t,a,b,c,d", "t,a (rad/s),b (rad/s),c (rad/s),d"])
def test_naming_columns_does_not_make_them_ms2(header):
    text = table(header, "{t},7," + XYZ, STILL).replace("t,a", "t,d0,a", 1).replace(",d\n", "\n")
    with pytest.raises(RecordingError, match="--unit"):
        read(text, columns="1,5,4,3")
    assert_same(read(text, columns="1,3,4,5", unit="ms2"), STILL)


def test_a_stated_rate_outweighs_a_guessed_unit():
    text = table("time,x,y,z", lambda n, t, **axes: f"{2 * n},{XYZ.format(**axes)}")
    for recording in (read(text, rate_hz=50), read("Sample rate: 50 Hz\n" + text)):
        assert_same(recording)
        assert "not by the column 'time'" in recording.notes[0]


@pytest.mark.parametrize("start_s", [52_797, 53_995.5, 86_398])
@pytest.mark.parametrize("form", ["{:02.0f}{:02.0f}{:05.2f}", "{:02.0f}{:02.0f}{:06.3f}"])
def test_a_clock_without_colons(start_s, form):
    def row(t, n, **axes):
        minutes, seconds = divmod(round(start_s + t, 2) % 86_400, 60)
        clock = form.format(*divmod(minutes, 60), seconds)
        return f"{clock.replace('.', '') if '3f' in form else clock},{XYZ.format(**axes)}"

    assert_same(read(table("time,x,y,z", row)))


def test_seconds_that_look_like_a_clock_stay_seconds():
    assert_same(read(table("time,x,y,z", samples=motion() + np.array([143_955, 0, 0, 0]))))


@pytest.mark.parametrize(
    ("header", "row", "place"),
    [
        ("time (s),acceleration (g)", "{t},{x}", 1),
        ("Bridge 7\ntime,vertical\ns,g", "{t},{x}", 3),
        ("Sample rate: 50 Hz\nUnits: g\ny", "{x}", 2),
        ("time,x", "{t}s,{x} g", 1),
    ],
)
def test_one_axis(header, row, place):
    expected = STILL * [1, 0, 0, 0]
    expected[:, place] = STILL[:, 1]
    recording = read(table(header, row, STILL, G))
    assert_same(recording, expected)
    assert "only the component" in recording.notes[0]


def test_units_in_the_cells():
    assert_same(read(table("time,x,y,z", "{t},{x}g,{y}g,{z}g", STILL, G)), STILL)


def geophone(hz=12, rate_hz=100):
    """Rows of a burst that peaks at 6 mm/s."""
    t = np.arange(6 * rate_hz) / rate_hz
    velocity = 0.006 * np.exp(-((t - 3) ** 2) * 4) * np.cos(2 * np.pi * hz * (t - 3))
    return np.column_stack([t, velocity, velocity / 2, velocity / 3])


@pytest.mark.parametrize(
    ("header", "row", "unit", "options"),
    [
        ("Time (s),X (mm/s),Y (mm/s),Z (mm/s)", "{t}," + XYZ, 1e-3, {}),
        ("Time (s),A (mm/s),B (mm/s),C (mm/s)", "{t}," + XYZ, 1e-3, {"columns": "1,2,3,4"}),
        (
            "Sample Rate : 100 sps\nUnits : in/s and psi\nTran,Vert,Long,MicL",
            "{x},{z},{y},0",
            0.0254,
            {},
        ),
        ("t,velocity_cm_s", "{t},{x}", 1e-2, {}),
        ("t,vx,vy,vz", "{t}," + XYZ, 1e-3, {"scale": 1e-3}),
        ("t,x,y,z", "{t}," + XYZ, 1e-3, {"scale": 1e-3, "velocity": True}),
    ],
)
def test_velocity_is_read_as_velocity(header, row, unit, options):
    recording = read(table(header, row, geophone(), unit), **options)
    assert analyze(recording.samples).ppv_ms == pytest.approx(0.006, rel=0.01)
    assert recording.peak_ms2 == pytest.approx(0.006 * 2 * np.pi * 12, rel=0.02)
    assert "read as velocity" in recording.notes[-1]


def test_velocity_keeps_its_peak_near_the_limit_of_the_rate():
    recording = read(table("t,x (m/s),y (m/s),z (m/s)", "{t}," + XYZ, geophone(hz=40)))
    assert analyze(recording.samples).ppv_ms == pytest.approx(0.006, rel=0.02)


def test_velocity_needs_a_unit_and_comes_after_acceleration():
    with pytest.raises(RecordingError, match=r"velocity in no known unit.*--scale"):
        read(table("t,vx,vy,vz", samples=geophone()))
    both = "t,vx (m/s),vy (m/s),vz (m/s),ax,ay,az"
    assert_same(read(table(both, "{t},0.1,0.2,0.3," + XYZ, STILL)), STILL)
