"""Writes m/s² at 50 Hz in the strong-motion agencies' text formats."""

from tests.recordings.motion import G


def _lines(cells, per_line):
    return "".join(
        "".join(cells[at : at + per_line]) + "\n" for at in range(0, len(cells), per_line)
    )


def peer(values, direction, station="Harbour"):
    return (
        f"PEER NGA STRONG MOTION DATABASE RECORD\nInvented, 3/9/2024, {station}, {direction}\n"
        f"ACCELERATION TIME SERIES IN UNITS OF G\nNPTS= {len(values):6}, DT=   .0200 SEC,\n"
    ) + _lines([f"{value / G:14.7E}" for value in values], 5)


def knet(values, direction):
    header = {
        "Origin Time": "2024/03/10 09:00:00",
        "Lat.": "35.0",
        "Long.": "139.0",
        "Depth. (km)": "10",
        "Mag.": "5.0",
        "Station Code": "TST001",
        "Station Lat.": "35.1",
        "Station Long.": "139.1",
        "Station Height(m)": "2",
        "Record Time": "2024/03/10 09:00:15",
        "Sampling Freq(Hz)": "50Hz",
        "Duration Time(s)": len(values) // 50,
        "Dir.": direction,
        "Scale Factor": "2000(gal)/8000000",
        "Max. Acc. (gal)": "80.0",
        "Last Correction": "2024/03/10 09:00:15",
        "Memo.": "",
    }
    counts = [f"{round(value * 400_000) + 12_345:8} " for value in values]
    return "".join(f"{key:18}{value}\n" for key, value in header.items()) + _lines(counts, 8)


def cosmos(values, direction):
    """Volume 0: counts of 0.5 µV, from a sensor of 1.25 V/g at a gain of 2."""
    real = [-999.0] * 100
    real[21], real[41], real[46], real[61] = 0.5, 1.25, 2.0, 20.0
    counts = [f"{round(value / G * 1.25 * 2 / 0.5e-6) - 777:8}" for value in values]
    return (
        "Raw acceleration counts   (Format v01.20 with 13 text lines)\n\n\n\n"
        "Statn No: 00-000001 Code:XX-TST\n\n\n"
        "Rcrd start time: 2024/03/10 00:00:00.000 UTC (Q=5)\n"
        f"Sta Chan   1: {direction} Deg (Rcrdr Chan  1) Location:Cellar\n\n\n\n\n"
        " 100 Real-header values follow on  20 lines, Format= (5F15.6)\n"
        + _lines([f"{value:15.6f}" for value in real], 5)
        + f"{len(values):8} raw accel.   pts, approx 6 secs, units= counts(50),Format=(10I8)\n"
        + _lines(counts, 10)
        + "End-of-data\n"
    )
