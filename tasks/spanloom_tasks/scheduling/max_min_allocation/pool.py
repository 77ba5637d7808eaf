"""Jobs for machines in falling order of level, with the bound and the greedy rules."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spanloom_tasks.algorithms.pacing import paced
from spanloom_tasks.core import Context, Ints, Sense
from spanloom_tasks.scheduling._balance import Balance, loads
from spanloom_tasks.scheduling._best import Best


@dataclass(frozen=True)
class Pool:
    """A job fits its `home` machine and all later ones. A choice gives each job's machine, or -1 if it is unused."""

    duration: Ints
    home: Ints
    machine_count: int

    def least_load(self, machine: Ints) -> int:
        return int(loads(self.duration, machine, self.machine_count).min())

    def supply(self) -> Ints:
        """The total that the machines up to each one can draw on."""
        return loads(self.duration, self.home, self.machine_count).cumsum()

    def bound(self) -> int:
        return int((self.supply() // np.arange(1, self.machine_count + 1)).min())

    def slack(self, target: int) -> Ints:
        """How far the machines up to each one may overshoot the target in all, if every machine is to reach it."""
        return np.minimum.accumulate((self.supply() - target * np.arange(1, self.machine_count + 1))[::-1])[::-1]

    def kinds(self) -> tuple[Ints, Ints]:
        """The positive durations, falling, and how many jobs of each the machines up to each one can draw on."""
        sizes, kind = np.unique(-self.duration, return_inverse=True)
        counts = np.zeros((len(sizes), self.machine_count), np.int64)
        np.add.at(counts, (kind, self.home), 1)
        return -sizes[sizes < 0], counts[sizes < 0].cumsum(axis=1)

    def deal(self, sizes: Ints, machines: Ints) -> Ints:
        """Give each of these machines a job of that duration, the earlier machines those of earlier homes."""
        jobs, wanted = np.lexsort((self.home, self.duration)), np.lexsort((machines, sizes))
        sizes, machine = sizes[wanted], np.full(len(jobs), -1)
        places = self.duration[jobs].searchsorted(sizes) + np.arange(len(sizes)) - sizes.searchsorted(sizes)
        machine[jobs[places]] = machines[wanted]
        return machine

    def greedy(self, context: Context) -> Ints:
        """Fill each machine to half the bound, longest job first. All jobs must be shorter than the bound."""
        jobs = np.argsort(-self.duration, kind="stable")
        duration, by_home = self.duration[jobs].tolist(), np.argsort(self.home[jobs], kind="stable")
        firsts = self.home[jobs[by_home]].searchsorted(np.arange(self.machine_count + 1)).tolist()
        bound, arrivals = self.bound(), by_home.tolist()

        def placings() -> Iterator[tuple[int, int]]:
            waiting: list[int] = []
            for number in range(self.machine_count):
                for place in arrivals[firsts[number] : firsts[number + 1]]:
                    heapq.heappush(waiting, place)
                load = 0
                while 2 * load < bound:
                    load += duration[place := heapq.heappop(waiting)]
                    yield place, number

        machine = np.full(len(jobs), -1)
        for place, number in paced(placings(), context):
            machine[jobs[place]] = number
        return machine

    def completed(self, machine: Ints, context: Context | None) -> Ints:
        """Give each unused job to the least loaded machine that it fits: the least flexible first, then the longest."""
        count, jobs = self.machine_count, np.flatnonzero(machine < 0)
        jobs = jobs[np.lexsort((-self.duration[jobs], -self.home[jobs]))]
        load, opened, chosen = loads(self.duration, machine, count).tolist(), count, []
        poorest: list[int] = []
        unused = zip(self.duration[jobs].tolist(), self.home[jobs].tolist(), strict=True)
        for duration, home in paced(unused, context) if context else unused:
            while opened > home:
                opened -= 1
                heapq.heappush(poorest, load[opened] * count + opened)
            chosen.append(heapq.heapreplace(poorest, poorest[0] + duration * count) % count)
        machine = machine.copy()
        machine[jobs] = chosen
        return machine

    def listed(self, context: Context) -> Best:
        """All jobs as `completed` places them. The bound is rounded down to the durations' common divisor."""
        bound = self.bound() - self.bound() % max(1, int(np.gcd.reduce(self.duration)))
        return Best(Sense.MAXIMIZE, self.least_load, self.completed(np.full(len(self.home), -1), context), bound)

    def improve(self, best: Best, context: Context, rng: np.random.Generator) -> bool:
        """Exchange jobs with the poorest machine. False if the rounds ran out before the search settled."""
        balance = Balance(self.duration, best.choice, np.full(self.machine_count, best.bound), self.home)
        settled = balance.lift(context, rng)
        best.offer(balance.machine)
        return settled
