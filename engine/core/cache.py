"""Prepared series, kept by their inputs so that editing a battery never recomputes the sun."""

import weakref
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import wraps
from threading import Lock
from typing import Any, ParamSpec, TypeVar

import numpy as np

BUDGET_BYTES = 256 * 2**20
_ENTRY_BYTES = 4096

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(eq=False, slots=True)
class _Entry:
    value: Any
    size: int


_entries: dict[Hashable, _Entry] = {}
_by_age: OrderedDict[_Entry, Hashable] = OrderedDict()
"""With their keys, the least recently used first. It is kept apart since keys are slow to hash."""
_tokens: dict[int, object] = {}
"""By the `id` of each prepared series that still exists: what stands for it in a key, without keeping it alive."""
_held_bytes = 0
_lock = Lock()


def cached(function: Callable[P, T]) -> Callable[P, T]:
    """Remember results by their hashable arguments. Arrays in a result become read-only, since they are shared."""

    @wraps(function)
    def lookup(*args: P.args, **kwargs: P.kwargs) -> T:
        key = (function, args, tuple(kwargs.items()))
        value: T = (_recall(key) or _remember(key, function(*args, **kwargs))).value
        return value

    return lookup


def cached_by_series(function: Callable[..., T]) -> Callable[..., T]:
    """The same for a function of series, which may be within tuples.

    A series that came out of this cache cannot change, and so counts by its identity. Given any other array, the
    function is simply called.
    """

    @wraps(function)
    def lookup(*args: Any) -> T:
        try:
            key = (function, _with_tokens(args))
        except KeyError:
            key = None
        value: T = function(*args) if key is None else (_recall(key) or _remember(key, function(*args))).value
        return value

    return lookup


def _with_tokens(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_with_tokens, value))
    return _tokens[id(value)] if isinstance(value, np.ndarray) else value


def _recall(key: Hashable) -> _Entry | None:
    with _lock:
        entry = _entries.get(key)
        if entry is not None:
            _by_age.move_to_end(entry)
    return entry


def _remember(key: Hashable, value: object) -> _Entry:
    global _held_bytes
    with _lock:
        new = _Entry(value, _ENTRY_BYTES + _freeze(value))
        # Another thread may have prepared the same meanwhile.
        entry = _entries.setdefault(key, new)
        if entry is new:
            _by_age[entry] = key
            _held_bytes += entry.size
        while _held_bytes > BUDGET_BYTES and len(_entries) > 1:
            oldest, its_key = _by_age.popitem(last=False)
            del _entries[its_key]
            _held_bytes -= oldest.size
    return entry


def _freeze(value: object) -> int:
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
        if id(value) not in _tokens:
            _tokens[id(value)] = object()
            weakref.finalize(value, _tokens.pop, id(value))
        return value.nbytes
    if isinstance(value, dict):
        value = tuple(value.values())
    return sum(map(_freeze, value)) if isinstance(value, tuple) else 0
