"""What a column's heading, or a file's name, means: in any case, spelling and many languages."""

from __future__ import annotations

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise

from ..model import TIME_UNITS_S, UNITS_MS2, G


class Sensor(IntEnum):
    """In order of preference, down to LINEAR."""

    TOTAL = 0  # said to include gravity
    ACCELEROMETER = 1
    UNCALIBRATED = 2
    LINEAR = 3  # said to be without gravity
    UNKNOWN = 4
    VELOCITY = 5  # of vibration, as a geophone gives it
    GRAVITY = 6
    OTHER = 7


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Lower case without accents, parted at punctuation and at the humps of camelCase."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    text = unicodedata.normalize("NFKD", text.replace("ı", "i")).casefold()
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W_]+", text))


def squeezed(text: str) -> str:
    return "".join(words(text))


def _any_of(stems: str) -> re.Pattern[str]:
    return re.compile("|".join(squeezed(stem) for stem in stems.split()))


_ACCELERATION = _any_of(
    "acc acel aksel akcel beschleun versnel ivme percepat przyspiesz zrychl gyorsul kiihty "
    "ubrzan giatốc επιτάχ ускор прискор аксел 加速 가속 تسارع شتاب תאוצה त्वरण ความเร่ง"
)
_WITHOUT_GRAVITY = _any_of(
    "linea linier liniow linacc acclin useracc freeacc bodyacc dynamicacc doğrusal γραμμικ "
    "линейн лінійн 線形 線性 线性 直線 선형 withoutg nograv exclg excludingg ohneg ohneschwer "
    "singrav sansg senzag semgrav zonderg tanpag χωρίς без ciónsing gravityexcl gravityremoved "
    "重力なし 重力除 不含重力"
)
_WITH_GRAVITY = _any_of(
    "total includingg inclg withg gravityincl mitg cióncong congrav avecg 重力あり 重力込 含重力 "
    "gforce gkraft fuerzag forceg forçag"
)
_GRAVITY = _any_of("grav schwerkraft zwaartekr yerçekim grawit βαρύτ гравит тяжест 重力 중력")
_UNCALIBRATED = _any_of("uncal unkalib")
_NOT_ACCELERATION = _any_of("accura access accum accord bias drift offset angular variance stddev")
_OTHER_SENSOR = _any_of(
    "gyr giro jiro żyro rotat rotac rotaz dreh magn manyet orient quat heading compass location "
    "gps angle euler attitude veloc speed geschwind position displace pressure barom altim light "
    "proxim pedom battery activity microphone γυροσκ μαγνητ гироск магнит ジャイロ 角速度 陀螺 磁 "
    "자이로"
)
_SHORT_SENSORS = {
    **dict.fromkeys(("gf", "gforce"), Sensor.TOTAL),
    "a": Sensor.ACCELEROMETER,
    **dict.fromkeys(("la", "lacc", "lin", "ua"), Sensor.LINEAR),
    **dict.fromkeys(("w", "ω", "b", "m", "mag", "q", "r", "rot", "pos", "vel"), Sensor.OTHER),
}
_WORN = _any_of("watch wrist headphone earbud")
_TIME = _any_of(
    "time elapsed second millis micros nanos epoch date clock yyyy hhmm zeit datum tiempo fecha "
    "hora segundo temps heure tempo tijd czas aika zaman süre saat tarih saniye waktu detik "
    "thờigian χρόν ώρα врем час 時間 时间 時刻 时刻 日時 시간 زمن وقت זמן समय เวลา"
)
_SHORT_TIMES = frozenset(("t", "ts", "tid", "cas", "ido", "timp", "ora", "utc", "unix", "stamp"))
_COUNTER = re.compile(
    r"count|cnt|frame|packet|pkt|seq|index|idx|sample|record|number|^(?:n|no|nr|num|id|i|row)$"
)
_VELOCITY = _any_of("veloc geschwind vitesse ppv geophone скорост 速度")
_FOOTER = re.compile(r"(grand)?totals?|sum(me)?|mean|average|end(of(data|file))?|eof")
_INTERVAL = _any_of("delta interval previous diff period")
_STATISTIC = re.compile(r"acc.*(?:std|sigma|var|err|error)")
# Apple's Core Motion calls it userAcceleration, and gives it in g.
_CUSTOMARY = {"g": r".*useracceleration|.*acc(?:el|eleration)?gs?", "gal": r".*acc.*gal"}


def _table(spellings: dict[float, str]) -> dict[str, float]:
    return {squeezed(name): value for value, names in spellings.items() for name in names.split()}


