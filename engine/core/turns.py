"""Worker threads that take turns at Python, and give way while they are in a kernel.

Left to share the interpreter evenly, they fall into step: all are in their kernels at once, and then all wait for each
other in Python. With turns, one's accounts go with another's dispatch.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Lock


class Turns:
    def __init__(self) -> None:
        self.turn = Lock()
        self.door = Lock()
        """Held by a worker that waits to begin a task."""


_taken: ContextVar[Turns | None] = ContextVar("turns", default=None)


@contextmanager
def in_turn(turns: Turns | None) -> Iterator[None]:
    """With `None`, the thread waits for no other."""
    if turns is None:
        yield
        return
    with turns.door:
        turns.turn.acquire()
    token = _taken.set(turns)
    try:
        yield
    finally:
        _taken.reset(token)
        turns.turn.release()


@contextmanager
def giving_way() -> Iterator[None]:
    turns = _taken.get()
    if turns is not None:
        turns.turn.release()
    try:
        yield
    finally:
        if turns is not None:
            turns.turn.acquire()


def let_others_begin() -> None:
    """A worker that has yet to reach its kernel goes first, since it will soon give way again."""
    turns = _taken.get()
    if turns is not None and turns.door.locked():
        with giving_way(), turns.door:
            pass
