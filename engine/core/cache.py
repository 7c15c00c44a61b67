"""Prepared series, kept by their inputs so that editing a battery never recomputes the sun."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from threading import Lock
from typing import Any, ParamSpec, TypeVar

import numpy as np

BUDGET_BYTES = 256 * 2**20
_ENTRY_BYTES = 4096

P = ParamSpec("P")
T = TypeVar("T")

_entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
_held_bytes = 0
_lock = Lock()


def cached(function: Callable[P, T]) -> Callable[P, T]:
    """Remember results by their hashable arguments. Arrays in a result become read-only, since they are shared."""

    @wraps(function)
    def lookup(*args: P.args, **kwargs: P.kwargs) -> T:
        key = (function, args, tuple(kwargs.items()))
        with _lock:
            entry = _entries.get(key)
            if entry is not None:
                _entries.move_to_end(key)
                return entry[0]
        value = function(*args, **kwargs)
        _remember(key, value)
        return value

    return lookup


def _remember(key: Hashable, value: object) -> None:
    global _held_bytes
    size = _ENTRY_BYTES + _freeze(value)
    with _lock:
        # Another thread may have prepared the same meanwhile.
        _held_bytes += size - _entries.pop(key, (None, 0))[1]
        _entries[key] = (value, size)
        while _held_bytes > BUDGET_BYTES and len(_entries) > 1:
            _held_bytes -= _entries.popitem(last=False)[1][1]


def _freeze(value: object) -> int:
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
        return value.nbytes
    if isinstance(value, dict):
        value = tuple(value.values())
    return sum(map(_freeze, value)) if isinstance(value, tuple) else 0
