"""The instance, the solution and its check."""

import math

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.fields import Ends
from spanloom_tasks.core import Floats, Ints, Invalid, Record, Role, field, kernel, require, shown
from spanloom_tasks.trees._shared import LARGEST_SUM, TreeInstance

NO_COVER = "no choice of links puts every node on exactly one ring"


class Links(Ends):
    weight: Floats = field("The cost of the link.", default=1)


class Instance(TreeInstance):
    candidates: Links | None = field(
        "The links on offer; of two between the same nodes the cheaper counts. By default, any two nodes that are not "
        "neighbours can be joined at weight 1.",
        default=None,
    )
    criterion: str = field(
        "Whether to minimize the total weight or the largest.", default="sum", choices=("sum", "bottleneck")
    )

    def validate(self) -> None:
        super().validate()
        if self.candidates is None:
            return
        u, v, parent = self.candidates.u, self.candidates.v, self.tree.parent
        if (useless := (u == v) | (parent[u] == v) | (parent[v] == u)).any():
            row = useless.argmax()
            a, b = shown(self.nodes.id[u[row]]), shown(self.nodes.id[v[row]])
            fault = f"a loop, from {a} to itself" if u[row] == v[row] else f"{a} and {b} are neighbours in the tree"
            raise Invalid(f"candidates, row {row}: {fault}")
        if self.criterion == "sum":
            require_summable(self.candidates.weight, "weights", LARGEST_SUM)


class Solution(Record):
    links: Links = field("The links to add, one for each ring.", role=Role.LINKS)


def check(instance: Instance, solution: Solution) -> float:
    """Walk the tree path under each link. Each needs three nodes, and together they must hold every node once."""
    links, tree, count = solution.links, instance.tree, len(instance.nodes)
    place = np.empty(count, np.int64)
    place[tree.order] = np.arange(count)
    lengths = _ring_lengths(links.u, links.v, tree.parent, place)
    require(lengths.all(), "two rings share a node")
    require((lengths >= 3).all(), "a link is a loop or doubles an edge of the tree")
    require(lengths.sum() == count, "a node is on no ring")
    prices = np.ones(len(links)) if instance.candidates is None else _prices(instance.candidates, links, count)
    require((prices < math.inf).all(), "a link is not on offer")
    require((prices == links.weight).all(), "a link's weight is not the lowest at which it is offered")
    return float(prices.sum() if instance.criterion == "sum" else prices.max())


def _prices(offers: Links, links: Links, node_count: int) -> Floats:
    link_at = np.full(node_count, -1)
    link_at[links.u] = link_at[links.v] = np.arange(len(links))
    taken = (link_at[offers.u] == link_at[offers.v]) & (link_at[offers.u] >= 0)
    prices = np.full(len(links), math.inf)
    np.minimum.at(prices, link_at[offers.u[taken]], offers.weight[taken])
    return prices


@kernel
def _ring_lengths(u: Ints, v: Ints, parent: Ints, place: Ints) -> Ints:
    """The nodes on each link's ring, and 0 from the first ring on that meets an earlier one."""
    lengths, visited = np.zeros(len(u), np.int64), np.zeros(len(parent), np.bool_)
    for link in range(len(u)):
        a, b, length = u[link], v[link], 0
        while not lengths[link]:
            if place[a] < place[b]:
                a, b = b, a
            if visited[a]:
                return lengths
            visited[a], length = True, length + 1
            if a == b:
                lengths[link] = length
            a = parent[a]
    return lengths
