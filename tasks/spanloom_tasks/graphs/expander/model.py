"""The instance in its three forms, and the solution."""

from functools import cached_property

import numpy as np

from spanloom_tasks.algorithms.fields import Ends
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.rooted_tree import require_no_loop
from spanloom_tasks.core import Ints, Invalid, Record, Role, Table, field
from spanloom_tasks.graphs._shared import regular_degree


class CloudEdges(Table):
    graph: Ints = field("The small graph, from 0.", minimum=0, default=0)
    u: Ints = field("One place, from 0.", minimum=0)
    v: Ints = field("The other place.", minimum=0)


class Instance(Record):
    node_count: int | None = field("The nodes of the graph to build.", default=None, minimum=1)
    degree: int | None = field("The edges at each of them.", default=None, minimum=3)
    edges: Ends | None = field("A regular graph: parallel edges, but no loops.", default=None, role=Role.EDGES)
    nodes: Places = field("Its nodes. By default, those that the edges name.", default=(), role=Role.NODES)
    cloud_edges: CloudEdges | None = field("The small graphs: parallel edges, but no loops.", default=None)

    def validate(self) -> None:
        if self.node_count and self.degree and self.edges is None and self.cloud_edges is None and not len(self.nodes):
            return
        if self.edges is None or self.node_count or self.degree:
            raise Invalid("give node_count and degree to build a graph, or else edges, with cloud_edges for a product")
        require_no_loop(self.nodes.id, self.edges.u, self.edges.v, "edges")
        _ = self.shape

    @property
    def form(self) -> str:
        return "build" if self.edges is None else "measure" if self.cloud_edges is None else "product"

    @cached_property
    def clouds(self) -> list[tuple[Ints, Ints]]:
        """The ends of each small graph's edges."""
        assert self.cloud_edges is not None
        table, order = self.cloud_edges, np.argsort(self.cloud_edges.graph, kind="stable")
        return [(table.u[rows], table.v[rows]) for rows in np.split(order, np.bincount(table.graph).cumsum()[:-1])]

    @cached_property
    def shape(self) -> tuple[int, int]:
        """The node count and degree of the graph that the answer is about."""
        if self.edges is None:
            return self.node_count or 0, self.degree or 0
        big_degree = regular_degree(self.nodes.id, self.edges.u, self.edges.v)
        if (table := self.cloud_edges) is None:
            return len(self.nodes), big_degree
        if not len(table):
            raise Invalid("cloud_edges: there is no edge")
        places, graphs = np.unique(np.append(table.u, table.v)), np.unique(table.graph)
        for name, numbers in ("places", places), ("graphs", graphs):
            if numbers[-1] != len(numbers) - 1:
                raise Invalid(f"cloud_edges: the {name} must be numbered from 0 without gaps")
        require_no_loop(places, table.u, table.v, "cloud_edges")
        degrees = {regular_degree(places, *ends, f"cloud_edges, graph {at}") for at, ends in enumerate(self.clouds)}
        if len(degrees) > 1:
            raise Invalid(f"cloud_edges: the graphs must share one degree, but have {min(degrees)} and {max(degrees)}")
        if len(places) % big_degree:
            raise Invalid(f"cloud_edges: {len(places)} places are no multiple of the big graph's degree, {big_degree}")
        degree = min(degrees) ** 2 if len(graphs) == 1 else 2 * min(degrees) ** len(graphs)
        if degree > 2**53:
            raise Invalid("cloud_edges: the product's degree would pass 2^53; use fewer small graphs")
        return len(self.nodes) * len(places), degree


class Entries(Table):
    u: Ints = field("A node, from 0.", minimum=0)
    v: Ints = field("A node, no lower than `u`.", minimum=0)
    multiplicity: Ints = field("The edges between them. A loop adds 1 to the degree.", minimum=1, default=1)


class Solution(Record):
    node_count: int = field("The nodes of the graph that was built, measured or multiplied out.")
    degree: int = field("The edges at each of them.")
    ramanujan: bool = field("Whether it is Ramanujan.")
    edges: Entries | None = field("The graph, unless it was only measured; by `u`, then `v`.", default=None)
