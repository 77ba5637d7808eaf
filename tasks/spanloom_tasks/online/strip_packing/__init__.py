"""Packing arriving rectangles into several strips."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.amounts import all_whole
from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.online.strip_packing.area_split import SplitOptions, area_split
from spanloom_tasks.online.strip_packing.checker import check
from spanloom_tasks.online.strip_packing.exact import exact
from spanloom_tasks.online.strip_packing.model import Instance, Solution
from spanloom_tasks.online.strip_packing.rules import (
    FIRST_FIT,
    NEXT_FIT,
    REVISED_FIRST_FIT,
    BaseOption,
    ShelfOptions,
    auto,
)


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    items = {"width": rng.integers(1, 13, size), "height": rng.integers(1, 21, size)}
    return {"strips": 2, "strip_width": 16, "items": items}


PROBLEM = Problem(
    id="online.strip-packing",
    summary="Pack arriving rectangles into several strips: jobs that need adjacent cores on hosts, or orders cut from "
    "rolls",
    definition="Put every rectangle, unrotated and without overlap, in one of m strips, and minimize the top of the "
    "highest. An item wider than a strip is infeasible. The online rules round each height up to a power of a base r, "
    "and put the item leftmost on a shelf of that height. A new shelf goes on the lowest strip. In their ratios, D is "
    "r + r/(m(r - 1)). The bound is the largest of the tallest item, the area over the strips' total width, and the "
    "heights of the items wider than half a strip over m.",
    source="Ye, Han and Zhang, *On-Line Multiple-Strip Packing*",
    departures=[
        "Table 1 and Theorem 2.7 misprint the ratio of `random-revised-first-fit`, in different ways. The formula here "
        "gives the figures of Table 2.",
        "The paper's box of twice the area can be lower than an item, so `area-split` also makes it twice the tallest.",
        "`area-split` spreads the areas greedily and then by HiGHS, in place of an approximation scheme.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto", auto, "`revised-first-fit` up to 18 strips, and then `first-fit`: whichever has the lower ratio."
        ),
        Method(
            "next-fit",
            NEXT_FIT.fixed,
            "Online, O(n log m). Tries only the newest shelf of the height. The ratio is 2r + D.",
            ShelfOptions,
        ),
        Method(
            "first-fit",
            FIRST_FIT.fixed,
            "Online, O(n log n). Takes the oldest shelf of the height that has room. The ratio is 1.7r + D.",
            ShelfOptions,
        ),
        Method(
            "revised-first-fit",
            REVISED_FIRST_FIT.fixed,
            "As `first-fit`, but an item wider than half a strip gets a shelf to itself, of exactly its height. The "
            "ratio is max(2, 1.5r) + D.",
            ShelfOptions,
        ),
        *(
            Method(
                f"random-{rule.name}",
                rule.randomized,
                f"`{rule.name}` with a uniformly random shift, which lowers D to (1 + m(r - 1))/(m ln r). The ratio "
                "holds for the mean over seeds, not for each run.",
                BaseOption,
                randomized=True,
            )
            for rule in (NEXT_FIT, FIRST_FIT, REVISED_FIRST_FIT)
        ),
        Method(
            "area-split",
            area_split,
            "Offline, with a ratio of 2 + `epsilon`. Spreads the areas evenly over the strips, and packs each by "
            "Steinberg's recursion. If time or size prevents an even enough spread, `ratio` is the one that it did "
            "prove, at most 8/3.",
            SplitOptions,
        ),
        Method("exact", exact, "Offline and optimal, by an integer program in HiGHS. NP-hard."),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000_000, "items"),
    practical_size="10 million items online, 10,000 for `area-split` and about 10 for `exact`.",
    whole=lambda instance: all_whole(instance.items.height),
)
