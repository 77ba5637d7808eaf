"""Buffer times in a branching timetable, so that any one delay disturbs few events."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.scheduling.robust_timetable import methods
from spanloom_tasks.scheduling.robust_timetable.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Lines that fork now and then: each event follows one of the few before it."""
    later = np.arange(1, size)
    earlier = np.maximum(later - rng.geometric(0.6, size - 1), 0)
    return {
        "nodes": {"id": np.arange(size), "weight": rng.integers(1, 200, size)},
        "arcs": {"u": earlier, "v": later, "duration": rng.integers(1, 30, size - 1)},
        "delay": 5,
        "max_affected": min(size // 4 + 1, 100),
    }


PROBLEM = Problem(
    id="scheduling.robust-timetable",
    summary="Place buffer time in a branching railway timetable so that any one delay disturbs only a few events",
    definition="Give each event a time, the root 0. An arc's slack is the time between its ends less its duration, and "
    "may not be negative. A delay on an arc affects each event at or below its head until the slacks on the way, the "
    "arc's own included, add up to `delay`. No arc may affect more than `max_affected` events. Minimize the sum of "
    "weight times time. Some optimum gives each arc a slack of 0 or `delay`.",
    source='D\'Angelo, Di Stefano, Navarra and Pinotti, "Recoverable Robust Timetables on Trees"',
    departures=[
        "With `max_affected` 0 every arc gets slack. The paper's BUILD puts none on the root's arcs, which is "
        "infeasible then.",
        "Allowances are clipped to the sizes of subtrees, which saves a factor of `max_affected` in time.",
        "The paper's NP-hardness needs paths written in compressed form. A tree given event by event is solved in "
        "polynomial time.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "`tree-dp`. Where that is large, it first solves for a lower `max_affected`, and that timetable stands if "
            "time or memory runs out.",
        ),
        Method("tree-dp", methods.tree_dp, "Exact, by a knapsack over the tree: O(n min(n, `max_affected`))."),
        Method("exact", methods.tree_dp, "`tree-dp`."),
        Method("pad-all", methods.pad_all, "Slack on every arc. O(n), and optimal if `max_affected` is 0."),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "events"),
    practical_size="A million events with `max_affected` 100, and 30,000 with any.",
)
