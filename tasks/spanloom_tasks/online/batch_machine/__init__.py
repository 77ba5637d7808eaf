"""When to start a machine that takes any number of jobs at once."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.online.batch_machine.delay import delay
from spanloom_tasks.online.batch_machine.model import Instance, Solution, check
from spanloom_tasks.online.batch_machine.offline import exact


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    return {"jobs": {"release": rng.integers(0, 12, size).cumsum(), "duration": rng.integers(1, 30, size)}}


PROBLEM = Problem(
    id="online.batch-machine",
    summary="Decide when to start an oven, kiln or burn-in chamber that takes any number of jobs, as more keep "
    "arriving",
    definition="One machine runs one batch at a time, without interruption. A batch has any size, starts no earlier "
    "than its jobs' releases and lasts as long as its longest job. Minimize the end of the last batch. The bound is "
    "the optimum in hindsight.",
    source="Liu, Xu, Chu and Wang, *Optimal Semi-online Algorithm for Scheduling on a Batch Processing Machine*",
    departures=[
        "The abstract misprints the ratio; the one in the paper's body is used.",
        "The paper does not say which of several longest jobs leads, which changes the result. Here the earliest does.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", delay, "`delay`."),
        Method(
            "delay",
            delay,
            "Online, O(n). The longest waiting job leads, and is ripe from R release + (R - 1) duration. All waiting "
            "jobs start once the machine is free and the leader is ripe, even after the last row. For a `growth` g, "
            "the ratio R is 1 + (sqrt(g^2 + 4) - g)/2 if g >= 1 and (1 + sqrt(4g + 1))/2 if not; without one it is "
            "1.618. No deterministic rule does better. The wait grows with the release, so count time from the "
            "opening of the shift, not from a calendar's epoch.",
        ),
        Method("exact", exact, "Offline and optimal, by dynamic programming over consecutive rows: O(n)."),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000_000, "jobs"),
    practical_size="10 million jobs.",
)
