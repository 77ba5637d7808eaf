"""Batching jobs in an oven of unlimited size so that the tardy ones weigh least."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Answer, Context, Method, NoOptions, Problem, Scale, Sense
from spanloom_tasks.scheduling._best import AUTO_WORK, Allowance, Best, refusing
from spanloom_tasks.scheduling._jobs import Accuracy
from spanloom_tasks.scheduling.tardy_batch.batching import Batching
from spanloom_tasks.scheduling.tardy_batch.chains import TIMES_A_LENGTH
from spanloom_tasks.scheduling.tardy_batch.model import Instance, Solution, check

BEAM_WIDTH = 100
AUTO_EPSILON = 0.1
RESOLUTIONS = 100, 400
FINEST_RESOLUTION = 800


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    batching, best = _start(instance, context)
    if len(batching) > RESOLUTIONS[-1]:
        with best.trying():
            batching.on_grid(best, Allowance(context), FINEST_RESOLUTION)
    for epsilon in 0, AUTO_EPSILON:
        if best.value > (1 + epsilon) * best.bound:
            with best.trying():
                batching.search(best, Allowance(context, 2 * AUTO_WORK), epsilon)
    return best.answer(batching.solution(best.choice))


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    batching, best = _start(instance, context)
    with best.trying():
        batching.search(best, Allowance(context))
    return best.answer(batching.solution(best.choice))


def fptas(instance: Instance, options: Accuracy, context: Context) -> Answer[Solution]:
    batching, best = _start(instance, context)
    with refusing("raise epsilon or use auto"):
        batching.search(best, Allowance(context), options.epsilon)
    return best.answer(batching.solution(best.choice))


def _start(instance: Instance, context: Context) -> tuple[Batching, Best]:
    batching = Batching(instance.jobs)
    best = batching.one_batch()
    with best.trying():
        for resolution in RESOLUTIONS:
            batching.on_grid(best, Allowance(context), resolution)
        batching.search(best, Allowance(context, 2 * AUTO_WORK), width=BEAM_WIDTH)
    return batching, best


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    duration = np.rint(10 * 30 ** rng.random(size)).astype(np.int64)
    jobs = {
        "duration": duration,
        "due": duration + rng.integers(0, duration),
        "weight": rng.integers(1, 101, size),
        "name": [f"lot {number + 1}" for number in range(size)],
    }
    return {"jobs": jobs}


PROBLEM = Problem(
    id="scheduling.tardy-batch",
    summary="Batch jobs in an oven or kiln of unlimited size so that the orders that miss their due dates matter least",
    definition="Split all jobs into batches of any size, which run back to back from time 0. A batch lasts as long as "
    "its longest job, and all its jobs end together. Minimize the total weight of the jobs that end strictly after "
    "their due time.",
    source='Ren, Zhang, Zhang and Sun, "Approximation Algorithm for Minimizing the Weighted Number of Tardy Jobs on a '
    'Batch Machine"',
    departures=[
        "The paper prints the trimming factor upside down, which voids its ratio. Here it is 1 + epsilon / (2n).",
        "The paper deletes the jobs due at time 0. Here they count as tardy unless their duration is 0.",
        "States whose open batches have one length but different due times are compared too, and a state is dropped "
        "once it cannot beat a first, narrow search. The guarantees are unchanged.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            auto,
            "Chooses the batches' lengths on ever finer grids, which also gives a bound. Then the dynamic program "
            f"with {BEAM_WIDTH} states a step, `exact` with a limit on its work, and past that `fptas` at epsilon 0.1.",
        ),
        Method(
            "exact",
            exact,
            "A dynamic program in order of due time, in which a job is given up, joins the open batch or opens one: "
            "O(n^3 min(total weight, total duration)) at worst.",
        ),
        Method(
            "fptas",
            fptas,
            "`exact` with the tardy weights compared on a geometric grid. Within 1 + epsilon of the optimum: "
            "O(n^4 log(total weight) / epsilon).",
            Accuracy,
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(200, "jobs", growth=3),
    practical_size="`exact`: 200 jobs with weights up to 100. `fptas`: 100 jobs with any weights at epsilon 0.1. "
    f"`auto`: any number of jobs. Its finest grid is exact for up to {FINEST_RESOLUTION} distinct durations and due "
    f"times up to {TIMES_A_LENGTH * FINEST_RESOLUTION:,}.",
    whole=lambda _: True,
)
