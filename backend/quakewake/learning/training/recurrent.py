"""Fits the default detector's model. This alone needs PyTorch, from the extra `training`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch.nn.functional import dropout, softplus

from quakewake_core.kernels import lib
from quakewake_core.stream import INPUTS

from .. import Progress
from ..browser import Rng
from ..hops import Floats
from .perceptron import whitening
from .windows import LENGTH, Lesson, Windows, cut

_STEPS = 18_000
_BATCHES = ((24, 32), (56, 40), (LENGTH, 64))  # each step: windows up to this long, and how many
_STEP_SIZE = 0.005
_DECAY = 0.2
_NOISE = 0.3  # on the whitened inputs
_QUANTUM = 1 / 16  # they are kept as bytes, in steps far finer than that noise
# Of the first layer's units, for a whole window. People and earthquakes are few, and without this
# the model learns them by heart: the LSTM would average away noise that changed with each hop.
_DROPPED = 0.12
_RIDGE = 0.25  # added to each variance before whitening
_REDRAWN_EVERY = 50  # steps
_EASY_LOSS = 0.03  # a window that has been learned is still drawn as if it lost this much
_MOST_LOSS = 8.0
_OFFSET = 0.75  # puts the default bar where held-out cases were best served: see docs/detection.md


def _levelled(loss: Any) -> Any:
    """Some earthquakes start faintly, and some pushes are just like one: neither may dominate."""
    return _MOST_LOSS * (1 - torch.exp(-loss / _MOST_LOSS))


class _Fitting:
    def __init__(self, rng: Rng, lessons: Sequence[Lesson]) -> None:
        sample = [lessons[one].inputs[:LENGTH:3] for one in rng.integers(len(lessons), size=4000)]
        self.mean, self.whiten = whitening(np.vstack(sample).astype(np.float32), _RIDGE)
        self.windows: Windows = cut(lessons)
        self.prices = torch.from_numpy(self.windows.prices)
        # Three times the speed, where the processor has the type.
        self.kind = torch.bfloat16 if torch.cpu._is_avx512_bf16_supported() else torch.float32
        self.inputs = torch.empty(len(self.prices), INPUTS, dtype=torch.int8)
        done = 0
        for first in range(0, len(lessons), 200):
            part = np.vstack([one.inputs for one in lessons[first : first + 200]])
            centred = torch.from_numpy(part).float() - torch.from_numpy(self.mean)
            steps = centred @ torch.from_numpy(self.whiten / _QUANTUM)
            self.inputs[done : done + len(part)] = steps.round().clamp(-127, 127)
            done += len(part)
        self.noise = (_NOISE * torch.randn(5 * LENGTH * 100, INPUTS)).to(self.kind)
        self.entry = torch.nn.Linear(INPUTS, lib.QW_MODEL_WIDTH)
        self.memory = torch.nn.LSTM(lib.QW_MODEL_WIDTH, lib.QW_MODEL_CELLS)
        self.exit = torch.nn.Linear(lib.QW_MODEL_CELLS, 1)
        with torch.no_grad():  # begin by remembering
            self.memory.bias_ih_l0[lib.QW_MODEL_CELLS : 2 * lib.QW_MODEL_CELLS] += 1.5
        self.layers = torch.nn.ModuleList([self.entry, self.memory, self.exit])

    def losses(self, rng: Rng, chosen: NDArray[np.intp], length: int) -> Any:
        windows, place = self.windows, np.arange(length)[:, None]
        inside = place < windows.length[chosen]
        rows = torch.from_numpy((windows.first[chosen] + place * inside).ravel())
        counted = torch.from_numpy(inside & (place >= windows.skipped[chosen]))
        first = int(rng.integers(len(self.noise) - len(rows)))
        inputs = self.inputs.index_select(0, rows).to(self.kind)
        inputs = torch.add(self.noise[first : first + len(rows)], inputs, alpha=_QUANTUM)
        kept = dropout(torch.ones(len(chosen), lib.QW_MODEL_WIDTH, dtype=self.kind), _DROPPED)
        with torch.autocast("cpu", enabled=self.kind == torch.bfloat16):
            seen = self.entry(inputs).relu_().view(length, len(chosen), -1)
            remembered = self.memory(seen * kept)[0]
        scores = self.exit(remembered.float())[..., 0]
        highest = scores.masked_fill(~counted, -30).cummax(0)[0]
        early, due, held = (self.prices[rows].view(length, -1, 3) * counted[..., None]).unbind(2)
        unheard = softplus(-highest)
        missed = (early * _levelled(unheard) + due * unheard + held * softplus(-scores)).sum(0)
        return missed + torch.from_numpy(windows.harmless[chosen]) * _levelled(
            softplus(highest[-1])
        )

    def described(self) -> list[tuple[Floats, Floats]]:
        """Weights (a row for each output) and biases, with the whitening folded into the first."""
        values = {name: one.detach().numpy() for name, one in self.layers.named_parameters()}
        entry = (values["0.weight"] @ self.whiten).astype(np.float16).astype(np.float32)
        gates = np.hstack([values["1.weight_ih_l0"], values["1.weight_hh_l0"]])
        return [
            (entry, values["0.bias"] - entry @ self.mean),
            (gates, values["1.bias_ih_l0"] + values["1.bias_hh_l0"]),
            (values["2.weight"], values["2.bias"] + _OFFSET),
        ]


def fit(
    rng: Rng, lessons: Sequence[Lesson], effort: float, task: str, progress: Progress
) -> list[tuple[Floats, Floats]]:
    """The model's three layers. Windows are drawn by their last loss, and weighted to undo that."""
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(int(rng.integers(1 << 31)))
    fitting, steps = _Fitting(rng, lessons), math.ceil(_STEPS * effort)
    lengths = fitting.windows.length
    sizes = np.searchsorted([length for length, _ in _BATCHES], lengths)
    pools = [(np.flatnonzero(sizes == size), *batch) for size, batch in enumerate(_BATCHES)]
    pools = [pool for pool in pools if len(pool[0])]
    lost = np.full(len(lengths), 0.3)
    parameters = list(fitting.layers.parameters())
    optimiser = torch.optim.AdamW(parameters, betas=(0.9, 0.98), weight_decay=_DECAY, fused=True)
    for first in range(0, steps, _REDRAWN_EVERY):
        draws = []
        for pool, length, count in pools:
            chances = (lost[pool] + _EASY_LOSS) / (lost[pool] + _EASY_LOSS).sum()
            drawn = rng.choice(len(pool), (_REDRAWN_EVERY, count), p=chances)
            draws.append((pool[drawn], 1 / (chances[drawn] * count * len(lengths)), length))
        for step in range(min(_REDRAWN_EVERY, steps - first)):
            done = (first + step) / steps
            optimiser.param_groups[0]["lr"] = _STEP_SIZE * min(30 * done + 0.01, 1 - done)
            optimiser.zero_grad()
            for chosen, weights, length in draws:
                losses = fitting.losses(rng, chosen[step], length)
                (losses @ torch.from_numpy(weights[step]).float()).backward()
                lost[chosen[step]] += 0.7 * (
                    losses.detach().numpy().clip(0, 2) - lost[chosen[step]]
                )
            torch.nn.utils.clip_grad_norm_(parameters, 0.5)
            optimiser.step()
        progress(task, min(first + _REDRAWN_EVERY, steps), steps)
    torch.set_flush_denormal(False)
    return fitting.described()
