"""The cheapest plan, by an integer program."""

import math

import numpy as np

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.ties import settled_bound
from spanloom_tasks.core import Answer, Context, Deadline, Floats, Invalid, NoOptions
from spanloom_tasks.games.lot_sizing.ghost import Ghost, Plan, ghost, plan_of, run_ghost, solution_of, unit_rates
from spanloom_tasks.games.lot_sizing.model import Instance, Solution

MOST_PERIODS = 400
MOST_PERIODS_FOR_AUTO = 200
_UNTIMED_SECONDS = 60
"""What `auto` gives HiGHS in a run without a time limit."""


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    if len(instance.periods) > MOST_PERIODS_FOR_AUTO:
        return ghost(instance, options, context)
    timed = context.deadline.remaining < math.inf
    return _improve(instance, context, context.deadline if timed else Deadline(_UNTIMED_SECONDS, context.deadline))


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if len(instance.periods) > MOST_PERIODS:
        raise Invalid(f"exact is meant for about 60 periods, and takes at most {MOST_PERIODS}; use ghost")
    return _improve(instance, context, context.deadline)


def _improve(instance: Instance, context: Context, deadline: Deadline) -> Answer[Solution]:
    start = run_ghost(instance, context)
    plan, bound, finished = start.plan, float(instance.joint_demand @ start.prices), True
    if not context.meets(plan.cost, bound):
        plan, proven, finished = _solve(instance, start, deadline)
        bound = max(bound, settled_bound(proven, plan.cost))
    return Answer(solution_of(instance, start.prices, plan), bound, solved_by="exact", replayable=finished)


def _solve(instance: Instance, start: Ghost, deadline: Deadline) -> tuple[Plan, float, bool]:
    """The better plan, a bound, and whether the search ended by itself. A part is a share of one period's demand."""
    periods, count, unit = instance.periods, len(instance.periods), start.plan.cost / 1e4
    wanted, each = np.flatnonzero(instance.joint_demand), np.arange(count)
    demand = instance.joint_demand[wanted]
    costs = np.stack([unit_rates(periods, source)[wanted] for source in range(count)]) * demand
    capacity = np.minimum(periods.capacity, demand.sum())

    model = Model()
    setups = model.variables(count, periods.setup_cost / unit, upper=np.ceil(demand.sum() / capacity), integer=True)
    parts = model.variables(costs.size, costs.ravel() / unit, upper=1).reshape(costs.shape)
    row = np.arange(costs.size).reshape(costs.shape)
    model.rows(len(wanted), (np.arange(len(wanted)), parts, 1), lower=1, upper=1)
    model.rows(row.size, (row, parts, 1), (row, setups[:, None], -1), upper=0)
    model.rows(count, (each[:, None], parts, demand / capacity[:, None]), (each, setups, -1), upper=0)
    solved = model.solve(deadline, np.append(start.plan.orders.setups, start.source[wanted] == each[:, None]))

    plan = start.plan
    if solved.values is not None:
        room = np.rint(solved.values[setups]) * capacity
        found = plan_of(instance, _tidied(solved.values[parts] @ demand, room, demand.sum()))
        plan = found if found.cost < plan.cost else plan
    return plan, solved.bound * unit, solved.finished


def _tidied(quantity: Floats, room: Floats, total: float) -> Floats:
    """Without the solver's rounding errors, the least of which could take a whole setup more."""
    decimals = 8 - math.ceil(math.log10(total))
    rounded = np.round(quantity, decimals)
    quantity = np.where(np.abs(rounded - quantity) <= 1e-11 * total, rounded, quantity).clip(0, room)
    if abs(missing := total - quantity.sum()) > 1e-13 * total:
        quantity[np.argmax(np.where(quantity > 0, room - quantity, -1) if missing > 0 else quantity)] += missing
    return quantity + 0.0
