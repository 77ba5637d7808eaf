"""The cheapest antenna sectors that carry a message to every node."""

from spanloom_tasks.algorithms.amounts import all_whole
from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.wireless.directional_broadcast import methods
from spanloom_tasks.wireless.directional_broadcast.model import Instance, Solution, check
from spanloom_tasks.wireless.directional_broadcast.sample import sample

PROBLEM = Problem(
    id="wireless.directional-broadcast",
    summary="Choose which fixed antenna beams to switch on so that a message reaches every node on the least power",
    definition="A node that has the message can pass it to all the nodes that one of its sectors covers, for that "
    "sector's power. Starting from `source`, get it to every node, and minimize the total power of the sectors used. "
    "It is infeasible if some node stays out of reach with all sectors on.",
    source='Z. Li and D. Li, "Minimum Energy Broadcast Routing in Ad Hoc and Sensor Networks with '
    'Directional Antennas"',
    departures=[
        "The paper's densities divide by zero where nothing new is reached, and its loops never end on an infeasible "
        "network. Here such candidates are skipped, and feasibility is tested first.",
        "`path-density` marks as reached what the chosen path covers; line 6 of Algorithm 1 names another path.",
        "The paper's proof of its ratio takes each chosen path to cost at most the optimum, which can fail. The ratio "
        "holds because some density is always that low, and so it holds for `local-density` too.",
        "Sectors that end up feeding no node are switched off. The bound and `exact` are not in the paper.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            f"`exact` up to {methods.AUTO_EXACT_NODES} nodes. Beyond that the best heuristic, improved by replacing "
            "one sector at a time. Large networks go without that and without `path-density`.",
        ),
        Method(
            "path-density",
            methods.path_density,
            "Keeps adding the shortest path to a sector that costs least per node newly reached (the paper's SPT-MPD). "
            "At most n - 1 times the optimum. Up to n runs of Dijkstra's algorithm.",
        ),
        Method(
            "local-density",
            methods.local_density,
            "Keeps adding the single sector that costs least per node newly reached (MLPD). At most n - 1 times the "
            "optimum. In practice near linear in the rows of `coverage`.",
        ),
        Method(
            "shortest-path-tree",
            methods.shortest_path_tree,
            "Reaches each node by its cheapest path. At most n - 1 times the optimum. One run of Dijkstra's algorithm.",
        ),
        Method(
            "exact",
            methods.exact,
            f"Exact: over the sets of reached nodes up to {methods.SUBSET_NODES} nodes, in O(2^n q) for q sectors, and "
            "by an integer model with cutting planes beyond.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000, "nodes"),
    practical_size="`local-density` and `shortest-path-tree` 10,000 nodes with 8 sectors each; `path-density` 1,000; "
    "`exact` 50 to 100.",
    whole=lambda instance: all_whole(instance.sectors.power),
)