COUNTS = 0.0  # a unit of unknown worth
NOT_ACCELERATION = -1.0
_UNITS = _table(
    {
        # "m/sÂ²" is what becomes of UTF-8 that was opened and saved as Latin-1.
        1.0: "m/s2 m/s/s mps2 mpss m/sec2 m/sec/sec mpers2 m/sÂ² m/sn2 m/seg2 m/detik2 м/с2 米/秒2 "
        "N/kg",
        G: "g gs gn g-force g-unit g-units g0",
        UNITS_MS2["gal"]: "gal gals cm/s2 cm/s/s cmps2 cm/sec2 cm/sec/sec см/с2 ガル",
        G / 100: "percentg pctg",
        G / 1000: "mg millig",
        G / 1e6: "ug µg microg",
        1e-5: "mgal",
        1e-3: "mm/s2 mm/s/s mm/sec2 mm/sec/sec",
        1e-6: "um/s2 µm/s2",
        1e-9: "nm/s2 nm/s/s",
        0.3048: "ft/s2 ft/s/s ft/sec2",
        0.0254: "in/s2 in/sec2",
        COUNTS: "count counts cnt cts lsb adc digits",
        NOT_ACCELERATION: "rad rad/s rad/s2 deg deg/s dps µT uT nT gauss m cm mm px",
    }
)
_VELOCITY_UNITS = _table(
    {
        1.0: "m/s m/sec mps",
        1e-2: "cm/s cm/sec kine",
        1e-3: "mm/s mm/sec mmps",
        1e-6: "um/s µm/s",
        1e-9: "nm/s nm/sec",
        0.0254: "in/s in/sec inch/s ips",
    }
)
_UNITS |= dict.fromkeys(_VELOCITY_UNITS, NOT_ACCELERATION)
_TIME_UNITS = _table(
    {
        TIME_UNITS_S["s"]: "s sec secs second seconds sek sekunden seg segundos secondes sn saniye "
        "detik с сек 秒 초",
        TIME_UNITS_S["ms"]: "ms msec msecs milli millis millisec millisecond milliseconds "
        "millisekunden milisegundos мс ミリ秒 毫秒",
        TIME_UNITS_S["us"]: "us µs usec usecs µsec micro micros microsecond microseconds мкс",
        TIME_UNITS_S["ns"]: "ns nsec nsecs nano nanos nanosec nanosecond nanoseconds нс",
        0.01: "cs centiseconds",
        60.0: "min minute minutes",
        3600.0: "h hour hours",
    }
)
_BRACKETS = re.compile(r"[(\[{（]([^()\[\]{}（）]*)[)\]}）]")
_FRACTION_OF = re.compile(r" *[x×]? *(?:(0[.,]\d+)|1/([1-9]\d{,8})|(?:10\^?|1e)-(\d)) *(\D.*)")
_BEFORE_GRAVITY = frozenset(("with", "without", "mit", "ohne", "con", "sin", "avec", "sans"))


def known_words(text: str) -> int:
    """How many words for time or acceleration the text has: a measure of a right decoding."""
    stems = sum(len(pattern.findall(squeezed(text))) for pattern in (_ACCELERATION, _TIME))
    return stems + sum(len(word) > 2 for word in _SHORT_TIMES.intersection(words(text)))


def unit_ms2(text: str) -> float | None:
    """What the unit is worth in m/s², or COUNTS, or NOT_ACCELERATION; None if it is no unit."""
    share, name = _share_of(text.partition("=")[0])  # as in "g = 9.81 m/s²"
    unit = _UNITS.get(squeezed(name.replace("%", "percent").replace("°", "deg")))
    return unit * share if unit is not None and unit > 0 else unit


def velocity_ms(text: str) -> float | None:
    """What a unit of velocity is worth in m/s. "m/s?" is none: it is m/s² in a poor code page."""
    clean = re.fullmatch(r"\s*\w+(?:[/_ ]\w+)?\.?\s*", text)
    return _VELOCITY_UNITS.get(squeezed(text)) if clean else None


def velocity_under(heading: str) -> float | None:
    """The unit of velocity in a heading's brackets, or at its end."""
    ending = re.search(r"(?i)[\s_]([a-zµ]+[/_]s(?:ec)?|mms|[a-z]+ps|kine)$", heading.strip())
    named = [*_BRACKETS.findall(heading), ending[1] if ending else ""]
    return next(filter(None, map(velocity_ms, named)), None)


def names_velocity(name: str) -> bool:
    name = squeezed(name)
    said = name in ("v", "vel") or _VELOCITY.search(name)
    return bool(said and not re.search("ang|角|加速|gyr|rot|gps|углов|winkel", name))


