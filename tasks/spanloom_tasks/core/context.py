"""What a method gets beside its instance and options: chance, time, effort and memory."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from spanloom_tasks.core import bounds, clock
from spanloom_tasks.core.bounds import BoundKeeper, KeptBound, Sense
from spanloom_tasks.core.errors import Invalid, OutOfTime

DEFAULT_MEMORY = 4 * 2**30
"""The bytes that a method may plan to use when the run has no memory limit."""

UNTIMED_BOUND_BASE = 2.0
"""The seconds of which a costly bound gets its share when the run has no time limit."""


class Deadline:
    """A moment on the run's clock, which does not count compiling."""

    def __init__(self, seconds: float, within: "Deadline | None" = None) -> None:
        self._end = clock.now() + seconds
        self._within = within

    @property
    def remaining(self) -> float:
        """The seconds left: never negative, and infinite without a limit."""
        left = max(0.0, self._end - clock.now())
        return min(left, self._within.remaining) if self._within else left

    @property
    def passed(self) -> bool:
        return self.remaining == 0

    def expire(self) -> None:
        """End it now. Any thread may call this."""
        self._end = -math.inf


class Watcher:
    """Hears how a run is going. This one ignores it all."""

    def started(self, deadline: Deadline) -> None:
        """The run's clock has started. Expiring the deadline asks the run to stop."""

    def improved(self, objective: float) -> None:
        """The method holds a solution of this value, as yet unchecked."""


class Context:
    """One run's surroundings.

    To replay, a method lets the clock decide one thing only: whether `next_round` grants another round.
    """

    def __init__(
        self,
        sense: Sense,
        seed: int = 0,
        *,
        time_limit: float | None = None,
        effort: int | None = None,
        memory_limit: int | None = None,
        watcher: Watcher | None = None,
        keeper: BoundKeeper | None = None,
    ) -> None:
        self.deadline = Deadline(math.inf if time_limit is None else time_limit)
        self.rounds = 0
        self.whole = False
        """Whether the optimum is known to be a whole number."""
        self.shared: KeptBound | None = None
        self._sense, self._seed, self._time_limit, self._effort = sense, seed, time_limit, effort
        self._memory_limit, self._watcher, self._keeper = memory_limit, watcher, keeper

    @cached_property
    def rng(self) -> np.random.Generator:
        """The run's only source of chance."""
        return np.random.default_rng(self._seed)

    def next_round(self) -> bool:
        """Whether to do one more round of a few milliseconds, which is then counted. Once false, it stays false."""
        if (self._effort is not None and self.rounds >= self._effort) or self.deadline.passed:
            return False
        self.rounds += 1
        return True

    def check_time(self) -> None:
        """Raise `OutOfTime` past the deadline. For slices of work that has no solution to show until it ends."""
        if self.deadline.passed:
            raise OutOfTime("the time limit passed before there was a solution")

    def report(self, objective: float) -> None:
        """Tell whoever watches of the best value so far."""
        if self._watcher:
            self._watcher.improved(float(objective))

    def require_memory(self, size: float, advice: str) -> None:
        """Refuse at once to go on if `size` bytes cannot be had. `advice` names the method or size to use instead."""
        if size <= (self._memory_limit or DEFAULT_MEMORY):
            return
        needed = f"about {size / 2**30:.3g} GB" if size < 2**60 else "more than any machine's"
        message = f"this method would need {needed} of memory here; {advice}"
        raise MemoryError(message) if self._memory_limit and size <= DEFAULT_MEMORY else Invalid(message)

    def meets(self, objective: float, bound: float) -> bool:
        """Whether a bound proves the objective optimal."""
        return bounds.meets(self._sense, objective, bounds.rounded(self._sense, bound) if self.whole else bound)

    def share_bound(self, compute: Callable[[Deadline], tuple[float, bool]], share: float) -> None:
        """Give a costly bound `share` of the time limit, unless an earlier run on this instance did.

        `compute` returns a valid bound, and whether it is final. The run's result gets it without more ado. It
        depends on the clock and on other runs, so it must not use `rng` or rounds, nor change the search: only
        `proven` may act on it.
        """
        seconds = share * (UNTIMED_BOUND_BASE if self._time_limit is None else self._time_limit)
        kept = (self._keeper.get() if self._keeper else None) or self.shared
        if kept is None or not (kept.final or kept.seconds >= 0.8 * seconds):
            given = min(seconds, self.deadline.remaining)
            if given > 0:
                value, final = compute(Deadline(given, self.deadline))
                best = bounds.tighter(self._sense, float(value), kept and kept.value)
                if best is not None:
                    kept = KeptBound(best, given, bool(final))
                    if self._keeper:
                        self._keeper.put(kept)
        self.shared = kept

    def proven(self, objective: float) -> bool:
        """Whether the shared bound lets the search stop. Never at a fixed effort, whose rounds must all be done."""
        return self._effort is None and self.shared is not None and self.meets(objective, self.shared.value)
