"""Worker threads that take turns at Python, and give way while they are in a kernel.

Left to share the interpreter evenly, they fall into step: all are in their kernels at once, and then all wait for each
other in Python. With turns, one's accounts go with another's dispatch.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Lock

_held: "ContextVar[Lock | None]" = ContextVar("turn", default=None)


@contextmanager
def in_turn(turn: "Lock | None") -> Iterator[None]:
    """With `None`, the thread waits for no other."""
    if turn is None:
        yield
        return
    with turn:
        token = _held.set(turn)
        try:
            yield
        finally:
            _held.reset(token)


@contextmanager
def giving_way() -> Iterator[None]:
    turn = _held.get()
    if turn is not None:
        turn.release()
    try:
        yield
    finally:
        if turn is not None:
            turn.acquire()
