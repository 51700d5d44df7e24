"""What known earthquakes, and the fleet's own restlessness, already account for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from quakewake.association.event import Event
from quakewake.association.panel import Panel
from quakewake.association.rules import Rules
from quakewake.association.verdict import Backdrop

# How often phones trigger while the ground still trembles and people reach for them.
_CODA_RATE = 1 / 120
_RESTLESS_CODAS = 4
_OWN_EARTHQUAKE_KM = 30.0


def survey(
    history: Panel, events: Sequence[Event], onset: float, recent: float, rules: Rules
) -> Backdrop:
    """The backdrop to an onset at the panel's centre. Picks before `recent` give the stray rate."""
    backdrop = Backdrop(rules.strays_per_hour / 3600)
    here = history.picks_nearest(onset)[:12]
    for event in events:
        source = event.source.on(history.frame)
        km = source.distance_km(history.position)
        first, last = event.passage(km)
        reached = km <= event.reach_km
        lags = source.pick_lags(history)
        if (
            len(here) >= 5
            and np.mean(lags.sharp[here]) < 0.5
            and event.dwarfed_by(
                float(np.median(lags.km[here])), float(np.median(history.pga_ms2[here]))
            )
        ):
            reached &= np.abs(history.position) > _OWN_EARTHQUAKE_KM
        passages = (*backdrop.passages, (np.where(reached, first, np.inf), last))
        backdrop = replace(backdrop, passages=passages)
        coda = event.coda(abs(source.position), onset)
        if abs(source.position) <= event.reach_km and 0 < coda < _RESTLESS_CODAS:
            echoes = (*backdrop.echoes, km / source.s_km_s) if coda < 1 else backdrop.echoes
            backdrop = replace(backdrop, stray_rate=_CODA_RATE, echoes=echoes)

    earlier = (history.onset < recent) & ~backdrop.busy(history.owner, history.onset)
    # Two picks may be luck; more than that shows a restless fleet.
    excess = history.pick_vote[earlier].sum() - 2
    if excess <= 0:
        return backdrop
    measured = excess / (history.vote.sum() * (recent - history.since))
    return replace(backdrop, stray_rate=max(backdrop.stray_rate, float(measured)))
