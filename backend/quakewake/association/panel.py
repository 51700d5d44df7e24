"""A bounded sample of the phones around a place, on a flat map, with their picks."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from quakewake.association.fleet import Fleet, Indices, Phone, Pick, point_km
from quakewake.association.messages import Status
from quakewake.association.rules import Rules
from quakewake.geography import S_KM_S, Floats, LocalFrame

Mask: TypeAlias = NDArray[np.bool_]

# The nearest phones all take part; beyond them, the n-th nearest does with a chance of
# _NEAREST / n. A panel thus grows with the logarithm of the fleet, and since triggering plays no
# part in the draw, shares measured on it are fair.
_NEAREST = 250
# Enough to tell how hard a cell shakes.
_PER_CELL = 4
# Phones closer together than this may be in one building, and share one vote.
PLACE_KM = 0.25


@dataclass(frozen=True)
class Panel:
    """Phones are in a fixed random order, so the first few are a sample of the rest."""

    frame: LocalFrame
    since: float
    now: float
    # For each phone. Positions are complex: km east + 1j * km north.
    phones: list[Phone]
    position: NDArray[np.complex128]
    vote: Floats
    # Its address by number; 0 if it has none, and shares it with nobody.
    group: Indices
    cell: NDArray[np.int64]
    # For each pick.
    picks: list[Pick]
    owner: Indices
    onset: Floats
    pga_ms2: Floats

    @property
    def pick_position(self) -> NDArray[np.complex128]:
        return self.position[self.owner]

    @property
    def pick_vote(self) -> Floats:
        """A phone's vote, divided among its picks."""
        return self.vote[self.owner] / np.bincount(self.owner)[self.owner]

    def owners(self, picks: Mask) -> Mask:
        """Which phones made any of these picks."""
        mask = np.zeros(len(self.phones), dtype=bool)
        mask[self.owner[picks]] = True
        return mask

    def picks_nearest(self, onset: float) -> Indices:
        """The picks in order of nearness, in place and time, to an onset at the centre."""
        apart_km = np.abs(self.pick_position) + S_KM_S * np.abs(self.onset - onset)
        return np.argsort(apart_km, kind="stable")

    def balanced(self, shaken: Mask, limit: int) -> Panel:
        """The panel on which no address has more of these witnesses than the others vouch for.

        Each other address vouches with `limit` votes at most. So a carrier's phones count among
        those of other carriers, and one client counts for no more however long it has waited.
        """
        in_favour = np.bincount(self.group, self.vote * shaken)
        vouching = np.minimum(in_favour, limit)
        vouching[0] = in_favour[0]
        most = np.maximum(limit, vouching.sum() - vouching)
        scale = most / np.maximum(most, in_favour)
        scale[0] = 1.0
        return replace(self, vote=self.vote * scale[self.group])

    def with_picks(self, keep: Mask) -> Panel:
        return replace(
            self,
            picks=[pick for pick, kept in zip(self.picks, keep, strict=True) if kept],
            owner=self.owner[keep],
            onset=self.onset[keep],
            pga_ms2=self.pga_ms2[keep],
        )


def draw_panel(
    fleet: Fleet, frame: LocalFrame, radius_km: float, since: float, now: float, rules: Rules
) -> Panel:
    """The witnesses within a radius of the frame's centre, with their picks since a given time."""
    slots, km = _within(fleet, frame, radius_km, since, now)
    ring = (20 * np.log1p(10 * km)).astype(np.intp)
    slots = slots[fleet.lot[slots] * np.cumsum(np.bincount(ring))[ring] < _NEAREST]
    return _seat(fleet, slots, frame, since, now, rules)


def draw_by_cell(
    fleet: Fleet, frame: LocalFrame, radius_km: float, since: float, now: float, rules: Rules
) -> Panel:
    """The same with a few phones from every cell, so that no city drowns out a far village."""
    slots, _ = _within(fleet, frame, radius_km, since, now)
    slots = slots[np.lexsort((fleet.lot[slots], fleet.cell[slots]))]
    cell = fleet.cell[slots]
    rank = np.arange(len(slots)) - np.searchsorted(cell, cell)
    return _seat(fleet, slots[rank < _PER_CELL], frame, since, now, rules)


def _within(
    fleet: Fleet, frame: LocalFrame, radius_km: float, since: float, now: float
) -> tuple[Indices, Floats]:
    slots = np.flatnonzero(fleet.witnesses(slice(len(fleet.phones)), since, now))
    offset = fleet.points[slots] - point_km(frame.lat, frame.lon)
    km = np.sqrt(np.einsum("ij,ij->i", offset, offset))
    return slots[km <= radius_km], km[km <= radius_km]


def _seat(
    fleet: Fleet, slots: Indices, frame: LocalFrame, since: float, now: float, rules: Rules
) -> Panel:
    slots = slots[np.argsort(fleet.lot[slots])]
    phones = [fleet.phones[slot] for slot in slots.tolist()]
    east, north = frame.to_km([p.status.lat for p in phones], [p.status.lon for p in phones])
    position = east + 1j * north
    owned = [(i, pick) for i, p in enumerate(phones) for pick in p.picks if pick.onset >= since]
    owner = np.array([i for i, _ in owned], dtype=np.intp)
    picks = [pick for _, pick in owned]
    _, place, crowd = np.unique(
        np.round(position / PLACE_KM), return_inverse=True, return_counts=True
    )
    numbers: dict[str | None, int] = {None: 0}
    group = np.array([numbers.setdefault(p.status.group, len(numbers)) for p in phones], np.intp)
    vote = 1 / crowd[place]
    if len(numbers) > 1:
        trusted = np.array([_nights(p.status, now) >= rules.trusted_nights for p in phones])
        vote *= _limit_groups(vote, group, trusted, owner, rules.max_per_group)
    return Panel(
        frame,
        since,
        now,
        phones,
        position,
        vote,
        group,
        fleet.cell[slots],
        picks,
        owner,
        np.array([pick.onset for pick in picks]),
        np.array([pick.pga_ms2 for pick in picks]),
    )


def _nights(status: Status, now: float) -> float:
    if status.nights is not None:
        return status.nights
    return 0.0 if status.since is None else (now - status.since) / 86_400


def _limit_groups(
    vote: Floats, group: Indices, trusted: Mask, owner: Indices, limit: int
) -> Floats:
    """Each phone's scale, by which an address's strangers can neither make an event nor veto one.

    Its trusted phones count in full, unless they outnumber everyone else's.
    """
    strangers = vote * ~trusted
    shaken = np.unique(owner)
    in_all = np.bincount(group, strangers)
    in_favour = np.bincount(group[shaken], strangers[shaken], len(in_all))
    for_strangers = limit / np.maximum(limit, np.maximum(in_favour, in_all / 2))
    known = np.bincount(group, vote * trusted)
    most = np.maximum(2 * limit, known.sum() - known)
    for_trusted = most / np.maximum(most, known)
    scale: Floats = np.where(trusted, for_trusted[group], for_strangers[group])
    scale[group == 0] = 1.0
    return scale
