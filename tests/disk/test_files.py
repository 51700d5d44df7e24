"""Workbooks, seismic formats and the corpus's real exports."""

import csv
import datetime
import io

import numpy as np
import obspy
import openpyxl
import pytest
from obspy.core import inventory

from quakewake.disk import as_rows, group_components, load_recording
from quakewake_core.recordings import ReadOptions, RecordingError
from tests.recordings.motion import PLAIN, assert_same, motion, table, zipped

GROUND = motion(gravity=False)
GROUND[:, 1:] -= GROUND[:, 1:].mean(axis=0)
START = obspy.UTCDateTime(2024, 3, 10)


def index(folder):
    with (folder / "index.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_real_exports(corpus):
    answers = index(corpus / "exports")
    assert answers
    for answer in answers:
        recording = load_recording(corpus / "exports" / answer["file"])
        found = (recording.rows, recording.seconds, recording.rate_hz, recording.peak_ms2)
        expected = [float(answer[key]) for key in ("rows", "seconds", "rate", "peak_ms2")]
        assert found == pytest.approx(expected, abs=0.006), answer["file"]
        assert recording.gravity == (answer["gravity"] == "yes"), answer["file"]


def test_real_agency_records(corpus):
    answers = index(corpus / "native")
    assert answers
    for answer in answers:
        path, options = corpus / "native" / answer["file"], ReadOptions()
        if "StationXML" in answer["units"]:
            with pytest.raises(RecordingError, match="counts with no scale"):
                load_recording(path)
            options = ReadOptions(scale=1 / float(answer["units"].split()[1]))
        recording = load_recording(path, options)
        assert recording.peak_ms2 == pytest.approx(float(answer["measured_peak_ms2"]), abs=0.001)
        assert recording.rate_hz == pytest.approx(float(answer["rate"]))


def workbook(path, sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_workbook_with_dates_and_other_sheets(tmp_path):
    start = datetime.datetime(2024, 3, 9, 23, 59, 58)
    rows = [[start + datetime.timedelta(seconds=t), *axes] for t, *axes in motion().tolist()]
    sheets = {
        "Gyroscope": [["t", "x", "y", "z"], *GROUND.tolist()],
        "Accelerometer": [["My night"], [], ["When", "x", "y", "z"], *rows],
    }
    assert_same(load_recording(workbook(tmp_path / "a.xlsx", sheets)))


def test_workbook_with_everything_in_one_column(tmp_path):
    lines = [[line] for line in table(PLAIN).splitlines()]
    assert_same(load_recording(workbook(tmp_path / "a.xlsx", {"Data": lines})))


def test_workbook_faults(tmp_path):
    rows = [PLAIN.split(","), *motion().tolist(), [7, "#DIV/0!", 0, 9.8]]
    path = workbook(tmp_path / "a.xlsx", {"Data": rows})
    with pytest.raises(RecordingError, match="Data: row 302"):
        load_recording(path)
    path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    with pytest.raises(RecordingError, match="corrupt"):
        load_recording(path)


def test_an_unzipped_export(tmp_path):
    (tmp_path / "Accelerometer.csv").write_text(table("t,x,y,z"))
    (tmp_path / "Gyroscope.csv").write_text(table("t,x,y,z", samples=GROUND))
    assert_same(load_recording(tmp_path))


def stream(values, instrument="HN", dtype="float32"):
    header = {"network": "XX", "station": "TST", "sampling_rate": 50, "starttime": START}
    return obspy.Stream(
        obspy.Trace(np.ascontiguousarray(values[:, n], dtype), header | {"channel": instrument + c})
        for n, c in ((3, "Z"), (1, "E"), (2, "N"))
    )


@pytest.mark.parametrize("kind", ["MSEED", "SLIST", "TSPAIR"])
@pytest.mark.parametrize("samples", [GROUND, motion()], ids=["ground", "with gravity"])
def test_three_components_in_one_file(tmp_path, kind, samples):
    path = tmp_path / "record [copy].dat"
    (stream(samples) + stream(GROUND * 9, "HH")).write(str(path), kind)
    assert_same(load_recording(path), samples)


@pytest.mark.parametrize("kind", ["SAC", "SACXY"])
def test_sac_files_that_start_at_different_times(tmp_path, kind):
    traces = stream(GROUND)
    early = traces[0]
    early.data = np.concatenate([np.zeros(25, "float32"), early.data])
    early.stats.starttime -= 0.5
    for trace in traces:
        trace.write(str(tmp_path / f"{trace.id}.sac"), kind)
    [group] = group_components(2 * list(tmp_path.iterdir()))
    assert_same(load_recording(group), GROUND)


def test_one_of_several_stations(tmp_path):
    other = stream(GROUND * 3)
    for trace in other:
        trace.stats.station = "TST2"
    (other + stream(GROUND)).write(str(tmp_path / "event.mseed"), "MSEED")
    for station in (None, "ABC"):
        with pytest.raises(RecordingError, match=r"XX\.TST2.*--station"):
            load_recording(tmp_path / "event.mseed", ReadOptions(station=station))
    assert_same(load_recording(tmp_path / "event.mseed", ReadOptions(station="tst")), GROUND)


def test_text_that_was_made_from_miniseed(tmp_path):
    traces = stream(GROUND)
    for trace in traces:
        trace.stats.mseed = {"dataquality": "D"}
    traces.write(str(tmp_path / "a.ascii"), "SLIST")
    assert_same(load_recording(tmp_path / "a.ascii"), GROUND)


def test_counts_that_drift_by_ten_are_not_gravity(tmp_path):
    drift = np.where(np.arange(len(GROUND)) < len(GROUND) / 2, 400, 420)[:, None] + np.zeros(4)
    stream(drift, dtype="int32")[:1].write(str(tmp_path / "a.mseed"), "MSEED")
    with pytest.raises(RecordingError, match="--scale"):
        load_recording(tmp_path / "a.mseed")


def test_counts_take_their_scale_from_station_xml(tmp_path):
    path = tmp_path / "counts.mseed"
    stream(np.round(GROUND * 1e5) + 4000, dtype="int32").write(str(path), "MSEED")
    with pytest.raises(RecordingError, match="--scale"):
        load_recording(path)
    assert_same(load_recording(path, ReadOptions(scale=1e-5)), GROUND)
    (tmp_path / "station.xml").write_bytes(station_xml())
    assert_same(load_recording(path), GROUND)
    (tmp_path / "station.xml").write_bytes(station_xml("PA"))
    with pytest.raises(RecordingError, match="measures 'PA'"):
        load_recording(path)
    assert_same(load_recording(path, ReadOptions(scale=1e-5)), GROUND)


def station_xml(unit="M/S**2", dips=(("HNE", 0), ("HNN", 0), ("HNZ", -90))):
    sensitivity = inventory.InstrumentSensitivity(1e5, 1, unit, "COUNTS")
    response = inventory.Response(instrument_sensitivity=sensitivity)
    channels = [inventory.Channel(c, "", 0, 0, 0, 0, dip=d, response=response) for c, d in dips]
    network = inventory.Network("XX", [inventory.Station("TST", 0, 0, 0, channels)])
    inventory.Inventory([network]).write(written := io.BytesIO(), "STATIONXML")
    return written.getvalue()


def test_station_xml_in_a_zip_says_which_channel_is_upright(tmp_path):
    traces = stream(np.round(GROUND * 1e5), dtype="int32")
    for number, trace in enumerate(traces, 1):
        trace.stats.channel = f"HN{number}"
    traces.write(written := io.BytesIO(), "MSEED")
    xml = station_xml(dips=(("HN1", -90), ("HN2", 0), ("HN3", 0)))
    (tmp_path / "a.zip").write_bytes(zipped({"a.mseed": written.getvalue(), "meta/a.xml": xml}))
    assert_same(load_recording(tmp_path / "a.zip"), GROUND)
    assert_same(load_recording(tmp_path / "a.zip", ReadOptions(scale=1e-5)), GROUND)


def test_station_xml_beside_values_with_fractions(tmp_path):
    path = tmp_path / "a.mseed"
    (tmp_path / "station.xml").write_bytes(station_xml())
    for factor, note in ((1e5, "counts were scaled"), (1, "station.xml was passed over")):
        stream(GROUND * factor + 0.25).write(str(path), "MSEED")
        assert_same(recording := load_recording(path), GROUND)
        assert note in recording.notes[0]
    stream(GROUND * 100).write(str(path), "MSEED")
    with pytest.raises(RecordingError, match=r"station\.xml was passed over.*--scale 1e-05"):
        load_recording(path)
    assert_same(load_recording(path, ReadOptions(unit="gal")), GROUND)


def test_a_geophone_is_read_as_velocity(tmp_path):
    path = tmp_path / "a.mseed"
    stream(np.round(GROUND * 1e3), "EH", "int32")[1:2].write(str(path), "MSEED")
    with pytest.raises(RecordingError, match=r"velocity.*m/s of one with --scale"):
        load_recording(path)
    scaled = load_recording(path, ReadOptions(scale=1e-5))
    (tmp_path / "station.xml").write_bytes(station_xml("M/S", [("EHE", 0)]))
    for recording in (scaled, load_recording(path)):
        t, x, *_ = as_rows(recording)[20:-20].T
        np.testing.assert_allclose(x, 0.008 * 4 * np.pi * np.cos(4 * np.pi * t), atol=1e-3)


def test_a_gap_is_bridged(tmp_path):
    traces = stream(GROUND)
    later = traces.slice(START + 2.1)
    (traces.slice(endtime=START + 2) + later).write(str(tmp_path / "a"), "MSEED")
    recording = load_recording(tmp_path / "a")
    np.testing.assert_allclose(as_rows(recording)[110:], GROUND[110:], atol=0.01)
    assert "gaps" in recording.notes[0]


def test_pieces_whose_rates_differ_in_the_last_digits_are_joined(tmp_path):
    traces = stream(GROUND)
    later = traces.slice(START + 2.1)
    (traces.slice(endtime=START + 2) + later).write(str(tmp_path / "a"), "SLIST")
    text = (tmp_path / "a").read_text().replace("195 samples, 50 sps", "195 samples, 50.000004 sps")
    assert "50.000004" in text
    (tmp_path / "a").write_text(text)
    assert load_recording(tmp_path / "a").rows == len(GROUND)


def test_seismic_refusals(tmp_path):
    path = tmp_path / "a.mseed"
    stream(GROUND, "HH").write(str(path), "MSEED")
    with pytest.raises(RecordingError, match="velocity"):
        load_recording(path)
    stream(GROUND).write(str(path), "MSEED", reclen=512)
    path.write_bytes(path.read_bytes()[:-200])
    recording = load_recording(path)
    assert "last record is cut" in recording.notes[0]
    assert 200 < recording.rows < len(GROUND)
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(RecordingError, match="truncated"):
        load_recording(path)


def test_a_pickled_stream_is_never_loaded(tmp_path):
    path = tmp_path / "a.mseed"
    stream(GROUND).write(str(path), "PICKLE")
    with pytest.raises(RecordingError, match="not text"):
        load_recording(path)
