"""An instance as the methods see it, the loading that follows from an unloading, and the bounds."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from spanloom_tasks.core import Floats, Ints
from spanloom_tasks.scheduling.cross_docking.model import Instance, Loading, Solution, Unloading


class Visits(NamedTuple):
    """An unloading."""

    job: Ints
    dock: Ints
    start: Floats
    finish: Floats


class Terminal:
    """A task is an inbound job, or in an open shop an operation that is not zero. Tasks are sorted by job."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.loading = instance, instance.outbound.duration.astype(float)
        self.operations = None if instance.operations is None else instance.operations.astype(float)
        if self.operations is not None:
            self.work, self.speeds = self.operations.sum(axis=1), np.ones(max(self.operations.shape[1], 1))
            self.task_job, self.task_dock = np.nonzero(self.operations)
            self.task_work = self.operations[self.task_job, self.task_dock]
        else:
            assert instance.inbound is not None
            assert instance.speeds is not None
            self.work, self.speeds = instance.inbound.duration.astype(float), instance.speeds
            self.task_job, self.task_work = np.arange(len(self.work)), self.work
        width = max(len(self.work), 1)
        codes = np.sort(instance.needs.outbound * width + instance.needs.inbound)
        self.needer, self.needed = np.divmod(codes[np.diff(codes, prepend=-1) > 0], width)
        self.need_count = np.bincount(self.needer, minlength=len(self.loading))
        self.needer_count = np.bincount(self.needed, minlength=len(self.work))
        self.share = self.by_inbound(self.loading / np.maximum(self.need_count, 1))
        """Each inbound job's share of the loading that waits for it."""

    @property
    def is_open_shop(self) -> bool:
        return self.operations is not None

    @property
    def has_equal_speeds(self) -> bool:
        return not self.is_open_shop and self.speeds.min() == self.speeds.max()

    def by_inbound(self, of_outbound: Floats) -> Floats:
        """For each inbound job, the sum over the outbound jobs that need it."""
        return np.bincount(self.needed, of_outbound[self.needer], len(self.work)).astype(float)

    def by_outbound(self, of_inbound: Floats) -> Floats:
        """For each outbound job, the sum over its needs."""
        return np.bincount(self.needer, of_inbound[self.needed], len(self.loading)).astype(float)

    def johnson_list(self) -> Ints:
        """The paper's order of the tasks."""
        return self.tasks_of(johnson(self.work / (len(self.speeds) * self.speeds.max()), self.share))

    def tasks_of(self, jobs: Ints) -> Ints:
        return np.argsort(positions(jobs)[self.task_job], kind="stable") if self.is_open_shop else jobs

    def list_for(self, loading_order: Ints) -> Ints:
        """The tasks in the order in which they are first needed, and the longest first among equals."""
        first_needed = np.full(len(self.work), len(self.loading))
        np.minimum.at(first_needed, self.needed, positions(loading_order)[self.needer])
        return np.lexsort((-self.task_work, first_needed[self.task_job]))

    def makespan(self, visits: Visits) -> float:
        return max(float(visits.finish.max(initial=0)), self._loading_end(self._ready(visits)))

    def solution(self, visits: Visits) -> Solution:
        order, start = self._loading(self._ready(visits))
        names = self.instance.inbound_names
        names = getattr(self.instance.inbound, "name", None) if names is None else names
        if names is None and self.is_open_shop:  # so that a chart shows which operations belong together
            names = np.arange(len(self.work)).astype(str).astype(object)
        by_job = np.argsort(visits.job, kind="stable")
        job, dock, begin, finish = Visits._make(column[by_job] for column in visits)
        name = None if names is None else names[job]
        return Solution(
            unloading=Unloading(inbound=job, machine=dock, start=begin, finish=finish, name=name),
            loading_start=start[positions(order)],
            loading=Loading(outbound=order, start=start, finish=start + self.loading[order]),
        )

    def bound(self) -> float:
        """The greatest of three: unloading alone, loading alone, and two machines with the docks pooled as one."""
        pooled = self.work / self.speeds.sum()
        longest = self.work / self.speeds.max()
        unloading, ready = max(pooled.sum(), longest.max(initial=0)), self.by_outbound(pooled)
        np.maximum.at(ready, self.needer, longest[self.needed])
        if self.operations is not None:
            places = self.needer, self.needed
            needs = sparse.csr_array((np.ones(len(self.needer)), places), (len(self.loading), len(self.work)))
            ready = np.maximum(ready, (needs @ self.operations).max(axis=1, initial=0))
            unloading = max(unloading, self.operations.sum(axis=0).max(initial=0))
        order = johnson(pooled, self.share)
        two_machines = np.cumsum(pooled[order]) + np.cumsum(self.share[order[::-1]])[::-1]
        return float(max(unloading, self._loading_end(ready), two_machines.max(initial=0)))

    def _ready(self, visits: Visits) -> Floats:
        done, ready = np.zeros(len(self.work)), np.zeros(len(self.loading))
        np.maximum.at(done, visits.job, visits.finish)
        np.maximum.at(ready, self.needer, done[self.needed])
        return ready

    def _loading(self, ready: Floats) -> tuple[Ints, Floats]:
        """The outbound jobs in order of readiness, which is always best, and their starts."""
        order = np.argsort(ready, kind="stable")
        before = np.append(0, np.cumsum(self.loading[order]))[:-1]
        return order, np.maximum.accumulate(ready[order] - before) + before

    def _loading_end(self, ready: Floats) -> float:
        order = ready.argsort()[::-1]
        return float((ready[order] + self.loading[order].cumsum()).max(initial=0))


def johnson(first: Floats, second: Floats) -> Ints:
    """The best order for two machines in line. Ties go to the lower row."""
    late = first >= second
    return np.lexsort((np.where(late, -second, first), late))


def positions(order: Ints) -> Ints:
    inverse = np.empty_like(order)
    inverse[order] = np.arange(len(order))
    return inverse
