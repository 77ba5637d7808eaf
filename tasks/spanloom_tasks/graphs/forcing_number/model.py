"""The instance, the solution and the checker."""

from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.core import Flags, Ints, Invalid, Record, field, kernel, require, shown
from spanloom_tasks.graphs._shared import GraphInstance, adjacency_matrix, degrees


class Instance(GraphInstance):
    matching: Ints | None = field(
        "The rows of a perfect matching to force. Without it, any may be chosen.", default=None, row_of="edges"
    )

    def validate(self) -> None:
        super().validate()
        even, odd = self.parity_classes
        if (clash := even == odd).any():
            name = shown(self.nodes.id[clash.argmax()])
            raise Invalid(f"the graph is not bipartite: the component of node {name} has a cycle of odd length")
        if self.matching is not None:
            met = degrees(len(self.nodes), self.edges.u[self.matching], self.edges.v[self.matching])
            if (wrong := met != 1).any():
                name, count = shown(self.nodes.id[wrong.argmax()]), met[wrong.argmax()]
                raise Invalid(f"matching is not a perfect matching: {count} of its edges meet node {name}")

    @cached_property
    def parity_classes(self) -> tuple[Ints, Ints]:
        """For each node, labels for the nodes that walks of even length reach, and for those of odd length."""
        count, u, v = len(self.nodes), self.edges.u, self.edges.v
        labels = connected_components(adjacency_matrix(2 * count, np.append(u, v), np.append(v, u) + count))[1]
        return labels[:count], labels[count:]


class Solution(Record):
    matching: Ints = field("The rows of a perfect matching, in rising order.", row_of="edges")
    forcing_set: Ints = field("Those of its rows that force the others, in rising order.", row_of="edges")
    trailing_number: int | None = field(
        "From `trailing-vertex` only: the least number of trailing nodes, a lower bound.", default=None, minimum=0
    )


def check(instance: Instance, solution: Solution) -> int:
    matching, forcing, u, v = solution.matching, solution.forcing_set, instance.edges.u, instance.edges.v
    for rows in matching, forcing:
        require((np.diff(rows) > 0).all(), "the rows are not in rising order, each once")
    ends = np.sort(np.append(u[matching], v[matching]))
    require(np.array_equal(ends, np.arange(len(instance.nodes))), "the matching is not perfect")
    given = instance.matching
    require(given is None or np.array_equal(np.sort(given), matching), "the matching is not the given one")
    require(np.isin(forcing, matching).all(), "the forcing set is not part of the matching")
    left = np.ones(len(instance.nodes), np.bool_)
    left[u[forcing]] = left[v[forcing]] = False
    inside = left[u] & left[v]
    _peel(instance.graph, degrees(len(left), u[inside], v[inside]), left)
    require(not left.any(), "the set lies in another perfect matching too")
    require((solution.trailing_number or 0) <= len(forcing), "the trailing number is above the size of a forcing set")
    return len(forcing)


@kernel
def _peel(graph: Adjacency, degree: Ints, left: Flags) -> None:
    """Keep deleting a node of degree 1 with its neighbour."""
    stack = np.empty(len(left) + 1, np.int64)
    for start in range(len(left)):
        stack[0], height = start, 1
        while height:
            height -= 1
            leaf = stack[height]
            if not left[leaf] or degree[leaf] != 1:
                continue
            slot = graph.first[leaf]
            while not left[graph.head[slot]]:
                slot += 1
            partner = graph.head[slot]
            left[leaf] = left[partner] = False
            for slot in range(graph.first[partner], graph.first[partner + 1]):
                degree[graph.head[slot]] -= 1
                if degree[graph.head[slot]] == 1:
                    stack[height] = graph.head[slot]
                    height += 1
