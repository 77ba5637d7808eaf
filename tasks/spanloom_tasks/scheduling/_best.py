"""The best choice found so far with its bound, and the limits on work that improves them."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from spanloom_tasks.core import Answer, Context, Ints, Invalid, OutOfTime, Record, Sense

SolutionT = TypeVar("SolutionT", bound=Record)

WORK_SECONDS = 1e-8
"""A cautious time for one unit of work, which is one state passing through a compiled loop."""

AUTO_WORK = 4e8
"""What `auto` spends on a dynamic program before it turns to another method."""


class Overgrown(Exception):
    """A method has outgrown its memory or its share of work."""


class Allowance:
    """The work that a dynamic program may do. It is counted, not timed, so it runs out alike on every machine."""

    def __init__(self, context: Context, work: float = math.inf) -> None:
        self._context, self._left = context, work

    def spend(self, work: float, memory: float = 0) -> None:
        """Ask before a step that cannot be interrupted. Raises `Overgrown`, or `OutOfTime` if it would end too late."""
        self._left -= work
        if self._left < 0:
            raise Overgrown
        try:
            self._context.require_memory(memory, "")
        except (Invalid, MemoryError):
            raise Overgrown from None
        self._context.check_time()
        if work * WORK_SECONDS > self._context.deadline.remaining + 0.2:
            raise OutOfTime("the time limit would pass before there was a solution")


@contextmanager
def refusing(advice: str) -> Iterator[None]:
    """For a method with a guarantee, which has no answer until it ends."""
    try:
        yield
    except Overgrown:
        raise Invalid(f"this method has too many states here; {advice}") from None
    except OutOfTime as error:
        raise OutOfTime(f"{error}; {advice}") from None


def fixed_chance() -> np.random.Generator:
    """For the search that gives a deterministic method its first solution: the same whatever the run's seed."""
    return np.random.default_rng(0)


class Best:
    """A choice is an array from which the problem builds its solution, and which `evaluate` gives a whole value."""

    def __init__(self, sense: Sense, evaluate: Callable[[Ints], int], choice: Ints, bound: int) -> None:
        self._sign = 1 if sense is Sense.MINIMIZE else -1
        self._evaluate = evaluate
        self.choice, self.value, self.bound = choice.copy(), evaluate(choice), bound
        self.replayable, self._overgrown = True, False

    @property
    def proven(self) -> bool:
        return self._sign * self.value <= self._sign * self.bound

    def offer(self, choice: Ints | None) -> None:
        if choice is not None and self._sign * (value := self._evaluate(choice)) < self._sign * self.value:
            self.choice, self.value = choice.copy(), value

    def tighten(self, bound: float) -> None:
        """Take a bound, rounded away from the optimum so that its own rounding errors do no harm."""
        if self._sign * bound > self._sign * self.bound:
            self.bound = math.floor(bound) if self._sign > 0 else math.ceil(bound)

    def bisect(self, reach: Callable[[int], Ints | None]) -> None:
        """Prove the optimum, given a test that finds a choice as good as a target or shows that there is none.

        Every other target lies next to the best value, which is often the optimum already.
        """
        halve = False
        while not self.proven:
            target = self.value - self._sign * ((abs(self.value - self.bound) + 1) // 2 if halve else 1)
            choice, halve = reach(target), not halve
            if choice is None:
                self.bound = target + self._sign
            self.offer(choice)

    @contextmanager
    def trying(self) -> Iterator[None]:
        """For work that may be given up, leaving the best choice so far."""
        try:
            yield
        except Overgrown:
            self._overgrown = True
        except OutOfTime:
            self.replayable = False

    def answer(self, solution: SolutionT) -> Answer[SolutionT]:
        message = "a full search had too many states here" if self._overgrown and not self.proven else None
        return Answer(solution, self.bound, replayable=self.replayable, message=message)
