"""The roundings of the LP, and the exact method."""

import math

import numpy as np

from spanloom_tasks.core import Answer, Context, Flags, Floats, NoOptions, OutOfTime, Record, field
from spanloom_tasks.scheduling.joint_replenishment.model import Instance, Solution
from spanloom_tasks.scheduling.joint_replenishment.program import BYTES_A_COEFFICIENT, Program, coefficient_count
from spanloom_tasks.scheduling.joint_replenishment.ranges import Plan, Ranges, cheapest

TOLERANCE = 1e-7
"""How far the LP may fall short of a piece's true end."""
ATTEMPTS = 20
MOST_COEFFICIENTS = 500_000
"""`auto` leaves out a larger model."""
UNTIMED_WORK = 1_000_000
"""Without a time limit, `auto` ends the MILP when its nodes times its coefficients come to this."""


class Spacing(Record):
    spacing: float = field("The distance between the grid's points.", default=1, above=0, maximum=1)


class Attempts(Record):
    attempts: int = field("How often to run `random-gaps`.", default=ATTEMPTS, minimum=1)


def on_grid(values: Floats, spacing: float) -> Flags:
    """Lay the values end to end, as pieces closed on the right. Which hold a multiple of the spacing?"""
    return np.diff(np.floor((np.cumsum(values) + TOLERANCE) / max(spacing, 2 * TOLERANCE)), prepend=0) > 0


def at_random_gaps(values: Floats, rng: np.random.Generator) -> Flags:
    """The same for points whose gaps follow the triangular law on [0, 1]."""
    ends, points = np.cumsum(values), np.zeros(1)
    while points[-1] <= values.sum():
        points = np.append(points, points[-1] + np.cumsum(rng.triangular(0, 0.5, 1, len(values) + 1)))
    return np.diff(np.searchsorted(points[1:], ends, side="right"), prepend=0) > 0


def grid(instance: Instance, options: Spacing, context: Context) -> Answer[Solution]:
    ranges, values, bound = _relaxed(instance, context)
    return Answer(ranges.solution(ranges.plan(on_grid(values, options.spacing))), bound)


def two_grids(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    ranges, values, bound = _relaxed(instance, context)
    return Answer(ranges.solution(cheapest(*(ranges.plan(on_grid(values, gap)) for gap in (1, 1 / 3)))), bound)


def random_gaps(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    ranges, values, bound = _relaxed(instance, context)
    return Answer(ranges.solution(ranges.plan(at_random_gaps(values, context.rng))), bound)


def rounding(instance: Instance, options: Attempts, context: Context) -> Answer[Solution]:
    ranges, values, bound = _relaxed(instance, context)
    return Answer(ranges.solution(_rounded(ranges, values, bound, options.attempts, context)), bound)


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    ranges = Ranges(instance)
    plan, bound = ranges.without_relaxation()
    if context.meets(plan.cost, bound) or coefficient_count(ranges) > MOST_COEFFICIENTS:
        return Answer(ranges.solution(plan), bound)
    return _improved(ranges, plan, bound, 1 + UNTIMED_WORK // coefficient_count(ranges), context)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    ranges = Ranges(instance)
    plan, bound = ranges.without_relaxation()
    if context.meets(plan.cost, bound):
        return Answer(ranges.solution(plan), bound)
    return _improved(ranges, plan, bound, None, context)


def _program(ranges: Ranges, context: Context) -> Program:
    context.require_memory(BYTES_A_COEFFICIENT * coefficient_count(ranges), "use auto, which can do without the LP")
    return Program(ranges)


def _relaxed(instance: Instance, context: Context) -> tuple[Ranges, Floats, float]:
    ranges = Ranges(instance)
    values, bound = _program(ranges, context).relax(context.deadline) if len(ranges) else (np.empty(0), 0.0)
    if values is None:
        raise OutOfTime("the time limit passed before the LP was solved; allow more time, or use auto")
    return ranges, values, bound


def _rounded(ranges: Ranges, values: Floats, bound: float, attempts: int, context: Context) -> Plan:
    best = ranges.plan(on_grid(values, 1))
    for _ in range(attempts):
        if context.meets(best.cost, bound) or not context.next_round():
            break
        best = cheapest(best, ranges.plan(at_random_gaps(values, context.rng)))
    return best


def _improved(
    ranges: Ranges, plan: Plan, bound: float, untimed_nodes: int | None, context: Context
) -> Answer[Solution]:
    """The LP, its rounding and then the MILP, each only while a gap is left."""
    if not context.next_round():
        return Answer(ranges.solution(plan), bound)
    program = _program(ranges, context)
    values, relaxed = program.relax(context.deadline)
    bound = max(bound, relaxed)
    if values is None:
        return Answer(ranges.solution(plan), bound, replayable=False, message="the LP was not solved in time")
    plan = cheapest(_rounded(ranges, values, bound, ATTEMPTS, context), plan)
    if context.meets(plan.cost, bound) or not context.next_round():
        return Answer(ranges.solution(plan), bound, solved_by="rounding")
    context.report(plan.cost)
    most_nodes = untimed_nodes if context.deadline.remaining == math.inf else None
    found, solved, nodes = program.branch(plan, context.deadline, most_nodes)
    plan = cheapest(plan, found)
    replayable = most_nodes is not None or (solved.finished and nodes < (untimed_nodes or math.inf))
    return Answer(ranges.solution(plan), max(bound, solved.bound), solved_by="exact", replayable=replayable)