def _share_of(text: str) -> tuple[float, str]:
    """Parts a unit such as "1/64 g" or "0.01 s" into its number and its name."""
    if not (match := _FRACTION_OF.fullmatch(text)):
        return 1.0, text
    decimal, divisor, exponent, name = match.groups()
    if decimal:
        return float(decimal.replace(",", ".")), name
    return 1 / int(divisor) if divisor else 10.0 ** -int(exponent), name


@lru_cache(maxsize=4096)
def split_unit(heading: str) -> tuple[str, float | None]:
    """The squeezed heading without its unit, and the unit as `unit_ms2` gives it."""
    for bracket in _BRACKETS.finditer(heading):
        if (unit := unit_ms2(bracket[1])) is not None:
            return squeezed(heading.replace(bracket[0], " ")), unit
    parts = words(heading)
    if any(re.search(r"\d \w", inside) for inside in _BRACKETS.findall(heading)):
        return "".join(parts), None  # "(16 g)" is the sensor's range
    for start in range(max(1, len(parts) - 4), len(parts)):
        unit = _UNITS.get("".join(parts[start:]))
        if unit is not None and parts[start - 1] not in _BEFORE_GRAVITY:
            return "".join(parts[:start]), unit
    return "".join(parts), None


@lru_cache(maxsize=4096)
def sensor_named(name: str) -> Sensor:
    name = squeezed(name)
    if name in _SHORT_SENSORS:
        return _SHORT_SENSORS[name]
    if _NOT_ACCELERATION.search(name) or _STATISTIC.fullmatch(name):
        return Sensor.OTHER
    accelerates = _ACCELERATION.search(name)
    if not accelerates and _OTHER_SENSOR.search(name):
        return Sensor.OTHER
    if _WITHOUT_GRAVITY.search(name):
        return Sensor.LINEAR
    if _WITH_GRAVITY.search(name):
        return Sensor.TOTAL
    if _GRAVITY.search(name):
        return Sensor.GRAVITY
    if not accelerates:
        return Sensor.UNKNOWN
    return Sensor.UNCALIBRATED if _UNCALIBRATED.search(name) else Sensor.ACCELEROMETER


def is_g_force(name: str) -> bool:
    """A name that gives its own unit."""
    return squeezed(name) == "gf" or "gforce" in squeezed(name)


def customary_unit(name: str) -> str:
    """The likeliest unit of acceleration under this name, where nothing else tells."""
    found = (unit for unit, names in _CUSTOMARY.items() if re.fullmatch(names, squeezed(name)))
    return next(found, "ms2")


def is_worn(name: str) -> bool:
    """The sensor of a watch or earphones, which some apps log beside the phone's."""
    return _WORN.search(squeezed(name)) is not None


@lru_cache(maxsize=4096)
def time_unit_s(heading: str) -> float | None:
    for share, name in map(_share_of, _BRACKETS.findall(heading)):
        if 0 < share < 1 and squeezed(name) in _TIME_UNITS:
            return share * _TIME_UNITS[squeezed(name)]
    parts = words(heading)
    for pair in pairwise(parts):  # "MilliSeconds" was parted at its hump
        if "".join(pair) in _TIME_UNITS:
            return _TIME_UNITS["".join(pair)]
    glued = re.search(r"(?:time|stamp|elapsed|epoch)(ms|us|ns|millis|nanos|sec)$", "".join(parts))
    named = [part for part in (*parts, glued[1] if glued else "") if part in _TIME_UNITS]
    return _TIME_UNITS[named[-1]] if named else None


@lru_cache(maxsize=4096)
def names_time(heading: str) -> bool:
    name = squeezed(heading)
    if _INTERVAL.search(name) or "zone" in name or "dt" in words(heading):
        return False
    units = [squeezed(unit) for unit in _BRACKETS.findall(heading)] or [name]
    return bool(
        _TIME.search(name)
        or _SHORT_TIMES.intersection(words(heading))
        or ("/" not in heading and units[-1] in _TIME_UNITS)
    )


def names_counter(heading: str) -> bool:
    return _COUNTER.search(squeezed(heading)) is not None


def names_interval(heading: str) -> bool:
    """The time since the row before."""
    name = squeezed(heading)
    of_time = _TIME.search(name) or time_unit_s(heading) or name in ("interval", "deltat")
    return "dt" in words(heading) or bool(_INTERVAL.search(name) and of_time)


def names_footer(cell: str) -> bool:
    """Whether a row that begins with this cell sums up the table, or ends it."""
    return cell[:1].isalpha() and _FOOTER.fullmatch(squeezed(cell)) is not None
