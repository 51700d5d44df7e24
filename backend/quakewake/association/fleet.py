"""Which phones are where, whether they rest, and what they reported lately."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import TypeAlias

import numpy as np
from h3.api.basic_int import latlng_to_cell
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from quakewake.association.messages import Status, Trigger
from quakewake.association.rules import REPLAY_S
from quakewake.geography import CELL_RESOLUTION, EARTH_RADIUS_KM, Floats

Indices: TypeAlias = NDArray[np.intp]
Point: TypeAlias = tuple[float, float, float]

# 95% of triggers arrive within 3.1 s (MyShake). Outside these limits the clock is wrong.
_MAX_DELAY_S = 15.0
_MAX_AHEAD_S = 1.0
# The earthquake itself may move a phone, and its status may overtake its trigger.
_MOVED_GRACE_S = 3.0
_MAX_PICKS = 6
# A rounded position may hop to the next cell while the phone lies still.
_SAME_SPOT_KM = 2.0
_SAME_ONSET_S = 0.01
_PGA_RANGE_MS2 = (1e-3, 50.0)


def point_km(lat: float, lon: float) -> Point:
    """Earth-centred coordinates, in which nearness has no seam."""
    phi, lam = math.radians(lat), math.radians(lon)
    ring = EARTH_RADIUS_KM * math.cos(phi)
    return ring * math.cos(lam), ring * math.sin(lam), EARTH_RADIUS_KM * math.sin(phi)


@dataclass(slots=True, eq=False)
class Pick:
    """One onset on one phone, with its peak so far."""

    onset: float
    pga_ms2: float
    peak_at: float
    first_pga_ms2: float
    first_at: float
    # It belonged to an event that the phones around did not feel.
    refuted: bool = False

    @property
    def grew(self) -> bool:
        """Ground motion builds up for seconds; a knock, a buzz or a thunderclap does not."""
        return self.pga_ms2 >= 1.5 * self.first_pga_ms2 and self.peak_at >= self.first_at + 1.0

    @property
    def swelled(self) -> bool:
        """Its peak has doubled since its first report, as it does while a fault is breaking."""
        return self.pga_ms2 >= 2 * self.first_pga_ms2


@dataclass(slots=True, eq=False)
class Phone:
    slot: int
    status: Status
    point: Point
    # Since when it has been heard from at this spot.
    arrived_at: float
    moved_at: float = -math.inf
    offline_at: float | None = None
    picks: list[Pick] = field(default_factory=list)


class Fleet:
    """Phones by name, and the same facts as columns, with a row (slot) for each phone."""

    def __init__(self, min_identity_age_s: float) -> None:
        self._min_identity_age_s = min_identity_age_s
        self._by_device: dict[str, Phone] = {}
        self._leaving: deque[tuple[float, str]] = deque()
        self._free: list[int] = []
        self._tree = cKDTree(np.empty((0, 3)))
        self._unindexed: dict[int, None] = {}
        self.phones: list[Phone] = []
        self.online = 0
        self.points = np.empty((0, 3))
        self.cell = np.empty(0, np.int64)
        # A fixed number in 0..1 drawn from the name, for sampling that a replay repeats.
        self.lot = np.empty(0)
        # From when the phone counts as a resting witness; infinite if it does not.
        self.resting_from = np.empty(0)
        self.last_onset = np.empty(0)

    def update(self, status: Status, now: float) -> None:
        self._forget(now)
        phone = self._by_device.get(status.device) or self._admit(status)
        if phone.offline_at is not None:
            phone.offline_at = None
            self.online += 1
        if (status.lat, status.lon) != (phone.status.lat, phone.status.lon):
            before, phone.point = phone.point, point_km(status.lat, status.lon)
            if math.dist(before, phone.point) > _SAME_SPOT_KM:
                phone.picks.clear()
                phone.arrived_at = status.at
                self.last_onset[phone.slot] = -math.inf
            self._place(phone, status)
        phone.status = status
        resting_from = self.resting_from[phone.slot]
        if status.steady and resting_from == math.inf:
            aged = now if status.since is None else status.since + self._min_identity_age_s
            self.resting_from[phone.slot] = max(now, aged)
        elif not status.steady:
            if resting_from <= now:
                phone.moved_at = now
            self.resting_from[phone.slot] = math.inf

    def remove(self, device: str, now: float) -> None:
        """The phone's picks outlive its connection, which an earthquake may well cut."""
        phone = self._by_device.get(device)
        if phone is not None and phone.offline_at is None:
            phone.offline_at, phone.moved_at = now, -math.inf
            self.online -= 1
            self.resting_from[phone.slot] = math.inf
            self._leaving.append((now, device))

    def record(self, trigger: Trigger, now: float) -> tuple[Phone, Pick] | None:
        """The pick that a trigger makes or raises, or None if it tells nothing believable."""
        phone = self._by_device.get(trigger.device)
        if phone is None or not trigger.pga_ms2 >= 0:
            return None
        pga_ms2 = min(max(trigger.pga_ms2, _PGA_RANGE_MS2[0]), _PGA_RANGE_MS2[1])
        for pick in phone.picks:
            if abs(pick.onset - trigger.onset) <= _SAME_ONSET_S:
                if pga_ms2 <= pick.pga_ms2 or pick.onset < now - REPLAY_S:
                    return None
                pick.pga_ms2, pick.peak_at = pga_ms2, now
                return phone, pick
        rested = (
            self.resting_from[phone.slot] <= now or trigger.onset <= phone.moved_at + _MOVED_GRACE_S
        )
        if not rested or not -_MAX_AHEAD_S <= now - trigger.onset <= _MAX_DELAY_S:
            return None
        pick = Pick(trigger.onset, pga_ms2, now, pga_ms2, now)
        phone.picks = [old for old in phone.picks if old.onset >= now - REPLAY_S]
        if len(phone.picks) == _MAX_PICKS:
            del phone.picks[1]  # The first marks the wave's arrival, so it is the one to keep.
        phone.picks.append(pick)
        self.last_onset[phone.slot] = max(self.last_onset[phone.slot], pick.onset)
        return phone, pick

    def witnesses(self, slots: Indices | slice, since: float, now: float) -> NDArray[np.bool_]:
        """Which of these phones are resting, or have triggered since a given time."""
        return (self.resting_from[slots] <= now) | (self.last_onset[slots] >= since)

    def nearest(self, phone: Phone, count: int, since: float, now: float) -> tuple[Indices, Floats]:
        """Slots of the witnesses nearest to a phone, itself first, and their distances in km."""
        if len(self._unindexed) > 4 * math.isqrt(self._tree.n):
            self._tree = cKDTree(self.points[: len(self.phones)], copy_data=True)
            self._unindexed.clear()
        here = self.points[phone.slot]
        asked = 2 * count
        while True:
            km, slots = self._tree.query(here, min(asked, self._tree.n))
            km, slots = np.atleast_1d(km, slots)
            keep = self.witnesses(slots, since, now)
            if self._unindexed:
                keep &= [slot not in self._unindexed for slot in slots.tolist()]
            km, slots = km[keep], slots[keep]
            if len(slots) >= count or asked >= self._tree.n:
                break
            asked *= 4
        if self._unindexed:
            new = np.fromiter(self._unindexed, np.intp, len(self._unindexed))
            new = new[self.witnesses(new, since, now)]
            km = np.concatenate([km, np.linalg.norm(self.points[new] - here, axis=1)])
            order = np.argsort(km)
            km, slots = km[order], np.concatenate([slots, new])[order]
        return slots[:count], km[:count]

    def _admit(self, status: Status) -> Phone:
        slot = self._free.pop() if self._free else len(self.phones)
        phone = Phone(slot, status, point_km(status.lat, status.lon), status.at)
        self.phones[slot : slot + 1] = [phone]
        if slot == len(self.lot):
            rows = 2 * slot + 64
            self.points = np.resize(self.points, (rows, 3))
            self.cell = np.resize(self.cell, rows)
            self.lot = np.resize(self.lot, rows)
            self.resting_from = np.resize(self.resting_from, rows)
            self.last_onset = np.resize(self.last_onset, rows)
        digest = blake2b(status.device.encode(errors="replace"), digest_size=6).digest()
        self.lot[slot] = int.from_bytes(digest) / 2**48
        self.resting_from[slot], self.last_onset[slot] = math.inf, -math.inf
        self._place(phone, status)
        self._by_device[status.device] = phone
        self.online += 1
        return phone

    def _place(self, phone: Phone, status: Status) -> None:
        # Rounded positions coincide. Up to a metre of offset keeps "nearest" free of ties.
        x, y, z = phone.point
        self.points[phone.slot] = x + self.lot[phone.slot] / 1000, y, z
        self.cell[phone.slot] = latlng_to_cell(status.lat, status.lon, CELL_RESOLUTION)
        self._unindexed[phone.slot] = None

    def _forget(self, now: float) -> None:
        while self._leaving and self._leaving[0][0] < now - REPLAY_S:
            left_at, device = self._leaving.popleft()
            phone = self._by_device.get(device)
            if phone is not None and phone.offline_at == left_at:
                del self._by_device[device]
                self.last_onset[phone.slot] = -math.inf
                self._free.append(phone.slot)
