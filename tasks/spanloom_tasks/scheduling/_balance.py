"""A local search that evens out the machines' loads by exchanging sets of jobs between two of them."""

import numpy as np

from spanloom_tasks.core import Context, Ints
from spanloom_tasks.scheduling._rounds import another_round
from spanloom_tasks.scheduling._subsets import fullest_subset

FEWEST_DRAWN, MOST_DRAWN = 12, 32


def loads(duration: Ints, machine: Ints, machine_count: int) -> Ints:
    """Jobs on machine -1 do not count."""
    return np.bincount(machine + 1, duration, machine_count + 1)[1:].astype(np.int64)


class Balance:
    """`surplus` is each machine's load less its target. A job may go to any machine from its `home` on."""

    def __init__(self, duration: Ints, machine: Ints, target: Ints, home: Ints | None = None) -> None:
        self.machine = machine.copy()
        self.surplus = loads(duration, machine, len(target)) - target
        self._duration, self._home = duration, np.zeros_like(machine) if home is None else home
        order = np.argsort(machine, kind="stable")
        self._jobs = np.split(order, np.searchsorted(machine[order], np.arange(len(target))))[1:]

    def lower(self, context: Context, rng: np.random.Generator) -> bool:
        """Work towards no load above its target. False if the rounds ran out before the search settled."""
        return self._search(1, context, rng)

    def lift(self, context: Context, rng: np.random.Generator) -> bool:
        """As `lower`, towards no load below its target."""
        return self._search(-1, context, rng)

    def _search(self, sign: int, context: Context, rng: np.random.Generator) -> bool:
        count, stalled = len(self.surplus), 0
        enough = min(MOST_DRAWN + 6 * (count == 2), int(self._duration.max(initial=0)).bit_length() + 8)
        patience = min(len(self.machine), 10) * min(count - 1, 100) * 2
        while stalled < patience and (excess := sign * self.surplus).max() > 0:
            if not another_round(context, len(self.machine)):
                return False
            worst = int(excess.argmax())
            one = int(rng.integers(count)) if stalled % 3 == 2 else worst  # evening out others can make room
            other = (one + int(rng.integers(1, count))) % count if stalled else int(excess.argmin())
            drawn = min(FEWEST_DRAWN + 2 * stalled, max(enough, FEWEST_DRAWN))
            evened = one != other and self._exchange(one, other, drawn, rng)
            stalled = 0 if evened and worst in (one, other) else stalled + 1
        return True

    def _exchange(self, one: int, other: int, drawn: int, rng: np.random.Generator) -> bool:
        """Among some jobs of the two machines, move the set that evens them best, if it helps."""
        high, low = (one, other) if self.surplus[one] > self.surplus[other] else (other, one)
        both = np.concatenate([self._jobs[high], self._jobs[low]])
        jobs = both[self._home[both] <= min(high, low)]
        jobs = rng.choice(jobs, drawn, replace=False) if len(jobs) > drawn else jobs
        shift = np.where(self.machine[jobs] == high, self._duration[jobs], -self._duration[jobs])
        difference = int(self.surplus[high] - self.surplus[low])
        limits = difference // 2, -((difference + 1) // 2)
        moved = fullest_subset(shift, limits[0])
        if shift[moved].sum() < limits[0] and -shift[shift > 0].sum() <= limits[1]:
            beyond = fullest_subset(-shift, limits[1])
            moved = min(moved, beyond, key=lambda places: abs(difference - 2 * shift[places].sum()))
        amount = int(shift[moved].sum())
        if not 0 < amount < difference:
            return False
        self.machine[jobs[moved]] = high + low - self.machine[jobs[moved]]
        self.surplus[high] -= amount
        self.surplus[low] += amount
        self._jobs[high], self._jobs[low] = both[self.machine[both] == high], both[self.machine[both] == low]
        return True
