"""What a field means to readers and reports, which never look at a problem's id."""

from enum import StrEnum


class Role(StrEnum):
    """The first two node columns of a table of edges, arcs, pairs or links are its ends."""

    # Tables of an instance.
    NODES = "nodes"
    EDGES = "edges"
    ARCS = "arcs"
    PAIRS = "pairs"
    MEMBERSHIPS = "memberships"
    """Who takes part in what: an id, then a position among the things that `COUNT` counts and a `NAME` list names."""

    # Tables of a solution.
    LINKS = "links"
    """Pairs of nodes that the solution joins, in no particular order."""
    PLAN = "plan"
    """Edges in the order of building."""

    # Columns, lists and scalars.
    EDGE_VALUE = "edge value"
    """The length, cost or weight that a network file gives an edge."""
    BUILT = "built"
    DEMAND = "demand"
    TERMINALS = "terminals"
    ROOT = "root"
    NAME = "name"
    COUNT = "count"
    X = "x"
    Y = "y"
    RADIUS = "radius"
    START = "start"
    FINISH = "finish"
    MACHINE = "machine"
    PROGRESS = "progress"
    """The demand served once a step of a plan is done."""
    NODE_GROUP = "node group"
    """A class for each node, in node order, such as its part or colour."""
    NODE_VALUE = "node value"
    """A quantity for each node, in node order."""
