"""The linear program that says how to divide a job of each level."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.core import Context, FloatMatrix, Invalid, OutOfTime

MOST_MACHINES = 300


class Shares(NamedTuple):
    by_level: FloatMatrix
    """Row g - 1 holds each machine's share of a job of level g."""
    ratio: float


_solved: dict[int, Shares] = {}


def best_shares(machines: int, context: Context) -> Shares:
    """The shares with the least ratio. A process solves for them once for each number of machines."""
    if machines > MOST_MACHINES:
        raise Invalid(
            f"the linear program takes at most {MOST_MACHINES} machines; use exact, or threshold for whole jobs"
        )
    if machines not in _solved:
        _solved[machines] = _solve(machines, context)
    return _solved[machines]


def _solve(machines: int, context: Context) -> Shares:
    """The variables are how far a machine's share drops from each level to the next, and to 0 after the last.

    Shares then never rise with the level, which the paper needs m^2/2 rows to say. A machine's worst load is the sum
    of its drops times their levels. What all drop after a level is the share of the machine that the next level adds.
    """
    row, machine = np.tril_indices(machines)
    model = Model(solver="ipm", presolve="off")
    drops, ratio = model.variables(len(row)), model.variables(1, cost=1)
    added = machine > 0
    totals = np.arange(machines) == machines - 1
    model.rows(machines, (row, drops, 1), (machine[added] - 1, drops[added], -1), lower=totals, upper=totals)
    model.rows(machines, (machine, drops, row + 1), (np.arange(machines), ratio, -1), upper=0)
    solved = model.solve(context.deadline)
    if solved.values is None or not solved.finished:
        raise OutOfTime("the time limit passed before the linear program was solved")
    table = np.zeros((machines, machines))
    table[row, machine] = solved.values[drops].clip(0)
    shares = np.tril(np.cumsum(table[::-1], axis=0)[::-1])
    return Shares(shares / shares.sum(axis=1, keepdims=True), max(1.0, solved.objective))
