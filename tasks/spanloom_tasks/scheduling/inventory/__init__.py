"""One production line whose finished goods wait for their due times in a small store."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.scheduling.inventory import methods
from spanloom_tasks.scheduling.inventory.model import Instance, Solution, check
from spanloom_tasks.scheduling.inventory.subsets import MOST_JOBS


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    jobs: dict[str, Any] = {"duration": rng.integers(1, 20, size), "due": rng.integers(10, 12 * size + 20, size)}
    if size <= 1000:
        jobs["name"] = [f"order {number + 1}" for number in range(size)]
    return {"jobs": jobs, "capacity": 25}


PROBLEM = Problem(
    id="scheduling.inventory",
    summary="Sequence one production line for the fewest late orders when finished goods wait in a small store",
    definition="Run the jobs on one machine, which may idle. A job that ends before its due time takes up its size in "
    "the store from its end until just before that time, and the store never holds more than its capacity. Minimize "
    "the number of jobs that end after their due time, and then the makespan. The objective is that number times H "
    "plus the makespan, where H is the largest due time plus the total duration plus 1.",
    source='Fan, Chen and Tang, "Bicriteria Scheduling on Single-Machine with Inventory Operations"',
    departures=[
        "The paper's first algorithm can overflow the store or start before time 0. `pivot` then gives the answer of "
        "`due-order`, with no ratio: even finding a schedule with no tardy job is NP-hard.",
        "The paper claims that due order is optimal for unit sizes. With capacity 1, durations 1, 2, 3 and due times "
        "5, 7, 8 it ends at 8, and the optimum at 7. So `due-order` claims nothing, and takes any sizes.",
        "The paper's algorithms assume that no job need be tardy. `exact` and the search of `auto` are not from it.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "Starts from the best of due order, Moore and Hodgson's order, and due order with tardy jobs put off. "
            f"Moves one job at a time until that stops helping, then runs `exact` on up to {MOST_JOBS} jobs. Beyond "
            "that, dynamic programs over the count of jobs on time give another start, and a bound that allows for "
            "the store, unless it holds very many jobs at once.",
            randomized=True,
        ),
        Method("exact", methods.exact, "A dynamic program over the set of jobs done and the tardy count: O(2^n n^2)."),
        Method(
            "due-order",
            methods.due_order,
            "By due time and then longer first, each job ending as soon as the store allows. No guarantee: O(n log n).",
        ),
        Method(
            "pivot",
            methods.pivot,
            "Due order, timed around one job that ends at its due time, or `due-order` if that is infeasible. "
            "Otherwise, for sizes equal to durations that total P, within P / (P - capacity) of the optimum: "
            "O(n log n).",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "jobs", growth=None),
    practical_size=f"`exact`: {MOST_JOBS} jobs. `due-order`, `pivot` and `auto`: a million, though a move of the "
    "search takes O(n log n), so it gains little beyond some thousands.",
    whole=lambda _: True,
)
