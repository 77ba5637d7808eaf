"""The transitive closure of a union of affine relations on integer tuples."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.graphs.affine_closure.checker import check
from spanloom_tasks.graphs.affine_closure.methods import auto, commuting_powers, enumerate_pairs, isl
from spanloom_tasks.graphs.affine_closure.model import Instance, Solution


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A stencil's dependences in a nest of up to four loops. Beyond 15 clauses, the steps get longer."""
    count = max(size, 1)
    loops = "ijkl"[: min(max(count.bit_length(), 2), 4)]
    reach = int(count ** (1 / len(loops))) + 1
    picks = 1 + rng.choice(reach ** len(loops) - 1, count, replace=False)
    clauses = []
    for vector in np.transpose(np.unravel_index(picks, [reach] * len(loops))):
        moved = [f"{loop} + {step}" if step else loop for loop, step in zip(loops, vector, strict=True)]
        limits = " and ".join(f"0 <= {loop} and {end} < n" for loop, end in zip(loops, moved, strict=True))
        clauses.append(f"[n] -> {{ [{', '.join(loops)}] -> [{', '.join(moved)}] : {limits} }}")
    return {"clauses": clauses, "parameters": {"name": ["n"], "value": [5]}}


PROBLEM = Problem(
    id="graphs.affine-closure",
    summary="Find which loop iterations depend on which, for all bounds: the transitive closure of affine relations",
    definition="The clauses are affine relations on integer tuples of one length, with symbolic parameters, in the "
    "notation of isl. Return a relation that holds every pair joined by one or more steps, and say whether it is "
    "proved to hold no other; the true closure is not computable in general. The objective is its pair count at the "
    "given values. There is none if symbols have no values, or if the pairs are infinitely many or too many for isl to "
    "count in a few seconds. The checker proves that no pair is missing, and tests a claim of exactness by graph "
    "search, at the given values and at small ones, wherever the steps are few. This problem needs islpy: "
    "`pip install islpy`.",
    source='Beletska, Barthou, Bielecki and Cohen, "Computing the Transitive Closure of a Union of Affine Integer '
    'Tuple Relations"',
    departures=[
        "Theorem 1's condition for exact powers is sufficient but not necessary: it fails at dead ends. An induction "
        "on the number of steps, which is both, replaces it.",
        "The examples' formulas allow zero steps, which adds false pairs (x, x).",
        "Inexact powers can still give the exact closure. That is proved where no sum of the clauses' vectors is zero.",
        "Clauses that scale a coordinate are not served by `commuting-powers`: k doublings multiply by 2^k, which is "
        "not affine. They go to `isl` or `enumerate`.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.VALUE,
    methods=[
        Method(
            "auto",
            auto,
            "The first of the three below that applies, ends in its share of the time and is exact. Failing that, the "
            "intersection of their supersets.",
        ),
        Method(
            "commuting-powers",
            commuting_powers,
            "For clauses that each move by one constant vector: joins the domain to the range by all sums of the "
            "vectors. Symbolic, always a superset, and tested for exactness. Exponential at worst.",
        ),
        Method(
            "isl",
            isl,
            "isl's own closure and test of exactness, for any clauses. Symbolic, and always a superset. If one more "
            "step would lead out of it, it is widened to the domain times the range.",
        ),
        Method(
            "enumerate", enumerate_pairs, "Exact at the given values, by graph search, if the steps are finitely many."
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(10, "clauses", growth=2.0),
    practical_size="About 10 clauses in 4 dimensions symbolically; `enumerate` about a million pairs.",
    example_size=2,
)
