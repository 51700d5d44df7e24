"""The networks that the C core runs: small fully connected ones, and the recurrent model."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import Any

from .kernels import State, lib, pointer
from .stream import FEATURES, INPUTS

MAX_LAYERS = 5
MAX_WEIGHTS = 100_000
_LARGEST_WEIGHT = 1e4  # five layers of these cannot overflow single precision
# The outputs and inputs of the model's three layers: see `qw_model_step` in quakewake.h.
MODEL_SHAPES: tuple[tuple[int, int], ...] = (
    (lib.QW_MODEL_WIDTH, INPUTS),
    (4 * lib.QW_MODEL_CELLS, lib.QW_MODEL_WIDTH + lib.QW_MODEL_CELLS),
    (1, lib.QW_MODEL_CELLS),
)
_MODEL_NUMBERS = sum((out + -out % lib.QW_LAYER_PAD) * (width + 1) for out, width in MODEL_SHAPES)


def _numbers(values: object, count: int, what: str) -> list[float]:
    if not isinstance(values, list) or len(values) != count:
        raise ValueError(f"{what} must be a list of {count} numbers")
    if not all(type(one) in (int, float) and abs(one) <= _LARGEST_WEIGHT for one in values):
        raise ValueError(f"{what} must be finite numbers within ±{_LARGEST_WEIGHT:g}")
    return values


def pack(weights: Sequence[Sequence[float]], biases: Sequence[float]) -> array[float]:
    """A layer, with a row of weights for each output, in the order that the kernels read."""
    units = [[bias, *row] for bias, row in zip(biases, weights, strict=True)]
    units += [[0.0] * len(units[0])] * (-len(units) % lib.QW_LAYER_PAD)
    packed = array("f")
    for first in range(0, len(units), lib.QW_LAYER_PAD):
        for column in zip(*units[first : first + lib.QW_LAYER_PAD], strict=True):
            packed.extend(column)
    return packed


def _packed(layer: object, inputs: int, name: str) -> tuple[int, array[float]]:
    """The width and the numbers of a layer that came from outside."""
    rows = layer.get("weights") if isinstance(layer, dict) else None
    if not isinstance(layer, dict) or not isinstance(rows, list):
        raise ValueError(f"{name} must have weights and biases")
    if not 1 <= len(rows) <= lib.QW_LAYER_MAX:
        raise ValueError(f"{name} must have 1 to {lib.QW_LAYER_MAX} outputs")
    biases = _numbers(layer.get("biases"), len(rows), f"{name}'s biases")
    checked = [_numbers(row, inputs, f"each row of {name}'s weights") for row in rows]
    return len(rows), pack(checked, biases)


class Network:
    """From `{"layers": [{"weights": [[per input] per output], "biases": [...]}, ...]}`.

    It takes a stream's features; hidden layers are ReLU, and the one output is a log-odds.
    """

    def __init__(self, description: object) -> None:
        layers = description.get("layers") if isinstance(description, dict) else None
        if not isinstance(layers, list) or not 1 <= len(layers) <= MAX_LAYERS:
            raise ValueError(f"a network must have 1 to {MAX_LAYERS} layers")
        self._widths = array("i", [FEATURES])
        self._weights = array("f")
        for number, layer in enumerate(layers, 1):
            width, packed = _packed(layer, self._widths[-1], f"layer {number}")
            self._widths.append(width)
            self._weights += packed
            if len(self._weights) > MAX_WEIGHTS:
                raise ValueError(f"a network may have at most {MAX_WEIGHTS:,} weights")
        if self._widths[-1] != 1:
            raise ValueError("a network's last layer must have one output")
        self._arguments = (
            pointer(self._widths, "int32_t"),
            len(layers),
            pointer(self._weights, "float"),
        )

    def log_odds(self, features_pointer: Any) -> float:
        result: float = lib.qw_network_run(*self._arguments, features_pointer)
        return result


class Model:
    """The default detector's model, with a memory of its own. `weights` are its layers, packed."""

    def __init__(self, weights: array[float]) -> None:
        if len(weights) != _MODEL_NUMBERS:
            raise ValueError(f"the model must have {_MODEL_NUMBERS} numbers, not {len(weights)}")
        self._weights = weights
        self._state = State("qw_model", lib.qw_model_bytes())
        self.forget()

    def forget(self) -> None:
        lib.qw_model_init(self._state.pointer, pointer(self._weights, "float"))

    def score(self, inputs_pointer: Any, hop: float) -> float:
        """The log-odds of an earthquake. Call once for each hop of motion, with its number."""
        result: float = lib.qw_model_step(self._state.pointer, inputs_pointer, hop)
        return result
