"""Values to messages and back. `bridge/frames.ts` and `vector/portable.ts` give the form."""

import json
import math
import os
import struct
from collections.abc import Callable, Mapping
from enum import Enum
from functools import lru_cache, partial
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from .classes import BuiltIn
from .errors import ArgumentError

HEADER = struct.Struct("<II")

_ARRAY_TYPES = {"bool", "uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64"}
_DTYPE_NAMES = {np.dtype(name): name for name in _ARRAY_TYPES}
_to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Handle:
    """An object that stays in the Deno process."""

    _handle: int


class Raw:
    """Marks a value whose arrays cross as bytes. Other arrays, such as a position in a config, become lists."""

    def __init__(self, value: object) -> None:
        self.value = value


def padded(length: int) -> int:
    return -(-length // 8) * 8


def _pack(value: Any, arrays: list[NDArray[Any]], raw: bool) -> object:
    kind = type(value)
    if kind is str or kind is int or kind is bool or value is None:
        return value
    if isinstance(value, list | tuple | range):
        return [_pack(item, arrays, raw) for item in value]
    if kind is Raw:
        return _pack(value.value, arrays, True)
    if isinstance(value, np.ndarray | np.generic):
        if not raw or value.ndim == 0 or value.dtype.kind not in "biuf":
            return _pack(value.tolist(), arrays, raw)
        dtype = _DTYPE_NAMES.get(value.dtype, "float64")
        arrays.append(np.ascontiguousarray(value, dtype))
        return {"$": "array", "index": len(arrays) - 1, "shape": value.shape, "dtype": dtype}
    if isinstance(value, float):
        return value if math.isfinite(value) else {"$": "number", "text": json.dumps(value)}
    if isinstance(value, Mapping):
        record = {str(key): _pack(item, arrays, raw) for key, item in value.items()}
        return {"$": "record", "entries": list(record.items())} if "$" in record else record
    return _pack_object(value)


def _pack_object(value: object) -> object:
    if isinstance(value, Handle):
        return {"$": "remote", "handle": value._handle}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Enum):
        return value.value
    # MetaDrive's own classes stand for those of the same name here.
    if isinstance(value, type) and (issubclass(value, BuiltIn) or value.__module__.startswith("metadrive.")):
        return value.__name__
    raise ArgumentError(
        f"Cannot pass {value!r} to the simulator: it takes data, arrays and built-in classes. "
        'Write a class of your own in a TypeScript file, and give {"module": path, "name": name}.'
    )


def encode(value: object) -> bytes:
    """A whole message."""
    arrays: list[NDArray[Any]] = []
    tree = _pack(value, arrays, False)
    text = _to_json([tree, [(_DTYPE_NAMES[array.dtype], array.nbytes) for array in arrays]]).encode()
    body = b"".join(array.tobytes().ljust(padded(array.nbytes)) for array in arrays)
    return HEADER.pack(len(text), len(body)) + text.ljust(padded(len(text))) + body


@lru_cache(maxsize=16)
def _head_of_call(name: str, shape: tuple[int, ...], dtype: "np.dtype[Any]", flag: bool) -> bytes:
    blank = np.zeros(shape, dtype)
    message = encode(["call", 0, name, [Raw(blank), flag], []])
    return message[: len(message) - padded(blank.nbytes)]


def encode_call(name: str, array: NDArray[Any], flag: bool) -> bytes:
    """The message for a call on the desk with an array of numbers. Only its elements differ from step to step."""
    if array.dtype not in _DTYPE_NAMES:
        array = array.astype(np.float64)
    return _head_of_call(name, array.shape, array.dtype, flag) + array.tobytes().ljust(padded(array.nbytes))


def _maker(plan: object) -> Callable[[], object] | None:
    """What makes a fresh value of this form at each call. None if it has a tag that is no array's."""
    if isinstance(plan, partial):
        return plan
    if not isinstance(plan, list | dict):
        return lambda: plan
    makers = [maker for maker in map(_maker, plan.values() if isinstance(plan, dict) else plan) if maker]
    if len(makers) < len(plan) or (isinstance(plan, dict) and "$" in plan):
        return None
    if isinstance(plan, dict):
        return lambda: {key: make() for key, make in zip(plan, makers, strict=True)}
    return lambda: [make() for make in makers]


class Decoder:
    """Reads messages. `other` gives what a tag stands for that is not data."""

    def __init__(self, other: Callable[[dict[str, Any]], object]) -> None:
        self._other = other
        self._parse = json.JSONDecoder(object_hook=self._revive).decode
        self._plan = json.JSONDecoder(object_hook=lambda node: self._copier(node) or node).decode
        self.forget()

    def forget(self) -> None:
        """Lets go of the last message."""
        self._arrays: list[NDArray[Any]] = []
        self._last: tuple[memoryview | None, str] = (None, "")
        self._again: Callable[[], object] | None = None

    def decode(self, message: memoryview) -> Any:
        """The value of a whole message. Its arrays are copies, which the caller may keep and change."""
        size, _ = HEADER.unpack_from(message)
        text = str(message[HEADER.size : HEADER.size + size], "utf-8")
        # Batch after batch has the same text in the same buffer, and only its arrays need to be copied out again.
        repeats = message is self._last[0] and text == self._last[1]
        if repeats and self._again:
            return self._again()
        self._last = (message, text)
        # The list of arrays comes last, and is needed first.
        split = len(text) - 4 if text.endswith(",[]]") else text.rindex(",[[")
        at = HEADER.size + padded(size)
        self._arrays = []
        for dtype, length in json.loads(text[split + 1 : -1]):
            self._arrays.append(np.frombuffer(message[at : at + length], dtype))
            at += padded(length)
        self._again = _maker(self._plan(text[1:split])) if repeats else None
        return self._parse(text[1:split])

    def _copier(self, node: dict[str, Any]) -> Callable[[], object] | None:
        if node.get("$") != "array":
            return None
        return partial(self._arrays[node["index"]].reshape(node["shape"]).astype, node["dtype"])

    def _revive(self, node: dict[str, Any]) -> object:
        match node.get("$"):
            case None:
                return node
            case "array":
                return self._arrays[node["index"]].astype(node["dtype"]).reshape(node["shape"])
            case "number":
                return float(node["text"])
            case "record":
                return dict(node["entries"])
            case "Box":
                return spaces.Box(node["low"], node["high"], node["shape"], node["dtype"])
            case "Discrete":
                return spaces.Discrete(node["n"])
            case "MultiDiscrete":
                return spaces.MultiDiscrete(node["nvec"])
            case "Dict":
                return spaces.Dict(node["spaces"])
        return self._other(node)
