"""The one entry from JavaScript. Its other end is `web/src/engine/protocol.ts`."""

from __future__ import annotations

import dataclasses
import importlib
import json
from array import array
from collections.abc import Sequence
from typing import Any, Protocol

_ERROR_DETAILS = ("code", "option", "line")


class JsBuffer(Protocol):
    def to_bytes(self) -> bytes: ...


def _unpack(text: str, buffers: Sequence[JsBuffer]) -> Any:
    def revive(part: dict[str, Any]) -> Any:
        if "$bytes" in part:
            return buffers[part["$bytes"]].to_bytes()
        if "$doubles" in part:
            return array("d", buffers[part["$doubles"]].to_bytes())
        return part

    return json.loads(text, object_hook=revive)


def _pack(value: object) -> list[str | bytes]:
    buffers: list[bytes] = []

    def replace(part: Any) -> object:
        if isinstance(part, bytes | bytearray | array):
            is_array = isinstance(part, array)
            buffers.append(bytes(array("d", part) if is_array else part))
            return {"$doubles" if is_array else "$bytes": len(buffers) - 1}
        return {field.name: getattr(part, field.name) for field in dataclasses.fields(part)}

    return [json.dumps(value, default=replace, allow_nan=False), *buffers]


def call(name: str, arguments: str, buffers: Sequence[JsBuffer]) -> list[str | bytes]:
    """Runs `module.function` of this package. Gives JSON, then the buffers it refers to."""
    try:
        module_name, function_name = name.split(".")
        function = getattr(importlib.import_module(f"{__package__}.{module_name}"), function_name)
        return _pack({"result": function(**_unpack(arguments, buffers))})
    except Exception as error:  # every failure belongs to the caller, on the other side
        details = {key: getattr(error, key) for key in _ERROR_DETAILS if hasattr(error, key)}
        kind = type(error).__name__
        return _pack({"error": {"kind": kind, "message": str(error) or kind, "details": details}})
