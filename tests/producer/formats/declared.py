"""Small declarations of each shape that the readers must serve, and helpers to read with them."""

import dataclasses
import warnings

from spanloom.formats import read_instance
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import (
    Flags,
    FloatMatrix,
    Floats,
    Ints,
    Invalid,
    NodeRef,
    NodeRefs,
    NodeTable,
    Record,
    Role,
    Table,
    Texts,
    catalogue,
    field,
)
from spanloom_tasks.core.export import plain


class Ends(Table):
    u: NodeRefs = field("One end.")
    v: NodeRefs = field("The other end.")


class Roads(Ends):
    length: Floats = field("Its length.", minimum=0, role=Role.EDGE_VALUE)
    built: Flags = field("Whether it stands.", default=False, role=Role.BUILT)


class Costs(Ends):
    cost: Floats = field("Its cost.", minimum=0, role=Role.EDGE_VALUE)


class Demands(Ends):
    weight: Floats = field("Its demand.", default=1.0, minimum=0, role=Role.DEMAND)


class Deadlines(Ends):
    due: Floats = field("Its due date.")


class Towns(Places):
    weight: Floats = field("Its demand.", default=1.0, role=Role.DEMAND)


class Points(NodeTable):
    x: Floats = field("Easting.", role=Role.X)
    y: Floats = field("Northing.", role=Role.Y)


class Jobs(Table):
    duration: Ints = field("Its duration.", minimum=0)
    limit: Ints = field("Its limit, if any.", null=-1)


class Plan(Record):
    edges: Roads = field("Roads.", role=Role.EDGES)
    nodes: Towns = field("Towns.", default=(), role=Role.NODES, partial=True)
    pairs: Demands | None = field("Demands.", default=None, role=Role.PAIRS)
    depot: NodeRef | None = field("The depot.", default=None, role=Role.ROOT)


class Lateness(Record):
    edges: Roads = field("Roads.", role=Role.EDGES)
    nodes: Places = field("Towns.", default=(), role=Role.NODES)
    pairs: Deadlines = field("Deadlines.", role=Role.PAIRS)


class Multicast(Record):
    arcs: Costs = field("Arcs.", role=Role.ARCS)
    nodes: NodeTable = field("Nodes.", default=(), role=Role.NODES)
    source: NodeRef = field("The source.", role=Role.ROOT)
    destinations: NodeRefs = field("The destinations.", role=Role.TERMINALS)


class Simple(Record):
    edges: Costs = field("Edges.", role=Role.EDGES)
    nodes: NodeTable = field("Nodes.", default=(), role=Role.NODES)

    def validate(self):
        pairs = {frozenset(ends) for ends in zip(self.edges.u, self.edges.v, strict=True) if ends[0] != ends[1]}
        if len(pairs) < len(self.edges):
            raise Invalid("the graph is not simple")


class Wireless(Record):
    nodes: Points = field("Stations.", role=Role.NODES)
    edges: Costs | None = field("Links.", default=None, role=Role.EDGES)


class Shop(Record):
    jobs: Jobs = field("Jobs.")
    speeds: Floats = field("Speeds.", default=())
    machines: int = field("Machines.", default=1)
    budget: float | None = field("The budget.", default=None)
    split: bool = field("Whether jobs split.", default=False)
    code: str = field("A bit string.", default="0")


class Expression(Record):
    levels: FloatMatrix = field("Genes by samples.")
    genes: Texts | None = field("Row names.", default=None, role=Role.NAME)
    samples: Texts | None = field("Column names.", default=None, role=Role.NAME)


def problem(declared):
    return dataclasses.replace(catalogue.load("trees.count-by-leaves"), instance=declared)


def read(declared, source, *, warns=(), **flags):
    """The instance as plain lists. There must be one warning for each text in `warns`, in order, and no other."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = plain(read_instance(problem(declared), source, **flags))
    messages = [str(warning.message) for warning in caught]
    assert len(messages) == len(warns), messages
    assert all(part in message for part, message in zip(warns, messages, strict=True)), messages
    return instance
