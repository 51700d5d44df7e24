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


def cosmos(values, direction, offset=-777):
    """Volume 0: counts of 0.5 µV, from a sensor of 1.25 V/g at a gain of 2."""
    real = [-999.0] * 100
    real[21], real[41], real[46], real[61] = 0.5, 1.25, 2.0, 20.0
    counts = [f"{round(value / G * 1.25 * 2 / 0.5e-6) + offset:8}" for value in values]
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


def _fortran(value, width, decimals):
    """Without the leading zero, and filling the field if it can, as the agencies write."""
    text = f"{value:.{decimals}f}".replace("0.", ".", int(abs(value) < 1))
    return f"{text[:width]:>{width}}"


def cosmos_unnumbered(values, direction):
    text = cosmos(values, "DIRECTION").replace("2024/03/10 00:00:00.000", " 3/10/2024, 00:00:  .0")
    return text.replace("1: DIRECTION Deg", f"?:{direction}")


def esm(values, direction, kind="ACCELERATION", unit="cm/s^2"):
    return (
        "EVENT_NAME: INVENTED\nNETWORK: XX\nSTATION_CODE: TST\nLOCATION: 00\n"
        "DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS: 20240310_000000.000\n"
        f"SAMPLING_INTERVAL_S: 0.020000\nNDATA: {len(values)}\nSTREAM: HN{direction}\n"
        f"UNITS: {unit}\nDATA_TYPE: {kind}\nUSER4: 12\nUSER5: \n"
    ) + "".join(f"{100 * value:.6f}\n" for value in values)


def tadas(values, direction):
    text = esm(values, direction, "Acceleration").replace("USER5: \n", "")
    text = text.replace("20240310_000000.000", "2024/03/10 00:00:00.0000000")
    return "AAD_Filtered_TADAS_FILE\nAAD_FILTER_ORDER: 1\n" + text


def _csmip_header(direction, number, place):
    return (
        "Invented\n\n00001-X0001-24070.01        Start time:  3/10/24, 00:00: 0.0 UTC (GPS)\n"
        f"Station No. 00001   10.000N,  20.000E\nHarbour\nChan {number:2}: {direction}   {place}\n"
    )


def csmip_v1(values, direction, number=1, place=""):
    return (
        "Uncorrected Accelerogram Data             Processed: 03/10/24\n"
        + _csmip_header(direction, number, place)
        + "    1  100    1  36013200\n  .0108814-999.00000\n"
        + f"{len(values):6} Accelerogram points at  50 pts/sec in units of g .   Format: (8f9.6)\n"
        + _lines([_fortran(value / G, 9, 6) for value in values], 8)
        + "/&  ----------  End of Data for Station Channel   1  ----------\n"
    )


def csmip_v2(values, direction, number=1, place="", ending="sec, in cm/sec2. (8f10.6)"):
    return (
        f"Corrected accelerogram   00001-X0001-24070.01   Chan {number:2}: {direction}   from\n"
        "Uncorrected Accelerogram Data             Processed: 03/10/24\n"
        + _csmip_header(direction, number, place)
        + f"{len(values):6} points of accel data equally spaced at  .020 {ending}\n"
        + _lines([_fortran(100 * value, 10, 7) for value in values], 8)
        + f"{len(values):6} points of veloc data equally spaced at  .020 sec, in cm/sec.\n"
        + _lines([_fortran(7, 10, 7)] * len(values), 8)
        + "/&  ----------  End of data for channel  1  ----------\n"
    )


def csmip_v2_in_capitals(values, direction):
    return csmip_v2(values, direction, ending="sec.  (units: cm/sec/sec)").upper()


def csmip_film(times, values, direction):
    pairs = [_fortran(n, 7, 3) for t, v in zip(times, values, strict=True) for n in (t, 10 * v / G)]
    return (
        "UNCORRECTED ACCELEROGRAM DATA\nINVENTED\n\n\nSTATION NO. 00001\nHARBOUR\n"
        f"CHAN  1: {direction}\n\n\n\nNO. OF POINTS = {len(values):6}  RECORD LENGTH = 6 SEC\n"
        "UNITS OF UNCOR ACCEL ARE SEC AND G/10.\nRMS ACCEL\n"
        + _lines(["    0"] * 100, 16)
        + _lines(["      .000"] * 50, 8)
        + _lines(pairs, 10)
    )


