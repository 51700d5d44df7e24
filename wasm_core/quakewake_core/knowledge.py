"""What detectors know before anyone teaches them: the files in `training_sets/`."""

from __future__ import annotations

import json
import os
import struct
import zlib
from array import array
from collections.abc import Iterable
from functools import cache, cached_property
from typing import Any

import quakewake_training_sets

from .neighbours import Index
from .neural import Model, Network
from .spaces import DEFAULT_SPACE, SPACES

FORMAT = 1
_MODEL_FILE = "quakewake.model"
_HALVES_HEADER = struct.Struct("<3sBI")  # "QWV", the format, how many half-precision numbers


class Knowledge:
    """A folder of a model, networks and vectors, each read when it is first needed."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = folder
        self._networks: dict[str, Network] = {}
        self._indexes: dict[tuple[str, str], Index] = {}

    def _path(self, name: str) -> str:
        return os.path.join(self._folder, name)

    def network(self, name: str) -> Network:
        if name not in self._networks:
            with open(self._path(f"{name}.json"), encoding="utf-8") as file:
                description = json.load(file)
            if (description["format"], description["features"]) != (FORMAT, DEFAULT_SPACE):
                raise ValueError(f"{name}.json was made for another version of QuakeWake")
            self._networks[name] = Network(description)
        return self._networks[name]

    def _read_halves(self, name: str) -> array[float]:
        with open(self._path(name), "rb") as file:
            data = file.read()
        magic, version, count = _HALVES_HEADER.unpack_from(data)
        if (magic, version) != (b"QWV", FORMAT):
            raise ValueError(f"{name} was made for another version of QuakeWake")
        return array("f", struct.unpack_from(f"<{count}e", data, _HALVES_HEADER.size))

    def _write_halves(self, name: str, numbers: Iterable[float]) -> None:
        flat = list(numbers)
        with open(self._path(name), "wb") as file:
            file.write(_HALVES_HEADER.pack(b"QWV", FORMAT, len(flat)))
            file.write(struct.pack(f"<{len(flat)}e", *flat))

    @cached_property
    def _weights(self) -> array[float]:
        return self._read_halves(_MODEL_FILE)

    def model(self) -> Model:
        """The default detector's model, with a fresh memory."""
        return Model(self._weights)

    @cached_property
    def model_name(self) -> str:
        """It changes whenever the model is trained again."""
        return f"{zlib.crc32(self._weights):08x}"

    def vectors(self, space: str, label: str) -> array[float]:
        return self._read_halves(f"{space}.{label}.vectors")

    def index(self, space: str, label: str) -> Index:
        if (space, label) not in self._indexes:
            self._indexes[space, label] = Index([self.vectors(space, label)], SPACES[space])
        return self._indexes[space, label]

    def write_network(self, name: str, layers: list[dict[str, Any]]) -> None:
        description = {"format": FORMAT, "features": DEFAULT_SPACE, "layers": layers}
        with open(self._path(f"{name}.json"), "w", encoding="utf-8") as file:
            file.write(json.dumps(description, separators=(",", ":")) + "\n")

    def write_model(self, packed: Iterable[float]) -> None:
        self._write_halves(_MODEL_FILE, packed)

    def write_vectors(self, space: str, label: str, numbers: Iterable[float]) -> None:
        self._write_halves(f"{space}.{label}.vectors", numbers)


BUILT_IN_FOLDER = os.path.dirname(quakewake_training_sets.__file__)


@cache
def built_in() -> Knowledge:
    return Knowledge(BUILT_IN_FOLDER)
