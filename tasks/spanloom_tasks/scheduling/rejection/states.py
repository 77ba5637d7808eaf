"""The dynamic program over the machines' ends, and the integer program."""

import numpy as np

from spanloom_tasks.core import Context, Flags, Ints
from spanloom_tasks.scheduling._assignment import MARGIN, Assignment, unit_for
from spanloom_tasks.scheduling._best import Allowance, Best
from spanloom_tasks.scheduling._knapsack import Knapsack
from spanloom_tasks.scheduling._selection import Machines, OneMachine
from spanloom_tasks.scheduling._states import cells
from spanloom_tasks.scheduling.rejection.backlog import Backlog

PRUNING_INTERVAL = 16
"""On one machine a step is so cheap that testing the bound at each would take most of the time."""


class Search:
    """Looks for a schedule that ends by `latest`, and drops the states that cannot."""

    def __init__(self, backlog: Backlog, latest: int, allowance: Allowance) -> None:
        self._backlog, self._latest, self._allowance = backlog, latest, allowance
        self._knapsack = Knapsack(backlog.worth, backlog.duration)
        self._work_after = backlog.duration.sum() - backlog.duration.cumsum()

    def shortest(self, growth: float = 0) -> Ints | None:
        """The best such schedule, if there is one. With a `growth`, each job may lose that share of the makespan."""
        if self._backlog.machine_count == 1:
            return self._on_one_machine(growth)
        front = Machines(self._backlog, self._allowance)
        for job in range(len(self._backlog)):
            front.place(job, self._latest)
            front.keep(self._promising(job, front.states[:-1].mean(axis=0), front.states[-1]))
            if not len(front):
                return None
            front.prune([*cells(front.states[:-1], growth), front.states[-1]])
        return front.choice(int(front.states[-2].argmin()))

    def _on_one_machine(self, growth: float) -> Ints | None:
        backlog, front, offered = self._backlog, OneMachine(self._allowance), 0
        columns = backlog.duration.tolist(), backlog.earliest.tolist(), backlog.worth.tolist()
        for job, (duration, earliest, penalty) in enumerate(zip(*columns, strict=True)):
            front.advance(duration, earliest, self._latest, penalty)
            offered += penalty
            front.keep(slice(front.worth.searchsorted(offered - backlog.budget), None))
            if job % PRUNING_INTERVAL == 0:
                front.keep(self._promising(job, front.ends, offered - front.worth))
            if not len(front):
                return None
            if growth:
                self._allowance.spend(4 * len(front))
                front.keep(np.diff(cells(front.ends, growth), append=-1) != 0)  # a cell's last state has spent least
        return front.choice(0)

    def _promising(self, job: int, mean_end: Ints, spent: Ints) -> Flags:
        self._allowance.spend(2 * len(self._backlog) + 4 * len(spent))
        left = self._backlog.budget - spent
        work = self._work_after[job] - self._knapsack.most(job + 1, left)
        in_time: Flags = mean_end + work / self._backlog.machine_count <= self._latest * (1 + 1e-12)
        return in_time & (spent <= self._backlog.budget)


def solve_model(backlog: Backlog, best: Best, context: Context, brief: bool) -> None:
    count, machines = len(backlog), backlog.machine_count
    Assignment.admit(count, machines, brief)
    unit, penalty_unit = unit_for(best.value), unit_for(backlog.budget)
    allowed = (np.arange(count)[:, None] >= np.arange(machines)) & (backlog.earliest <= best.value)[:, None]
    model = Assignment(allowed, brief)
    makespan = model.variables(1, cost=1, lower=best.bound / unit, upper=best.value / unit + MARGIN)
    machine_rows = np.arange(machines)
    if backlog.release.any():
        last = (machine_rows, backlog.add_ends(model, np.full(count, best.value), unit)[-1], np.ones(1))
    else:
        last = (machine_rows, model.placed, backlog.duration[:, None] / unit)
    model.rows(machines, last, (machine_rows, makespan, -1), upper=0)
    penalty = np.minimum(backlog.worth / penalty_unit, backlog.budget / penalty_unit + 1)
    model.rows(1, (0, model.placed, penalty[:, None]), lower=penalty.sum() - backlog.budget / penalty_unit - MARGIN)
    machine, bound = model.run(best, context)
    if machine is not None and backlog.worth[machine < 0].sum() <= backlog.budget:
        best.offer(machine)
    best.tighten(np.ceil(bound * unit))
