"""The order in which to build a tree so that its relays cost the least to hire."""

from spanloom_tasks.construction.relay_hire import methods
from spanloom_tasks.construction.relay_hire.model import Instance, Solution, check, sample, whole
from spanloom_tasks.core import Method, Problem, Scale, Sense

PROBLEM = Problem(
    id="construction.relay-hire",
    summary="Order the build of a tree network so that its relay equipment costs the least to hire",
    definition="One crew builds every edge of a tree, in any order. A node needs a relay from the start of its second "
    "edge to the end of all work. Minimize the hire: the sum, over the edges, of `duration` times the `rate` of all "
    "relays needed while the edge is built.",
    source='A. Israeli and Y. Perl, "On scheduling the construction of a treelike communication network"',
    departures=[
        "The paper has unit durations and rates, and algorithms for three classes of paths of stars only. `search`, "
        "`exact` and the bounds are not in it.",
        "The paper states that algorithms 1 and 2 are optimal and conjectures it of algorithm 3. Each misses the "
        "optimum on [some paths of stars](../construction-relay-hire.md), so each ends `optimal` only where it meets a "
        "bound, and `auto` uses none of them.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "`search` until it meets its bound, in turns with `exact` on trees of up to 120 inner nodes.",
            randomized=True,
        ),
        Method(
            "search",
            methods.search,
            "Anytime local search over the order of hire, with a lower bound. O(n log n) a move.",
            randomized=True,
        ),
        Method(
            "exact",
            methods.exact,
            "Branch and bound on the order of hire, keeping one way to each set of built edges. Exponential time; "
            "when time or 0.5 GB runs out it gives the best schedule of `search` and a bound.",
            randomized=True,
        ),
        Method(
            "unit-stars", methods.UNIT, "Algorithm 1, for unit data and adjacent centres. O(n log n), with a bound."
        ),
        Method(
            "even-stars",
            methods.EVEN,
            "Algorithm 2, for unit data and chains of even length. O(n log n), with a bound.",
        ),
        Method(
            "odd-stars",
            methods.ODD,
            "Algorithm 3, for unit data and chains of 3, 5, 7... edges. At most quadratic in the number of stars, "
            "with a bound.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000, "edges", growth=None),
    practical_size="The paper's algorithms 10^6 edges; `search` 10^4 edges and more; `exact` 25 to 50 edges.",
    example_size=12,
    whole=whole,
)
