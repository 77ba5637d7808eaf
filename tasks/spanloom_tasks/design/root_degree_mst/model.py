"""The instance, the solution and the checker."""

import math

import numpy as np

from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.rooted_tree import require_simple
from spanloom_tasks.core import Floats, Ints, NodeRef, NodeRefs, Record, Role, Table, field, kernel, require

HEAVIEST = 1e150


class Edges(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")
    weight: Floats = field("Its cost.", minimum=-HEAVIEST, maximum=HEAVIEST, role=Role.EDGE_VALUE)


class Instance(Record):
    edges: Edges = field("The links to choose from, with no loop and none repeated.", role=Role.EDGES)
    nodes: Places = field("The sites.", default=(), role=Role.NODES)
    root: NodeRef = field("The origin server.", role=Role.ROOT)
    degree: int = field("How many links the root must have.", minimum=0)

    def validate(self) -> None:
        require_simple(self.nodes.id, self.edges.u, self.edges.v)


class Links(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")


class Solution(Record):
    tree_edges: Ints = field("The rows of `edges` that form the tree.", row_of="edges")
    penalty: float | None = field(
        "A proof of optimality, which the checker verifies where it is given: with this added to the weight of each "
        "edge at the root, the tree is a minimum spanning tree.",
        default=None,
    )
    links: Links | None = field("The ends of those edges, in the same order.", default=None, role=Role.LINKS)


def check(instance: Instance, solution: Solution) -> float:
    edges, rows, count = instance.edges, solution.tree_edges, len(instance.nodes)
    at_root = (edges.u == instance.root) | (edges.v == instance.root)
    require(len(rows) == count - 1, f"it has {len(rows)} edges, not {count - 1}")
    require(at_root[rows].sum() == instance.degree, f"the root has {at_root[rows].sum()} edges, not {instance.degree}")
    if (links := solution.links) is not None:
        require(
            np.array_equal((links.u, links.v), (edges.u[rows], edges.v[rows])), "the links are not the tree's edges"
        )
    penalty = solution.penalty or 0.0
    # No penalty that proves anything exceeds twice the heaviest weight, unless every larger one does as well.
    penalty = float(np.clip(penalty, *np.array([-2, 2]) * np.abs(edges.weight).max(initial=0)))
    rounding = 1e-15 * (np.abs(edges.weight[at_root]) + abs(penalty))
    lightest, heaviest = edges.weight.copy(), edges.weight.copy()
    lightest[at_root] += penalty - rounding
    heaviest[at_root] += penalty + rounding
    rising = rows[np.argsort(lightest[rows])]
    above, joined_at = _merge_history(count, edges.u[rising], edges.v[rising], lightest[rising])
    require((above < 0).sum() == 1, "the edges do not form a spanning tree")
    if solution.penalty is not None:
        require(_all_bypassed(above, joined_at, edges.u, edges.v, heaviest), "the penalty does not prove it lightest")
    return math.fsum(edges.weight[rows].tolist())


@kernel
def _merge_history(count: int, u: Ints, v: Ints, weight: Floats) -> tuple[Ints, Floats]:
    """Join the ends of edges of rising weight, the smaller set under the larger. Returns each link and its weight."""
    above, joined_at = np.full(count, -1), np.full(count, np.inf)
    for row in range(len(u)):
        a, b = u[row], v[row]
        while above[a] >= 0:
            a = above[a]
        while above[b] >= 0:
            b = above[b]
        if a != b:
            large, small = (a, b) if above[a] < above[b] else (b, a)
            above[large] += above[small]
            above[small], joined_at[small] = large, weight[row]
    return above, joined_at


@kernel
def _all_bypassed(above: Ints, joined_at: Floats, u: Ints, v: Ints, weight: Floats) -> bool:
    """Whether the tree joins the ends of each edge by edges that are no heavier, as only a minimum one does."""
    for row in range(len(u)):
        a, b = u[row], v[row]
        while joined_at[a] <= weight[row]:
            a = above[a]
        while joined_at[b] <= weight[row]:
            b = above[b]
        if a != b:
            return False
    return True