def geonet(values, direction, corrected=True):
    whole, real = [0] * 40, [0.0] * 60
    whole[8], whole[9], whole[18], real[25] = 2024, 3, 10, 0.02
    whole[30] = whole[33] = len(values)
    return (
        f"{'C' if corrected else 'Unc'}orrected accelerogram 20240310_000000_TST_20 GNS Science\n"
        "Site TST      10 00 00S  170 00 00E\nHarbour\n"
        + "Unknown\n" * 9
        + f"Component {direction}\nAcceleration:\nVelocity:\nDisplacement:\n"
        + _lines([f"{number:8}" for number in whole], 10)
        + _lines([f"{number:8.4f}" for number in real], 10)
        + _lines([_fortran(1000 * value, 8, 4) for value in values], 10)
        + _lines(["    7.00"] * len(values), 10) * 2 * corrected
    )


def smc(values, direction, rate_hz=50.0):
    whole, real = [-32768] * 48, [1.7e38] * 50
    whole[1:6], whole[15], whole[16], real[1] = (2024, 70, 0, 0, 0), 2, len(values), rate_hz
    whole[12:14] = (0, -32768) if direction == "up" else (90, int(direction))
    return (
        f"2 CORRECTED ACCELEROGRAM\n*\nTST0{direction[0]}\n*\n*\n"
        f"station = Harbour, crest                 component= {direction:>6}\n*\n*\n*\n*\n*\n"
        + _lines([f"{number:10}" for number in whole], 8)
        + _lines([f"{number:15.7E}" for number in real], 5)
        + "| 1 2 3\n|\n"
        + _lines(
            [
                f"{round(100 * value, 6):11.4E}".replace("E+0", "E+").replace("E-0", "E-")
                for value in values
            ],
            8,
        )
    )


def afad(rows):
    return (
        "STRONG GROUND MOTION RECORDS OF TURKIYE\nPLACE                   : ÇARŞI\n"
        "STATION ID : 0001\nRECORD TIME : 10/03/2024 00:00:00.000000 (GMT)\n"
        f"NUMBER OF DATA          : {len(rows)}\nSAMPLING INTERVAL (sec) : 0.02\n"
        "RAW PGA VALUES (gal)    : (N-S) 50.0 (E-W) 80.0 (U-D) 30.0\nCopyright\n"
        "       N-S          E-W          U-D\n"
    ) + "".join(f"{100 * y:12.6f} {100 * x:12.6f} {100 * z:12.6f}\n" for _, x, y, z in rows)


def asa(rows):
    rule = "---------+" * 8
    return (
        "***\n INSTITUTO\n***\nARCHIVO ESTANDAR DE ACELERACION:\nCLAVE DE LA ESTACION : TST\n"
        "ORIENTACION C1-C6 (rumbo;orientacion)  : /V/N90E/N00E\nORIENTACION C7-C12 (rumbo) : \n"
        "INTERVALO DE MUESTREO, C1-C6 (s)       : /0.02/0.02/0.02\n"
        "FECHA DEL SISMO [GMT] : 2024/03/09\nHORA EPICENTRO (GMT) : 23:59:50\n"
        "HORA DE LA PRIMERA MUESTRA (GMT)       : 00:00:00.000\n"
        f"NUM. TOTAL DE MUESTRAS, C1-C6          : {f'/{len(rows)}' * 3}\n"
        "FORMATO DATOS (FORTRAN,10 campos/dato) : 3F10.7\n"
        "UNIDADES DE LOS DATOS                  : Gal (cm/s/s)\nDATOS DE ACELERACION:\n"
        f"{rule}\n   CANAL-1   CANAL-2   CANAL-3\n         V      N90E      N00E\n{rule}\n"
    ) + "".join("".join(_fortran(100 * v, 10, 7) for v in (z, x, y)) + "\n" for _, x, y, z in rows)


def cwa(rows):
    return (
        "#Earthquake\n\n#StationCode: TST\n#StartTime(GMT+08): 2024/03/10-08:00:00.000\n"
        f"#RecordLength(sec): {len(rows) // 50}\n#SampleRate(Hz): 50\n"
        "#AmplitudeUnit:  gal. DCoffset(corr)\n#DataSequence: Time U(+); N(+); E(+)\n"
        "#Data: 4F10.3\n"
    ) + "".join(f"{t:10.3f}{100 * z:10.3f}{100 * y:10.3f}{100 * x:10.3f}\n" for t, x, y, z in rows)
