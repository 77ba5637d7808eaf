"""Cover the required links and relays of an acyclic network with the fewest streams, and then most cheaply."""

from collections.abc import Callable
from typing import Any

import numpy as np

from spanloom_tasks.algorithms.network_simplex import min_cost_flow
from spanloom_tasks.core import Answer, Context, Floats, Ints, Method, NoOptions, OutOfTime, Problem, Scale, Sense
from spanloom_tasks.routing.unicast_streams.checker import check
from spanloom_tasks.routing.unicast_streams.model import Instance, Loads, Prices, Solution
from spanloom_tasks.routing.unicast_streams.network import Network, binary_search, min_flow, path_cover
from spanloom_tasks.routing.unicast_streams.peeling import peel

Run = Callable[[Instance, NoOptions, Context], Answer[Solution]]


def _two_stages(name: str, fewest: Callable[[Network, Context], tuple[int, Ints]]) -> Run:
    """The method that finds the fewest streams in this way, and then their cheapest routing."""

    def run(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
        network = Network(instance)
        streams, flow = fewest(network, context)
        if not network.cost.any():
            return Answer(_solution(network, flow, np.zeros(network.drain + 1), context), streams, solved_by=name)
        fallback = _solution(network, flow, None, context)
        try:
            supply = network.excess(streams)
            flow, prices = min_cost_flow(network.tail, network.head, network.capacity, network.cost, supply, context)
            return Answer(_solution(network, flow, prices, context), streams, solved_by=name)
        except OutOfTime:  # with no bound, the run is not called optimal
            message = "the streams are the fewest, but the time ran out before their cost was minimized"
            return Answer(fallback, solved_by=name, replayable=False, message=message)

    return run


def _solution(network: Network, flow: Ints, prices: Floats | None, context: Context) -> Solution:
    arcs, load = network.instance.arcs, flow + network.lower
    paths, copies = peel(network, load, context)
    used = load[network.own] > 0
    return Solution(
        paths=paths,
        copies=copies,
        cost=float((flow * network.cost).sum()),
        loads=Loads(u=arcs.u[used], v=arcs.v[used], load=load[network.own][used]),
        prices=None if prices is None else Prices(entry=prices[0:-2:2].copy(), exit=prices[1:-2:2].copy()),
    )


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """About `size` arcs between up to 20 layers. Each node has an unlimited arc straight on, and three more."""
    layers = min(20, 2 + int(size**0.5 / 2))
    width = max(2, size // (4 * (layers - 1)))
    count = layers * width
    u = np.repeat(np.arange(count - width), 4)
    ahead = np.where(np.arange(len(u)) % 4, rng.integers(width, size=len(u)), u % width)
    u, v = np.divmod(np.unique(u * count + (u // width + 1) * width + ahead), count)
    lower = rng.integers(1, 4, len(u)) * (rng.random(len(u)) < 0.2)
    upper = (lower + rng.integers(1, 6, len(u))).astype(object)
    upper[v == u + width] = None
    ids = np.arange(count)
    return {
        "arcs": {"u": u, "v": v, "lower": lower, "upper": upper, "cost": rng.integers(1, 100, len(u))},
        "nodes": {"id": ids, "x": ids // width, "y": ids % width, "lower": rng.integers(2, size=count)},
        "sources": ids[:width],
        "destinations": ids[-width:],
    }


PROBLEM = Problem(
    id="routing.unicast-streams",
    summary="Cover the required links and relays of an acyclic network with the fewest streams, then most cheaply",
    definition="A stream is a directed path from a source to a destination. It may pass through others, may be a "
    "single node, and may be repeated. The load of a node or arc is the number of streams that contain it, and must "
    "lie between its `lower` and `upper`. Minimize the number of streams, which is the objective. With that many, "
    "minimize the sum of (load - `lower`) x `cost` over all nodes and arcs. If time ends during this second stage, "
    "the run is `feasible` and says so. Costs count to within 10^-14 of their total magnitude.",
    source='M. I. Andreica, "Algorithmic Techniques for Several Optimization Problems Regarding Distributed Systems '
    'with Tree Topologies", section 5.1',
    departures=[
        "The paper's search limits a new arc into the feed, past which flow can circulate, so that it always finds 0 "
        "streams. `binary-search` limits the return arc itself, and has no direct arc from feed to drain.",
        "`path-cover` takes the cheapest of the largest matchings, where the paper asks only for a cheapest one.",
        "`min-flow` is not in the paper.",
        "All methods use Spanloom's own compiled push-relabel and network simplex. SciPy's flows are limited to 32 "
        "bits and cannot be stopped at a time limit, and a general LP solver is far slower on networks.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", _two_stages("min-flow", min_flow), "`min-flow`."),
        Method(
            "min-flow",
            _two_stages("min-flow", min_flow),
            "Exact: three maximum flows, then one minimum-cost flow unless all costs are 0.",
        ),
        Method(
            "binary-search",
            _two_stages("binary-search", binary_search),
            "Exact: a maximum flow for each step of a bisection on the number of streams, then one minimum-cost flow.",
        ),
        Method(
            "path-cover",
            _two_stages("path-cover", path_cover),
            "Exact, by the cheapest maximum matching. Only where every node is a source and a destination with limits "
            "1 to 1, and arcs have no limits.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(50_000, "arcs", growth=1.6),
    practical_size="50,000 arcs with costs; a million when all costs are 0.",
    example_size=16,
    whole=lambda _: True,
)
