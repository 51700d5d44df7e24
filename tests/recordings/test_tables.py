import pytest

from quakewake_core.recordings import RecordingError
from quakewake_core.recordings.tables import read_table

COLUMNS = {"station": ("code",), "origin_time": ("time",), "depth_km": (), "weight": ()}
MARCH_13 = 1_710_333_000.25  # 2024-03-13 12:30:00.25 UTC


def rows(text, encoding="utf-8"):
    return read_table(text.encode(encoding), COLUMNS, optional=("weight",))


@pytest.mark.parametrize(
    "text",
    [
        "station,origin_time,depth_km\nPeña,2024-03-13T12:30:00.25Z,-1234.5\n",
        "Picks\r\n\r\nDepth (km);CODE;Origin Time\r\n;;\r\n-1.234,5;Peña;13.03.2024 12:30:00,25",
        "code\ttime (UTC)\tdepth km\n# checked\n Peña \t2024-03-13 18:00:00.25+0530\t1234.5-\n",
        'station,time,depth_km,note\n"Peña",3/13/2024 12:30:00.25 PM,"(1,234.5)","two\nlines"\n',
        "station time depth_km\nPeña 2024-03-13 12:30:00.25 -1234.5\n",
        "station,time,depth_km\n,UTC,km\nPeña,1710333000.25,-1.2345e3\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_untidy_tables(text, encoding):
    [row] = rows(text, encoding)
    assert row.text("station") == "Peña"
    assert row.time("origin_time") == MARCH_13
    assert row.number("depth_km") == -1234.5
    assert row.text("weight") == ""


def test_names_come_out_alike_however_they_were_saved():
    text = "station,time,depth_km\n12.0,0,1\nPen\u0303a,0,1\nΘήρα,0,1\nTotal,0,3\n"
    found = read_table(b"caf\xe9\n" + text.encode(), COLUMNS, optional=("weight",))
    assert [row.text("station") for row in found] == ["12", "Peña", "Θήρα"]


def test_a_lone_comma_is_decimal_unless_the_table_uses_points():
    header = "station;time;depth_km\n"
    assert rows(header + "A;0;1,234\nB;0;2,5")[0].number("depth_km") == 1.234
    assert rows(header + "A;0;1,234\nB;0;2.5")[0].number("depth_km") == 1234


def test_a_date_that_reads_two_ways_needs_another_to_tell():
    text = "station,time,depth_km\nA,01/03/2024 00:00,1\n"
    with pytest.raises(RecordingError, match=r"line 2.*two ways"):
        rows(text)[0].time("origin_time")
    assert rows(text + "B,13/03/2024 00:00,1")[0].time("origin_time") == 1_709_251_200


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("station,time,depth_km [m]\nA,0,1\n", "depth_km must be in km, not m"),
        ("title\nstation,time\nA,0\n", "line 2: the header has no column depth_km"),
        ("station,time,depth_km\nA,0\n", "line 2: 2 cells"),
        ("station,time,depth_km\nA,0,1,5\n", "line 2: 4 cells"),
        ("station,time,depth_km\n\nA,0,nan\n", "line 3: depth_km: 'nan'"),
        ("station,time,depth_km\nA,2024-02-30,1\n", "line 2: origin_time.*not a date"),
    ],
)
def test_faults(text, message):
    with pytest.raises(RecordingError, match=message):
        [(row.time("origin_time"), row.number("depth_km")) for row in rows(text)]
