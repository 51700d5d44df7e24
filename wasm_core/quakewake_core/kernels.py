"""The C kernels: through cffi natively, through ctypes in Pyodide. See `src/quakewake.h`."""

from __future__ import annotations

import sys
from array import array
from typing import Any

lib: Any

if sys.platform == "emscripten":
    import ctypes
    import os

    from . import _signatures

    lib = ctypes.CDLL(os.path.join(os.path.dirname(__file__), "libquakewake.so"))
    vars(lib).update(_signatures.CONSTANTS)
    for _name, (_result, _arguments) in _signatures.FUNCTIONS.items():
        _function = getattr(lib, _name)
        _function.restype = _result and getattr(ctypes, _result)
        _function.argtypes = [getattr(ctypes, _type) for _type in _arguments]

    def pointer(values: array[Any], c_type: str) -> Any:
        """A pointer to `values`, valid while they are kept and not resized."""
        return values.buffer_info()[0]

else:
    from . import _native  # type: ignore[attr-defined]

    ffi, lib = _native.ffi, _native.lib

    def pointer(values: array[Any], c_type: str) -> Any:
        """A pointer to `values`, valid while they are kept and not resized."""
        return ffi.cast(c_type + " *", values.buffer_info()[0])


def zeros(typecode: str, count: int) -> array[Any]:
    return array(typecode, [0]) * count


class State:
    """Memory for one of the kernels' opaque types, freed with this object."""

    def __init__(self, c_type: str, size_bytes: int) -> None:
        self._memory = zeros("d", size_bytes // 8 + 1)
        self.pointer = pointer(self._memory, c_type)
