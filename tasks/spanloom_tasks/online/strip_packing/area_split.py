"""The offline approximation: even out the areas over the strips, then pack each."""

import numpy as np

from spanloom_tasks.core import Answer, Context, Deadline, Floats, Record, field
from spanloom_tasks.online._makespan import MOST_COEFFICIENTS, Jobs, greedy, improve, reaches
from spanloom_tasks.online.strip_packing.model import Instance, Placements, Solution, lower_bound
from spanloom_tasks.online.strip_packing.steinberg import pack


class SplitOptions(Record):
    epsilon: float = field("How far above 2 the ratio may be.", default=0.5, above=0)


def area_split(instance: Instance, options: SplitOptions, context: Context) -> Answer[Solution]:
    bound, count, strips = lower_bound(instance), len(instance.items), max(instance.usable_strips, 1)
    jobs, allowed = Jobs(instance.areas, np.full(count, strips), np.zeros(count)), 1 + options.epsilon / 2
    split, finished = greedy(jobs, context), True
    least = max(_least_total(jobs.size, strips), split.makespan / (4 / 3 - 1 / (3 * strips)))
    if not reaches(split, allowed * least) and jobs.coefficients <= MOST_COEFFICIENTS:
        split, least, finished = improve(
            jobs, split, least, Deadline(0.8 * context.deadline.remaining, context.deadline), gap=1 - 1 / allowed
        )
    bound, ratio, message = max(bound, least), 2 + options.epsilon, None
    if not reaches(split, allowed * bound):
        ratio = 2 * split.makespan / bound
        message = f"the areas could not be spread as evenly as epsilon asks, so the ratio is {ratio:.6g}"

    groups = np.split(np.argsort(split.machine, kind="stable"), np.cumsum(np.bincount(split.machine))[:-1])
    x, y = pack(np.stack([instance.items.width, instance.items.height]), groups, instance.strip_width, context)
    solution = Solution(placements=Placements(strip=split.machine, x=x, y=y), ratio=ratio)
    return Answer(solution, bound, replayable=finished, message=message)


def _least_total(areas: Floats, strips: int) -> float:
    """A bound on the fullest strip: the mean, or else that some strip has k + 1 of the k m + 1 largest items."""
    running = np.append(0, np.cumsum(np.sort(areas)[::-1]))
    counts = np.arange(1, len(areas) + 1, strips)
    crowded = running[counts] - running[counts - np.arange(1, len(counts) + 1)]
    return float(crowded.max(initial=running[-1] / strips))
