"""The instance and the solution."""

from functools import cached_property

from spanloom_tasks.algorithms.rooted_tree import require_simple
from spanloom_tasks.core import Ints, Invalid, Labels, NodeRefs, Record, Role, Table, field
from spanloom_tasks.core.numbering import Numbering, distinct, interleaved
from spanloom_tasks.graphs._shared import GraphInstance


class SeedEdges(Table):
    u: Labels = field("One end.")
    v: Labels = field("The other end.")


class Instance(GraphInstance):
    seed_edges: SeedEdges | None = field("A simple graph with ids of its own, to expand with.", default=None)

    @cached_property
    def seed(self) -> tuple[Labels, Ints, Ints]:
        """The seed's ids in order of first appearance, and its edges' ends among them."""
        assert self.seed_edges is not None
        u, v = self.seed_edges.u, self.seed_edges.v
        numbering = Numbering(distinct(interleaved([u, v])))
        return numbering.ids, numbering.rows(u), numbering.rows(v)

    def validate(self) -> None:
        super().validate()
        if self.seed_edges is not None:
            if not len(self.seed_edges):
                raise Invalid("seed_edges: there is no edge")
            require_simple(*self.seed, "seed_edges")


class Coloring(Table):
    id: NodeRefs = field("Each node once.")
    color: Ints = field("Its colour, from 0.", minimum=0, role=Role.NODE_GROUP)


class ExpandedEdges(Table):
    u: Ints = field("One end.", minimum=0)
    v: Ints = field("The other end.", minimum=0)


class Solution(Record):
    coloring: Coloring = field("A colouring of the given graph.")
    critical_nodes: NodeRefs | None = field("The critical nodes, in node order.", default=None)
    critical_edges: Ints | None = field("The rows of the critical edges, ascending.", default=None, row_of="edges")
    vertex_critical: bool | None = field("Whether every node is critical.", default=None)
    expanded_edges: ExpandedEdges | None = field(
        "With a seed, the new graph. The given nodes are 0..n-1. For each critical edge in turn follow the seed's "
        "nodes but its first.",
        default=None,
    )
    expanded_node_count: int | None = field("With a seed, the new graph's nodes.", default=None)
    expanded_edge_count: int | None = field("With a seed, the new graph's edges.", default=None)
