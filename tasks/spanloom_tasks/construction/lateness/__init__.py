"""The order in which to build a network so that no pair of nodes misses its due date by much."""

from spanloom_tasks.construction.lateness import methods
from spanloom_tasks.construction.lateness.model import Instance, Solution, check, sample, whole
from spanloom_tasks.core import Method, Problem, Scale, Sense

PROBLEM = Problem(
    id="construction.lateness",
    summary="Restore links so that no pair of places misses its deadline by much",
    definition="One crew builds edges one at a time, anywhere, each taking its `length`. A pair is joined once a path "
    "of finished or `built` edges links its ends; a node paired with itself is joined at time 0. Minimize the largest "
    "lateness: the time at which a pair is joined, less its `due`. It is negative if every pair is early.",
    source='I. Averbakh, "Minimizing the total weighted pairwise connection time in network construction problems", '
    "section 4",
    departures=[
        "`few-pairs` tries only the order of due dates, which is best on any forest, and skips the forests that cannot "
        "beat the best so far.",
        "`search`, `exact` and the bounds are not in the paper. [How they work](../construction-lateness.md).",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "`search`, in turns with `exact` where at most 500 edges remain once built ones are contracted.",
            randomized=True,
        ),
        Method(
            "search",
            methods.search,
            "Anytime annealing by path exchanges from the minimum spanning tree, with a lower bound. O(n) a move.",
            randomized=True,
        ),
        Method(
            "exact",
            methods.exact,
            "Branch and cut, exact to 1e-9 of the plan's length. Exponential time; when that runs out, the best "
            "plan and a bound.",
            randomized=True,
        ),
        Method(
            "few-pairs",
            methods.few_pairs,
            "Exact: the paper's enumeration of the O(n^(2r - 2)) forests for r pairs. Refuses more than about 10^10.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000, "edges", growth=None),
    practical_size="`search` 10^4 edges; `exact` 30 to 100 nodes; `few-pairs` 2 pairs on 300 nodes, or 3 on 30.",
    example_size=16,
    whole=whole,
)
