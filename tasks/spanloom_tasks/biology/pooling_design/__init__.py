"""Error-correcting pooled tests from the subspaces of a unitary space."""

import itertools
from typing import Any

import numpy as np

from spanloom_tasks.biology.pooling_design.checker import check
from spanloom_tasks.biology.pooling_design.formulas import Space, counted
from spanloom_tasks.biology.pooling_design.model import Instance, Solution
from spanloom_tasks.biology.pooling_design.subspaces import memberships
from spanloom_tasks.core import Answer, Context, Invalid, Method, NoOptions, Problem, Scale, Sense

AUTO_MEMBERSHIPS = 1_000_000
MOST_MEMBERSHIPS = 10_000_000


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    if Space.of(instance).membership_count <= AUTO_MEMBERSHIPS:
        return construct(instance, options, context)
    message = (
        f"only counted, since it has over {AUTO_MEMBERSHIPS:,} memberships; construct lists up to {MOST_MEMBERSHIPS:,}"
    )
    return Answer(counted(instance), solved_by="formula", message=message)


def formula(instance: Instance, _: NoOptions, __: Context) -> Answer[Solution]:
    return Answer(counted(instance))


def construct(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    space = Space.of(instance)
    if space.membership_count > MOST_MEMBERSHIPS:
        raise Invalid(f"this design has over {MOST_MEMBERSHIPS:,} memberships, too many to list; use formula")
    context.require_memory(space.membership_count * (100 + 20 * space.pool_dimension), "use formula")
    return Answer(counted(instance, memberships(space, context)), solved_by="construct")


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """The design of isotropic points and lines with the most memberships up to `size`, or the smallest."""
    spaces = [Space(q, length, 0, 1, 2) for q, length in itertools.product((2, 3, 4, 5, 7, 8, 9), range(4, 12))]
    fitting = [space for space in spaces if space.membership_count <= size]
    space = max(fitting, key=lambda space: space.membership_count, default=spaces[0])
    return {
        "field_order": space.q,
        "dimension": space.dimension,
        "rank": 0,
        "base_dimension": 0,
        "pool_dimension": 1,
        "item_dimension": 2,
        "positives": int(rng.integers(1, space.q + 1)),
    }


PROBLEM = Problem(
    id="biology.pooling-design",
    summary="Design pooled group tests that find the few positive samples in a library despite wrong results",
    definition="Take the vectors of length `dimension` over the field with q^2 elements, and the form "
    "sum(x_i y_i^q). A subspace's rank is that of its Gram matrix. Items and pools are the subspaces of the given "
    "`rank` and of their own dimensions, and an item goes into each pool that it contains. It needs "
    "2 `item_dimension` <= `dimension` + `rank`, and either `rank` <= `base_dimension` < `pool_dimension` < "
    "`item_dimension` or, with no base, 1 <= `rank` <= `pool_dimension` < `item_dimension`. The objective is "
    "`private_pools`, and 0 means no guarantee. It is the true minimum for up to q^2 + 1 positives with a base, and "
    "without one for up to q^(2 `rank`) or if pools are one dimension below items; otherwise it is a lower bound. "
    "Small designs often have more pools than items, so compare the two counts. The checker counts the design anew, "
    "and searches the memberships for an item with fewer private pools: fully in a small design, else by sampling.",
    source='Gao, Li, Yu, Gao and Wu, "DNA Library Screening, Pooling Design and Unitary Spaces"',
    departures=[
        "Theorem 1 and its corollaries promise one private pool too many, and P private pools correct (P - 1) div 2 "
        "errors, not P - 1.",
        "Formula (1) starts its upper product at 1, and gives 405 subspaces where there are 45. It must start at "
        "n + r - 2m + 1.",
        "Theorem 4 fails when pools have the dimension of their rank. The second construction's promise here is an "
        "item's pools, less `positives` times the most that two items share.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.VALUE,
    methods=[
        Method("auto", auto, "`construct` up to a million memberships, otherwise `formula`."),
        Method("formula", formula, "The counts alone, in exact integers."),
        Method("construct", construct, "Also lists the memberships, growing echelon bases row by row: near linear."),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "memberships"),
    practical_size="`construct` a few million memberships, and at most 10 million; `formula` numbers of 50,000 digits.",
    example_size=135,
)
