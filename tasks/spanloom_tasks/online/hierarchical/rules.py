"""The online rules."""

import math

import numpy as np

from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Answer, Context, FloatMatrix, Floats, Ints, Invalid, NoOptions, Record, field, kernel
from spanloom_tasks.online._shared import slice_length
from spanloom_tasks.online.hierarchical.model import Instance, Parts, Solution, solution_of, whole_parts
from spanloom_tasks.online.hierarchical.offline import lower_bound, numbered_copies
from spanloom_tasks.online.hierarchical.shares import MOST_MACHINES, best_shares

_SLACK_FROM_FIVE = 1.6102839966
"""The root of 2x^3 + 11x^2 - 85x + 100 between 1 and 2."""
_THRESHOLD_RATIOS = {1: 1.0, 2: 2.0, 3: 2.0, 4: 7 / 3, 5: 1 + _SLACK_FROM_FIVE}


class ThresholdOptions(Record):
    slack: float | None = field(
        "How far a load may pass the bound, as a multiple of it. By default 4/3 up to four machines, then 1.6103. No "
        "ratio is claimed for another value.",
        default=None,
        above=0,
    )


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    if instance.splittable:
        return lp_split(instance, options, context)
    if not 5 < instance.machines <= MOST_MACHINES:
        return threshold(instance, ThresholdOptions(), context)
    return lp_round(instance, options, context)


def lp_split(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if not instance.splittable:
        raise Invalid("lp-split needs splittable jobs; use lp-round or threshold")
    shares, ratio = best_shares(instance.machines, context)
    row, machine = np.nonzero(shares)
    offsets = np.searchsorted(row, np.arange(instance.machines + 1))
    counts = np.diff(offsets)[instance.jobs.level - 1]
    context.require_memory(64.0 * counts.sum(), "use fewer jobs, or exact")
    job, piece = numbered_copies(counts)
    entry = offsets[instance.jobs.level - 1][job] + piece
    parts = Parts(job=job, machine=machine[entry], amount=instance.jobs.size[job] * shares[row, machine][entry])
    return Answer(solution_of(instance, parts, ratio), lower_bound(instance, context), solved_by="lp-split")


def lp_round(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    _require_whole(instance, "lp-round")
    jobs, (shares, ratio) = instance.jobs, best_shares(instance.machines, context)
    loads, split_loads = np.zeros((2, instance.machines))
    chosen = np.empty(len(jobs), np.int64)
    for first, end in slices(len(jobs), context, slice_length(instance.machines)):
        _round(jobs.size[first:end], jobs.level[first:end], shares, loads, split_loads, chosen[first:end])
    solution = solution_of(instance, whole_parts(instance, chosen), ratio + 1)
    return Answer(solution, lower_bound(instance, context), solved_by="lp-round")


def threshold(instance: Instance, options: ThresholdOptions, context: Context) -> Answer[Solution]:
    _require_whole(instance, "threshold")
    jobs, bound = instance.jobs, lower_bound(instance, context)
    default = 4 / 3 if instance.machines <= 4 else _SLACK_FROM_FIVE
    slack = options.slack or default
    loads, work = np.zeros((2, instance.machines))
    chosen, so_far = np.empty(len(jobs), np.int64), 0.0
    for first, end in slices(len(jobs), context, slice_length(instance.machines)):
        so_far = _place(jobs.size[first:end], jobs.level[first:end], slack, so_far, work, loads, chosen[first:end])
    ratio = _THRESHOLD_RATIOS.get(instance.machines) if math.isclose(slack, default, rel_tol=TIE) else None
    return Answer(solution_of(instance, whole_parts(instance, chosen), ratio), bound, solved_by="threshold")


def _require_whole(instance: Instance, method: str) -> None:
    if instance.splittable:
        raise Invalid(f"{method} needs whole jobs; use lp-split, or set splittable to false")


@kernel
def _round(size: Floats, level: Ints, shares: FloatMatrix, loads: Floats, split_loads: Floats, chosen: Ints) -> None:
    for job in range(len(size)):
        highest = 0
        for machine in range(level[job]):
            split_loads[machine] += size[job] * shares[level[job] - 1, machine]
            if loads[machine] <= split_loads[machine] * (1 + TIE):
                highest = machine
        chosen[job] = highest
        loads[highest] += size[job]


@kernel
def _place(size: Floats, level: Ints, slack: float, bound: float, work: Floats, loads: Floats, chosen: Ints) -> float:
    """Return the bound on the optimum after these jobs. `work[i]` is the total size confined to machines 0..i."""
    for job in range(len(size)):
        bound = max(bound, size[job])
        for last in range(level[job] - 1, len(work)):
            work[last] += size[job]
            bound = max(bound, work[last] / (last + 1))
        machine = 0
        if level[job] > 2:
            machine = level[job] - 1
            while machine > 2 and loads[machine] + size[job] > (1 + slack) * bound * (1 + TIE):
                machine -= 1
            if machine == 2 and loads[1] <= loads[2] * (1 + TIE):
                machine = 1
        chosen[job] = machine
        loads[machine] += size[job]
    return bound
