"""Checks and repeats in flat float32 arrays, done on their bytes to be fast in Pyodide."""

from __future__ import annotations

from array import array

from .errors import SetError

# A little-endian float32's last byte is its sign and the top of its exponent. Under 0x50, the
# number is finite and below 2^33, so that sums of squared differences cannot overflow.
_USABLE_LAST_BYTES = bytes(byte for byte in range(256) if byte & 0x7F < 0x50)


def check_finite(packed: bytes, what: str) -> None:
    if packed[3::4].translate(None, _USABLE_LAST_BYTES):
        raise SetError("not-finite", f"{what} hold NaN, infinite or absurdly large numbers")


def unseen(vectors: array[float], width: int, seen: set[bytes]) -> array[float]:
    """The vectors that are not in `seen`, each once and in order. Adds them to `seen`."""
    packed, size = vectors.tobytes(), 4 * width
    rows = dict.fromkeys(packed[at : at + size] for at in range(0, len(packed), size))
    fresh = [row for row in rows if row not in seen]
    seen.update(fresh)
    return array("f", b"".join(fresh))
