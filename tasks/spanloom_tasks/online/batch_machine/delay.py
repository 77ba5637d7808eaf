"""The online rule: hold a batch back until its longest job has waited long enough."""

import math

import numpy as np

from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Answer, Context, Floats, Ints, NoOptions, kernel
from spanloom_tasks.online.batch_machine.model import Batches, Instance, Solution
from spanloom_tasks.online.batch_machine.offline import optimum


def delay(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    jobs, ratio = instance.jobs, _ratio(1.0 if instance.growth is None else instance.growth)
    batch_of, start, end = np.empty(len(jobs), np.int64), np.empty(len(jobs)), np.empty(len(jobs))
    count = _form_batches(jobs.release, jobs.duration, ratio, batch_of, start, end)
    batches = Batches(start=start[:count].copy(), end=end[:count].copy())
    return Answer(Solution(batch_of=batch_of, batches=batches, ratio=ratio), optimum(jobs), solved_by="delay")


def _ratio(growth: float) -> float:
    return 1 + 2 / (math.hypot(growth, 2) + growth) if growth >= 1 else (1 + math.sqrt(4 * growth + 1)) / 2


@kernel
def _form_batches(release: Floats, duration: Floats, ratio: float, batch_of: Ints, start: Floats, end: Floats) -> int:
    """Each arrival joins the waiting batch unless that has started, and then says when it will start."""
    batch, leader, longest, free = -1, 0, 0.0, 0.0
    for job in range(len(release)):
        if batch < 0 or start[batch] < release[job] * (1 - TIE):
            free = end[batch] if batch >= 0 else 0.0
            batch, leader, longest = batch + 1, job, 0.0
        if duration[job] > duration[leader] * (1 + TIE):
            leader = job
        longest = max(longest, duration[job])
        ripe = ratio * release[leader] + (ratio - 1) * duration[leader]
        batch_of[job], start[batch] = batch, max(ripe, max(free, release[job]))
        end[batch] = start[batch] + longest
    return batch + 1
