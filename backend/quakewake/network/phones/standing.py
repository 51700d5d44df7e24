"""The trust that a phone earns by resting in one place, night after night.

The server keeps no record of it. It counts the rest that it sees, and hands the phone a signed
note to show when it next connects.
"""

from __future__ import annotations

import hashlib
from typing import NamedTuple

from itsdangerous import BadData, URLSafeSerializer

from quakewake.geography import distance_km

# A night is this much rest, and no two are counted closer together than this.
NIGHT_S = 4 * 3600.0
NIGHTS_APART_S = 16 * 3600.0
# A rounded position may hop to the next square while the phone lies still.
_SAME_PLACE_KM = 2.0


class Standing(NamedTuple):
    device: str
    lat: float
    lon: float
    nights: int = 0
    # When the last night was counted, and the rest seen towards the next.
    counted_at: float = 0.0
    rested_s: float = 0.0

    def after(self, resting_s: float, now: float) -> Standing:
        """With so much more rest."""
        rested_s = min(self.rested_s + max(0.0, resting_s), NIGHT_S)
        if rested_s < NIGHT_S or now < self.counted_at + NIGHTS_APART_S:
            return self._replace(rested_s=round(rested_s, 1))
        return self._replace(nights=self.nights + 1, counted_at=round(now), rested_s=0.0)

    def at(self, lat: float, lon: float) -> Standing:
        """Trust is not taken along to another place."""
        stayed = (lat, lon) == (self.lat, self.lon)
        if stayed or distance_km(self.lat, self.lon, lat, lon) <= _SAME_PLACE_KM:
            return self
        return Standing(self.device, lat, lon)


class Notary:
    def __init__(self, secret: str) -> None:
        self._notes = URLSafeSerializer(
            secret, salt="standing-1", signer_kwargs={"digest_method": hashlib.sha256}
        )

    def write(self, standing: Standing) -> str:
        return str(self._notes.dumps(standing))

    def read(self, note: str | None, device: str) -> Standing | None:
        """None unless this server wrote the note for this phone."""
        try:
            standing = Standing(*self._notes.loads(note)) if note else None
        except BadData:
            return None
        return standing if standing and standing.device == device else None
