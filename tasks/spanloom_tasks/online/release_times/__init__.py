"""Booking identical machines for jobs whose earliest starts come in any order."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.amounts import all_whole
from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.online.release_times.model import Instance, Solution, check
from spanloom_tasks.online.release_times.offline import exact
from spanloom_tasks.online.release_times.rules import auto, list_rule, two_machine


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    return {
        "machines": 3,
        "jobs": {"release": rng.integers(0, 3 * size + 1, size), "duration": rng.integers(1, 20, size)},
    }


PROBLEM = Problem(
    id="online.release-times",
    summary="Confirm a machine and a time slot for each booking or reservation as it is made",
    definition="Each job runs unbroken on one of several identical machines, not before its release. Its slot is fixed "
    "when its row is read, and may lie before slots given earlier. Minimize the last end. Both online rules first look "
    "for an idle gap before a booked job, and take the one that begins first among those that fit (on a tie, the "
    "lowest machine). The bound shares out the work released from each time on; with equal durations it is the "
    "optimum.",
    source="Ding and Zhang, *A Note on Online Scheduling for Jobs with Arbitrary Release Times*",
    departures=[
        "The paper's text says that list scheduling starts each job as early as it can, but its rule prefers a gap "
        "even to an empty machine. The rule is followed.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", auto, "`two-machine` on two machines if the durations differ, and otherwise `list`."),
        Method(
            "list",
            list_rule,
            "Online, O(n log n). Without a gap, takes the machine that ends first. The ratio is 3 - 1/m on m machines, "
            "or 3/2 if all durations are equal.",
        ),
        Method(
            "two-machine",
            two_machine,
            "Online, O(n log n), for two machines, with the best possible ratio of 2. It piles work on the busier "
            "machine on purpose, to keep the other free, so `list` often does better on easy inputs.",
        ),
        Method(
            "exact", exact, "Offline and optimal, by an integer program in HiGHS. NP-hard unless durations are equal."
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "jobs"),
    practical_size="A million jobs online; about 40 for `exact`.",
    whole=lambda instance: all_whole(instance.jobs.release, instance.jobs.duration),
)
