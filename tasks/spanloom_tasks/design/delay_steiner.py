"""The multicast tree with the least worst delay from a source to a destination."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.shortest_paths import shortest_paths
from spanloom_tasks.core import (
    Answer,
    Context,
    Flags,
    Infeasible,
    Ints,
    Invalid,
    Method,
    NodeRefs,
    NoOptions,
    Problem,
    Record,
    Role,
    Scale,
    Sense,
    field,
    kernel,
    require,
    shown,
)
from spanloom_tasks.design._center_scan import Routes, scan, tree_from_node
from spanloom_tasks.design._delay import SOURCE, Edges, Links, links, require_true_copies, sample_network


class Instance(Record):
    edges: Edges = field("The links to choose from. Parallel ones are allowed; loops are ignored.", role=Role.EDGES)
    nodes: Places = field("The sites.", default=(), role=Role.NODES, partial=True)
    sources: NodeRefs | None = field("The senders; all nodes if absent.", default=None, role=Role.TERMINALS)
    destinations: NodeRefs | None = field("The receivers; all nodes if absent.", default=None, role=Role.TERMINALS)

    def validate(self) -> None:
        if not len(self.nodes):
            raise Invalid("the network has no nodes")
        for name, listed in ("sources", self.sources), ("destinations", self.destinations):
            if listed is not None and not len(listed):
                raise Invalid(f"{name} is empty; name at least one node, or leave it out to mean all nodes")

    def marked(self, listed: Ints | None) -> Flags:
        """Which nodes a list of terminals stands for."""
        count = len(self.nodes)
        return np.ones(count, bool) if listed is None else np.bincount(listed, minlength=count) > 0


class Solution(Record):
    tree: Links = field("The edges of the tree.", role=Role.LINKS)


def check(instance: Instance, solution: Solution) -> float:
    """In a tree, the source farthest from any node is an end of the longest path between two sources."""
    tree = solution.tree
    require_true_copies(tree, instance.edges)
    graph, length = adjacency(len(instance.nodes), tree.u, tree.v, False), instance.edges.length[tree.edge]
    sources = np.flatnonzero(instance.marked(instance.sources))
    destinations = instance.marked(instance.destinations)
    distance = shortest_paths(graph, length, sources[0])[0]
    reached = distance < np.inf
    require(reached[sources].all() and reached[destinations].all(), "the tree does not join all terminals")
    require(reached[tree.u].all() and len(tree) == reached.sum() - 1, "the edges do not form one tree")
    delay = 0.0
    for _ in range(2):
        distance = shortest_paths(graph, length, sources[distance[sources].argmax()])[0]
        delay = max(delay, distance[destinations].max())
    return delay


def center_scan(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    edges = instance.edges
    terminals = instance.marked(instance.sources), instance.marked(instance.destinations)
    routes, start = Routes.along(edges, len(instance.nodes)), int(terminals[0].argmax())
    tree = tree_from_node(routes, start, terminals)
    if tree.delay == np.inf:
        lost = tree.farthest[int(routes.distances_from(start)[tree.farthest].argmax())]
        raise Infeasible(f"no path joins nodes {shown(instance.nodes.id[start])} and {shown(instance.nodes.id[lost])}")
    tree, bound = scan(routes, np.flatnonzero(edges.u != edges.v), terminals, tree.farthest, tree, context)
    needed = _needed(edges.u[tree.rows], edges.v[tree.rows], terminals[0] | terminals[1])
    return Answer(Solution(tree=links(edges, tree.rows[needed])), bound, solved_by="center-scan")


@kernel
def _needed(u: Ints, v: Ints, terminal: Flags) -> Flags:
    """The edges of a tree that remain once leaves that are no terminal have been cut, again and again."""
    needed = np.ones(len(u), np.bool_)
    degree = np.zeros(len(terminal), np.int64)
    row_sum = np.zeros(len(terminal), np.int64)  # at a leaf, the row of its one edge
    for row in range(len(u)):
        for node in u[row], v[row]:
            degree[node] += 1
            row_sum[node] += row
    for node in range(len(terminal)):
        while degree[node] == 1 and not terminal[node]:
            row = row_sum[node]
            needed[row], degree[node] = False, 0
            node = u[row] + v[row] - node
            degree[node] -= 1
            row_sum[node] -= row
    return needed


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """About `size` edges, and up to 100 terminals of which a third send."""
    node_count = size // 3 + 3
    terminals = rng.choice(node_count, min(100, node_count // 2 + 2), replace=False)
    sources, destinations = np.split(terminals, [len(terminals) // 3])
    return sample_network(node_count, rng) | {"sources": sources, "destinations": destinations}


PROBLEM = Problem(
    id="design.delay-steiner",
    summary="Find one multicast tree with the least worst delay from any sender to any receiver",
    definition="Choose a tree that holds all `sources` and `destinations`, which may overlap. Minimize the largest "
    "distance in the tree from a source to a destination. With neither list given, this is the spanning tree of least "
    "diameter. It is infeasible if the terminals are not connected.",
    source=f"{SOURCE}, section 2",
    departures=[
        "Inside an edge, the paper tries the points where one terminal's two routes are equally long. Those are local "
        "maxima, and miss the optimum even on a triangle. `center-scan` tries the points where the routes of two "
        "different terminals cross.",
        "The paper starts from all distances. `center-scan` takes them only from terminals that turn out to be the "
        "farthest from some candidate centre, and holds no matrix.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", center_scan, "`center-scan`."),
        Method(
            "center-scan",
            center_scan,
            "Exact: the shortest paths from the best centre, at a node or inside an edge. At most two shortest-path "
            "searches for each terminal, and on networks that lie on a map a few dozen in all.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(100_000, "edges"),
    practical_size="A million edges on a map, with any number of terminals; 5,000 nodes if all are terminals and "
    "equally central, as on a ring.",
    example_size=18,
    whole=lambda instance: instance.edges.whole(),
)
