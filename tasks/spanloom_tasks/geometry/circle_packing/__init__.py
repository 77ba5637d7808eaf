"""The smallest round container for given circles or spheres."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Answer, Context, Method, NoOptions, Problem, Scale, Sense
from spanloom_tasks.geometry.circle_packing.exact import MOST_ITEMS, exact
from spanloom_tasks.geometry.circle_packing.hopping import HoppingOptions, basin_hopping
from spanloom_tasks.geometry.circle_packing.model import Instance, Solution, check
from spanloom_tasks.geometry.circle_packing.paving import PavingOptions, landscape_paving


def auto(instance: Instance, options: HoppingOptions, context: Context) -> Answer[Solution]:
    if len(instance.items) <= MOST_ITEMS:
        return exact(instance, NoOptions(), context)
    return basin_hopping(instance, options, context)


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A cable of wires in four gauges."""
    return {"items": {"radius": rng.choice([1.0, 1.5, 2.0, 3.0], max(size, 1))}}


PROBLEM = Problem(
    id="geometry.circle-packing",
    summary="Pack circles or spheres into the smallest round container: size a cable sheath, pipe bundle or drum",
    definition="Place circles, or spheres, without overlap in the smallest circle or sphere about the origin. They "
    "may touch. The checker allows overlaps of 1e-9 of the container's radius; the searches leave none. The problem is "
    "NP-hard. The bound is the largest of the optimum for the three biggest items, the radius of equal area or volume, "
    "and Rankin's bound on the few biggest. Beyond a handful of items it is weak, so the gap overstates the loss. "
    "[Circle packing](../circle-packing.md) compares the results with the paper's.",
    source='Liu, Yao, Zheng, Geng and Zhou, "An Effective Hybrid Algorithm for the Circles and Spheres Packing '
    'Problems"',
    departures=[
        "The paper accepts an energy below 1e-8, which lets overlaps of 1e-4 through, and any layout at all in small "
        "units. Here the largest radius is scaled to 1, and the centres are stretched until nothing overlaps.",
        "The paper gives no bin width, Boltzmann constant or bisection. Both constants are 1 in units where the "
        "largest radius is 50, and the bisection is repeated with twice the moves while that helps.",
        "Refused moves are counted, or the paper's loop might never end, and the temperature stands inside the "
        "exponential.",
        "`basin-hopping`, `exact` and the bound are not in the paper.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", auto, "`exact` up to 3 items, otherwise `basin-hopping`.", HoppingOptions, randomized=True),
        Method(
            "basin-hopping",
            basin_hopping,
            "No guarantee. Squeezes soft items by L-BFGS, hops between minima by swaps, moves to vacancies and "
            "shakes, and hardens the promising layouts.",
            HoppingOptions,
            randomized=True,
        ),
        Method(
            "landscape-paving",
            landscape_paving,
            "No guarantee. The paper's search: bisects on the radius, moving the most squeezed item and descending "
            "the gradient, with a penalty on energies seen before.",
            PavingOptions,
            randomized=True,
        ),
        Method("exact", exact, "Exact for up to 3 items, by Descartes' circle theorem."),
    ],
    check=check,
    sample=sample,
    scale=Scale(3000, "items", growth=None),
    practical_size="About 50 items to near the best known, and a few thousand to a fair packing; at most 20,000.",
)
