"""The limits that the operating system holds a run to. Both are lifted while kernels compile."""

import contextlib
import resource
import signal
from collections.abc import Callable, Iterator
from pathlib import Path

from spanloom_tasks.core import Deadline, clock

_STATM = Path("/proc/self/statm")


@contextlib.contextmanager
def listening(listener: Callable[[clock.Event], None]) -> Iterator[None]:
    clock.listeners().append(listener)
    try:
        yield
    finally:
        clock.listeners().remove(listener)


@contextlib.contextmanager
def memory_limit(size: int | None) -> Iterator[None]:
    """Make allocations fail with `MemoryError` once this process has grown by `size` bytes. Linux only."""
    if size is None or not _STATM.exists():
        yield
        return
    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    ceiling, paused_at = _address_space() + size, 0

    def impose() -> None:
        resource.setrlimit(
            resource.RLIMIT_AS, (ceiling if soft == resource.RLIM_INFINITY else min(ceiling, soft), hard)
        )

    def spare_the_compiler(event: clock.Event) -> None:
        nonlocal ceiling, paused_at
        if event is clock.Event.PAUSED:
            resource.setrlimit(resource.RLIMIT_AS, (soft, hard))
            paused_at = _address_space()
        elif event is clock.Event.RESUMED:
            ceiling += max(0, _address_space() - paused_at)
            impose()

    try:
        with listening(spare_the_compiler):
            impose()
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, (soft, hard))


class HardLimit:
    """Has the kernel end this process, by SIGALRM, if a run ignores its deadline. No loop can delay that."""

    def __init__(self) -> None:
        self._end: float | None = None
        signal.signal(signal.SIGALRM, signal.SIG_DFL)

    def start(self, deadline: Deadline) -> None:
        if (seconds := deadline.remaining) < 1e8:
            self._end = clock.now() + 1.25 * seconds + 5
            self.hear(clock.Event.RESUMED)

    def stop(self) -> None:
        signal.setitimer(signal.ITIMER_REAL, 0)
        self._end = None

    def hear(self, event: clock.Event) -> None:
        if self._end is not None and event is not clock.Event.COMPILING:
            signal.setitimer(
                signal.ITIMER_REAL, 0 if event is clock.Event.PAUSED else max(self._end - clock.now(), 1e-3)
            )


def _address_space() -> int:
    return int(_STATM.read_text().split()[0]) * resource.getpagesize()
