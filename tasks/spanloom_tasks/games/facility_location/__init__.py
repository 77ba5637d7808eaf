"""Sites that self-interested agents, who split each site's cost, have little reason to leave."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.games.facility_location import methods
from spanloom_tasks.games.facility_location.checker import check
from spanloom_tasks.games.facility_location.model import Instance, Solution


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    nodes = max(size // 10, 4)
    x, y = rng.integers(0, int(10 * nodes**0.5), (2, nodes))
    return {
        "distance": np.abs(x - x[:, None]) + np.abs(y - y[:, None]),
        "opening_costs": np.full(nodes, int(30 * nodes**0.5)),
        "agents": {"node": rng.integers(0, nodes, size), "weight": rng.integers(1, 6, size)},
    }


PROBLEM = Problem(
    id="games.facility-location",
    summary="Place caches or depots so that selfish users, who split each site's cost, have no reason to move (a Nash "
    "equilibrium)",
    definition="Each agent picks a site. It pays its weight times its distance, and a part of the site's opening cost "
    "in proportion to its weight. The factor of a profile of choices is the largest ratio of old to new cost that an "
    "agent gets by moving alone, and at least 1. With `strong`, any group may move, and its ratio is that of the "
    "member who gains least. Minimize the factor. Factor 1 is an equilibrium, which unequal weights or `strong` can "
    "put out of reach. The guarantees below are for single moves. It is infeasible if an agent has no site that it may "
    "pick.",
    source="Hansen and Telelis, *Improved Bounds for Facility Location Games with Fair Cost Allocation*",
    departures=[
        "Algorithm 2 marks nodes as covered, so a light agent can hide a heavy one on the same node, and the factor "
        "has no bound. `greedy-cover` covers agents.",
        "The paper's definition of a best response has its inequality reversed.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            f"`best-response`. Where `greedy-cover` applies, on up to {methods.MOST_NODES_TO_COVER:,} nodes, it starts "
            f"from that and never returns worse. Then `exact`, if the factor is above 1 and there are at most "
            f"{methods.MOST_PROFILES_FOR_AUTO:,} profiles. With more, and `strong`, it lets groups move while that "
            "lowers the factor.",
        ),
        Method(
            "best-response",
            methods.best_response,
            "Moves each agent in turn to its cheapest site, in O(agents x nodes) a sweep. With equal weights it ends "
            "at factor 1. Otherwise it can cycle; it then returns the best profile that ended a sweep.",
            methods.ResponseOptions,
        ),
        Method(
            "greedy-cover",
            methods.greedy_cover,
            "For a metric and one opening cost. Opens the node of the heaviest uncovered agent until all are covered, "
            "and sends each to the nearest. The factor is below 1.781 with equal weights, and otherwise below 2.258. "
            "O(agents x nodes), after testing the metric in O(nodes^3).",
            methods.CoverOptions,
        ),
        Method("exact", methods.exact, "Tries every profile, for the least factor and then the least social cost."),
        Method(
            "social-optimum",
            methods.social_optimum,
            "The least social cost, whatever its factor, by an integer program in HiGHS. Another answer's social cost "
            "over this one is its price of anarchy.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000, "agents on a tenth as many nodes", 2.0),
    practical_size="10,000 agents on 1,000 nodes; 10 million profiles for `exact`.",
)
