"""Join new sites to a standing network, one link each, for the least diameter."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Answer, Context, Method, NoOptions, Problem, Scale, Sense
from spanloom_tasks.design._delay import SOURCE, links, sample_network
from spanloom_tasks.design.extension.centers import Network, best_center, bound_through_core
from spanloom_tasks.design.extension.heights import best_heights, memory_needed
from spanloom_tasks.design.extension.model import Instance, Solution, check

AUTO_MEMORY = 2**29
"""`auto` stays with `center-scan` where `exact` would need more bytes than this."""


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    network = Network(instance)
    return _extend(network, context, exactly=network.has_cycles and memory_needed(network) <= AUTO_MEMORY)


def center_scan(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _extend(Network(instance), context, exactly=False)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _extend(Network(instance), context, exactly=True)


def _extend(network: Network, context: Context, exactly: bool) -> Answer[Solution]:
    if exactly and network.has_cycles:
        context.require_memory(memory_needed(network), "use center-scan")
    method = "exact" if exactly else "center-scan"
    if network.core.all():
        return Answer(Solution(added=links(network.edges, np.empty(0, np.int64))), proven=True, solved_by=method)
    plan = best_center(network, context)
    bound, proven = plan.bound, False
    if network.has_cycles:
        plan = plan._replace(bound=bound_through_core(network, context))
        if exactly:
            plan = best_heights(network, plan, context)
        bound = min(bound, plan.bound)
        # The plan's diameter may leave out paths within the core, but those are the same in every extension.
        proven = context.meets(plan.diameter, bound)
    return Answer(Solution(added=links(network.edges, plan.rows)), bound, proven, method)


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """`size` sites, of which the tenth nearest to the middle have all links between them built."""
    network = sample_network(size + 3, rng)
    nodes, edges = network["nodes"], network["edges"]
    remoteness = np.hypot(nodes["x"] - nodes["x"].mean(), nodes["y"] - nodes["y"].mean())
    core = remoteness <= np.sort(remoteness)[size // 10 + 2]  # a disc's part of a Delaunay triangulation is connected
    edges["built"] = core[edges["u"]] & core[edges["v"]]
    return network


PROBLEM = Problem(
    id="design.extension",
    summary="Join new sites to a standing backbone, one link each, with the least worst delay",
    definition="The `built` edges are the core, which must be connected and may have cycles. Add exactly one edge for "
    "each node outside the core, so that all nodes are connected. Minimize the diameter: the largest distance between "
    "two nodes. With no core, this is the spanning tree of least diameter. It is infeasible if all the edges together "
    "do not connect the nodes.",
    source=f"{SOURCE}, section 3",
    departures=[
        "The paper claims polynomial time for every core. With cycles the problem is NP-hard: join each literal of a "
        "formula to all others but its negation, and offer each clause a link to its literals; with all lengths 1, "
        "diameter 3 can be had just if the formula is satisfiable. So `center-scan` is exact only on a core that is a "
        "tree, and `exact` is not in the paper.",
        "The paper's search from a centre off the core may enter the core at two nodes, which takes one edge too many. "
        "`center-scan` tries each way in alone.",
        "Centres inside an edge are found as in `design.delay-steiner`.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", auto, "`exact` if the core has cycles and its tables fit in 512 MB, else `center-scan`."),
        Method(
            "center-scan",
            center_scan,
            "The shortest paths from the best centre. Exact if the core is a tree or absent; otherwise within twice "
            "the optimum, with a bound. Usually a few shortest-path searches for each way into the core.",
        ),
        Method(
            "exact",
            exact,
            "Exact: the better of `center-scan` and the best choice of how deep a tree may hang on each core node, by "
            "bisection with a search over clauses. Exponential at worst; gives its best plan and bound when time ends.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(2000, "nodes", growth=1.2),
    practical_size="`center-scan` 100,000 nodes on a map; `exact` a core of 200 with 2,000 new nodes. Measuring the "
    "diameter cannot be cut short, and takes quadratic time on a core that is one large ring.",
    example_size=12,
    whole=lambda instance: instance.edges.whole(),
)
