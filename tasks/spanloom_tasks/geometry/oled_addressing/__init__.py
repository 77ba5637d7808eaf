"""The shortest frame for a passive-matrix display that can light two rows at once."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.geometry.oled_addressing.methods import auto, cutting_plane, exact, row_by_row
from spanloom_tasks.geometry.oled_addressing.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Like a photograph: soft patches of light, with grain. It has four columns for each row."""
    height = max(size, 1)
    y, x = np.indices((height, 4 * height)) / height
    waves = sum(
        np.cos(rng.normal(0, 2 * step) * y + rng.normal(0, step) * x + 7 * rng.random()) / step for step in range(1, 9)
    )
    image = 120 + 55 * waves + rng.normal(0, 6, x.shape)
    return {"image": image.clip(0, 255).astype(np.int64), "bandwidth": 4}


PROBLEM = Problem(
    id="geometry.oled-addressing",
    summary="Shorten the frame of a passive-matrix OLED display by lighting two rows at once",
    definition="A subframe switches on one row, or two rows at most `bandwidth` apart, for some time. Within it, each "
    "column is driven for up to that time, which adds as much light to the column's pixel in each of those rows. Every "
    "pixel must get exactly its value. Minimize the sum of the subframe times: a shorter frame needs less current. "
    "With `integral` this is NP-hard, and without it a linear program.",
    source='Karrenbauer, "Matching Techniques Ride to Rescue OLED Displays"',
    departures=[
        "Rounding the times up, as the paper does, may leave no whole drives: try one column of three 1s. Here the "
        "pairs' drives are rounded down and single rows make up the rest, which costs up to 2 for each pair, not 1.",
        "The flow network has two nodes for each row, without the paper's splitting of edges.",
        "The paper gives no rule for choosing cuts. Those of a single row go first, and each minimum cut is split "
        "into its connected parts.",
        "After rounding, each pair in turn is given the time that is best beside its two single rows.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            auto,
            "`cutting-plane`, then `exact` from its frame if there are up to 5,000 drive variables. With many pairs, "
            "it first tries those at most 4 rows apart.",
        ),
        Method("row-by-row", row_by_row, "Each row alone, for its brightest pixel: at most twice the optimum."),
        Method(
            "cutting-plane",
            cutting_plane,
            "A linear program in the subframe times, with cuts from a maximum flow for each column. Exact without "
            "`integral`; with it, at most the program's value, which is the bound, plus 2 for each allowed pair. Cut "
            "short, it returns its best frame and bound.",
        ),
        Method("exact", exact, "Exact, by HiGHS on a time for each subframe and a drive for each pair and column."),
    ],
    check=check,
    sample=sample,
    scale=Scale(120, "rows", growth=None),
    practical_size="`cutting-plane` 120 by 480 pixels at a bandwidth of up to 4, or 30 rows with all pairs; `exact` "
    "with whole times proves about 12 by 20 at such a bandwidth, and with all pairs ends within a few percent.",
    example_size=4,
    whole=lambda instance: instance.integral,
)
