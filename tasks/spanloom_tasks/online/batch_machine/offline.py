"""The optimum in hindsight, in linear time."""

import numpy as np

from spanloom_tasks.core import Answer, Context, Floats, Ints, NoOptions, kernel
from spanloom_tasks.online.batch_machine.model import Batches, Instance, Jobs, Solution


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    jobs = instance.jobs
    kept, ends, cuts = _solve(jobs)
    counts, previous = [len(kept)], cuts.tolist()
    while counts[-1]:
        counts.append(previous[counts[-1]])
    bounds = np.array(counts[::-1])
    last_rows = kept[bounds[1:] - 1]
    batches = Batches(start=np.maximum(ends[bounds[:-1]], jobs.release[last_rows]), end=ends[bounds[1:]])
    batch_of = np.searchsorted(last_rows, np.arange(len(jobs)))
    return Answer(Solution(batch_of=batch_of, batches=batches, ratio=1.0), float(ends[-1]))


def optimum(jobs: Jobs) -> float:
    return float(_solve(jobs)[1][-1])


def _solve(jobs: Jobs) -> tuple[Ints, Floats, Ints]:
    """The jobs longer than all later ones, since the others ride along for free; and `_best_ends` for them."""
    longest_from = np.maximum.accumulate(jobs.duration[::-1])[::-1]
    kept = np.flatnonzero(np.diff(longest_from, append=-1.0))
    ends, cuts = np.zeros(len(kept) + 1), np.zeros(len(kept) + 1, np.int64)
    _best_ends(jobs.release[kept], jobs.duration[kept], ends, cuts, np.empty_like(cuts))
    return kept, ends, cuts


@kernel
def _best_ends(release: Floats, duration: Floats, ends: Floats, cuts: Ints, queue: Ints) -> None:
    """For each count of first jobs, their best end and how many of them come before the last batch.

    Durations fall, so a batch lasts as long as its first job. Of the cuts that leave the machine free by the release,
    the latest is best. The later cuts form a sliding window, whose best stands at the head of a monotone queue.
    """
    free = head = tail = 0
    for job in range(len(release)):
        while tail > head and ends[queue[tail - 1]] + duration[queue[tail - 1]] >= ends[job] + duration[job]:
            tail -= 1
        queue[tail] = job
        tail += 1
        while free < job and ends[free + 1] <= release[job]:
            free += 1
        while head < tail and queue[head] <= free:
            head += 1
        ends[job + 1], cuts[job + 1] = release[job] + duration[free], free
        if head < tail and ends[queue[head]] + duration[queue[head]] < ends[job + 1]:
            ends[job + 1], cuts[job + 1] = ends[queue[head]] + duration[queue[head]], queue[head]
