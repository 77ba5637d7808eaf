"""The tolerance as the fewest copies of one job that can be matched beside all the jobs."""

import numpy as np
from scipy import sparse

from spanloom_tasks.algorithms.matching import bipartite_matching
from spanloom_tasks.core import Answer, Context, Infeasible, NoOptions, clock, shown
from spanloom_tasks.graphs._timing import require_time
from spanloom_tasks.graphs.critical_bipartite.model import Assignment, Instance, Solution

IDLE = -1


class Shop:
    """The jobs and the machines, each numbered from 0, with a matching of all jobs. `Infeasible` if there is none."""

    def __init__(self, instance: Instance) -> None:
        self.jobs, self.machines = np.flatnonzero(instance.is_job), np.flatnonzero(~instance.is_job)
        self.spares = instance.spares
        job, machine = instance.suited
        places = np.searchsorted(self.jobs, job), np.searchsorted(self.machines, machine)
        self.suited = sparse.csr_array((np.ones(len(job), bool), places), shape=(len(self.jobs), len(self.machines)))
        self.machine_of = bipartite_matching(len(self.jobs), len(self.machines), *places)
        if len(left := self.jobs[self.machine_of < 0]):
            raise Infeasible(
                f"even with no failure at most {len(self.jobs) - len(left)} of the {len(self.jobs)} jobs get a "
                f"machine; a largest matching leaves out {shown(instance.nodes.id[left[0]])}"
            )

    def solution(self, context: Context, known_tolerance: int = 0) -> Solution:
        """Find a tightest set of jobs. The search ends once it reaches `known_tolerance`."""
        started = clock.now()
        tolerance, crowded = _tightest(self, known_tolerance, context)
        require_time(context, 2 * (clock.now() - started) * (tolerance > 0), "checking the tolerance")
        return Solution(
            assignment=Assignment(job=self.jobs, machine=self.machines[self.machine_of]),
            critical=tolerance == self.spares,
            failure_set=self.machines[np.unique(self.suited[crowded].indices)[: tolerance + 1]],
        )


def augmenting(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    solution = Shop(instance).solution(context)
    return Answer(solution, bound=len(solution.failure_set) - 1, solved_by="augmenting")


def _tightest(shop: Shop, floor: int, context: Context) -> tuple[int, list[int]]:
    """The least surplus of machines over any set of jobs, and such a set.

    A job that has had its turn lies in no tighter set, so it leaves and frees its machine. In a shuffled order the
    idle machines are soon everywhere, and the searches short.
    """
    first, heads = shop.suited.indptr.tolist(), shop.suited.indices
    choices = [heads[first[job] : first[job + 1]].tolist() for job in range(len(shop.jobs))]
    held = [{machine} for machine in shop.machine_of.tolist()]
    owner = [IDLE] * len(shop.machines)
    for job, machine in enumerate(shop.machine_of.tolist()):
        owner[machine] = job
    pickiest = int(np.diff(first).argmin())
    least, crowded = len(choices[pickiest]) - 1, [pickiest]
    for job in np.random.default_rng(0).permutation(len(choices)).tolist():
        if least <= floor:
            break
        context.check_time()
        for machine in [machine for machine in choices[job] if owner[machine] == IDLE][:least]:
            owner[machine] = job
            held[job].add(machine)
        while len(held[job]) <= least:
            context.check_time()
            if stuck := _place_copy(job, choices, owner, held):
                least, crowded = len(held[job]) - 1, stuck
        for machine in held[job]:
            owner[machine] = IDLE
    return least, crowded


def _place_copy(start: int, choices: list[list[int]], owner: list[int], held: list[set[int]]) -> list[int] | None:
    """Give a job one more machine along a shortest alternating path, or return the jobs met in finding none."""
    ousted_by, queue = {start: (IDLE, IDLE)}, [start]
    for job in queue:
        for machine in choices[job]:
            rival = owner[machine]
            if rival == IDLE:
                while job != IDLE:
                    owner[machine] = job
                    held[job].add(machine)
                    taker, machine = ousted_by[job]
                    held[job].discard(machine)
                    job = taker
                return None
            if rival not in ousted_by:
                ousted_by[rival] = job, machine
                queue.append(rival)
    return queue
