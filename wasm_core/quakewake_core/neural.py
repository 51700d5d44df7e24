"""Small fully connected networks, run by the C core."""

from __future__ import annotations

from array import array
from typing import Any

from .kernels import lib, pointer
from .stream import FEATURES

MAX_LAYERS = 5
MAX_WEIGHTS = 100_000
_LARGEST_WEIGHT = 1e4  # five layers of these cannot overflow single precision


def _numbers(values: object, count: int, what: str) -> list[float]:
    if not isinstance(values, list) or len(values) != count:
        raise ValueError(f"{what} must be a list of {count} numbers")
    if not all(type(one) in (int, float) and abs(one) <= _LARGEST_WEIGHT for one in values):
        raise ValueError(f"{what} must be finite numbers within ±{_LARGEST_WEIGHT:g}")
    return values


def _packed(layer: object, inputs: int, name: str) -> tuple[int, array[float]]:
    """The layer's width, and its numbers in the order that `qw_network_run` reads them."""
    rows = layer.get("weights") if isinstance(layer, dict) else None
    if not isinstance(layer, dict) or not isinstance(rows, list):
        raise ValueError(f"{name} must have weights and biases")
    if not 1 <= len(rows) <= lib.QW_LAYER_MAX:
        raise ValueError(f"{name} must have 1 to {lib.QW_LAYER_MAX} outputs")
    biases = _numbers(layer.get("biases"), len(rows), f"{name}'s biases")
    units = [
        [bias, *_numbers(row, inputs, f"each row of {name}'s weights")]
        for bias, row in zip(biases, rows, strict=True)
    ]
    units += [[0.0] * (inputs + 1)] * (-len(units) % lib.QW_LAYER_PAD)
    packed = array("f")
    for first in range(0, len(units), lib.QW_LAYER_PAD):
        for column in zip(*units[first : first + lib.QW_LAYER_PAD], strict=True):
            packed.extend(column)
    return len(rows), packed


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
