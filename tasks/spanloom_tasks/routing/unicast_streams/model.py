"""The instance and the solution."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.rooted_tree import require_simple
from spanloom_tasks.core import Floats, Ints, Invalid, NodeRefs, Record, Role, Table, field, shown

UNLIMITED = 2**63 - 1
MOST_STREAMS = 2**60
DEAREST = 1e150


class Arcs(Table):
    u: NodeRefs = field("Where it starts.")
    v: NodeRefs = field("Where it ends.")
    lower: Ints = field("The fewest streams that must use it.", default=0, minimum=0)
    upper: Ints = field("The most streams that may use it; null for no limit.", minimum=0, null=UNLIMITED)
    cost: Floats = field(
        "The cost of each stream above `lower`.", default=0, minimum=-DEAREST, maximum=DEAREST, role=Role.EDGE_VALUE
    )


class Nodes(Places):
    lower: Ints = field("The fewest streams that must contain it.", default=0, minimum=0)
    upper: Ints = field("The most streams that may contain it; null for no limit.", minimum=0, null=UNLIMITED)
    cost: Floats = field("The cost of each stream above `lower`.", default=0, minimum=-DEAREST, maximum=DEAREST)


class Instance(Record):
    arcs: Arcs = field("The one-way links, with no directed cycle and none repeated.", role=Role.ARCS)
    nodes: Nodes = field("The relays.", default=(), role=Role.NODES)
    sources: NodeRefs = field("Where streams may start.", role=Role.TERMINALS)
    destinations: NodeRefs = field("Where streams may end.", role=Role.TERMINALS)

    def validate(self) -> None:
        arcs, nodes = self.arcs, self.nodes
        if not len(nodes):
            raise Invalid("the network has no nodes")
        for name, lower, upper in ("nodes", nodes.lower, nodes.upper), ("arcs", arcs.lower, arcs.upper):
            if (upper < lower).any():
                row = (upper < lower).argmax()
                raise Invalid(f"{name}, row {row}: upper {upper[row]} is below lower {lower[row]}")
        if nodes.lower.sum(dtype=float) + arcs.lower.sum(dtype=float) > MOST_STREAMS:
            raise Invalid("the lower limits add up to more than 2^60")
        graph = sparse.csr_array((np.ones(len(arcs)), (arcs.u, arcs.v)), (len(nodes), len(nodes)))
        part = connected_components(graph, connection="strong")[1]
        if (cyclic := part[arcs.u] == part[arcs.v]).any():
            row = cyclic.argmax()
            ends = f"from {shown(nodes.id[arcs.u[row]])} to {shown(nodes.id[arcs.v[row]])}"
            raise Invalid(f"arcs, row {row}: the arc {ends} lies on a directed cycle")
        if graph.nnz < len(arcs):
            require_simple(nodes.id, arcs.u, arcs.v, "arcs")


class Paths(Table):
    path: Ints = field("The path's number, from 0.")
    step: Ints = field("The node's place on the path, from 0.")
    node: NodeRefs = field("The node.")


class Loads(Table):
    u: NodeRefs = field("Where the arc starts.")
    v: NodeRefs = field("Where it ends.")
    load: Ints = field("The streams that use it.")


class Prices(Table):
    entry: Floats = field("The price of a stream that enters the node.")
    exit: Floats = field("The price of a stream that leaves it.")


class Solution(Record):
    paths: Paths = field("The routes, node by node.")
    copies: Ints = field("For each path, how many streams follow it.", minimum=1)
    cost: float = field("The cost of the loads above their lower limits.")
    loads: Loads | None = field("The arcs in use, in the order of `arcs`.", default=None, role=Role.LINKS)
    prices: Prices | None = field(
        "Dual values, in node order. Where they are given, the checker also verifies that no fewer streams will do, "
        "and that no routing of as many is cheaper.",
        default=None,
    )
