"""A run's clock. It stands still while kernels are compiled or loaded, so that a first run gets its full time."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from enum import Enum, auto


class Event(Enum):
    PAUSED = auto()
    COMPILING = auto()
    RESUMED = auto()


class _Pauses(threading.local):
    def __init__(self) -> None:
        self.depth = 0
        self.since = 0.0
        self.total = 0.0
        self.listeners: list[Callable[[Event], None]] = []


_pauses = _Pauses()


def now() -> float:
    """Seconds on this thread's clock, from an arbitrary start."""
    return (_pauses.since if _pauses.depth else time.monotonic()) - _pauses.total


def listeners() -> list[Callable[[Event], None]]:
    """The functions that hear of this thread's pauses; add to it and remove from it."""
    return _pauses.listeners


def announce(event: Event) -> None:
    for listener in _pauses.listeners:
        listener(event)


def pause() -> None:
    _pauses.depth += 1
    if _pauses.depth == 1:
        _pauses.since = time.monotonic()
        announce(Event.PAUSED)


def resume() -> None:
    _pauses.depth -= 1
    if _pauses.depth == 0:
        _pauses.total += time.monotonic() - _pauses.since
        announce(Event.RESUMED)


@contextlib.contextmanager
def paused() -> Iterator[None]:
    pause()
    try:
        yield
    finally:
        resume()
