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
    PROGRESS = "progress"
    """The demand served once a step of a plan is done."""
    NODE_GROUP = "node group"
    """A class for each node, in node order, such as its part or colour."""
    NODE_VALUE = "node value"
    """A quantity for each node, in node order."""

    # Shapes. A solution's table with `X` places them. It takes the sizes and names that it lacks from the instance's
    # table of items: the one that its `row_of` column names, or else one with as many rows.
    Z = "z"
    RADIUS = "radius"
    """A column: circles or spheres centred at `X`, `Y` and `Z`. A scalar: their container, centred at the origin."""
    WIDTH = "width"
    """A column: rectangles with the lower left corner at `X` and `Y` (0 without one). A scalar: their container."""
    HEIGHT = "height"
    RIGHT = "right"
    """The right side of a rectangle, in place of its `WIDTH`."""
    PERIOD = "period"
    """A scalar: the length after which `X` wraps around."""

    # Schedules. A solution's table with `START`, or its lists with an entry for each job, make a Gantt chart. Jobs are
    # found as the items of shapes are.
    START = "start"
    FINISH = "finish"
    DURATION = "duration"
    """A column of the instance's jobs or of the schedule, in place of `FINISH`."""
    MACHINE = "machine"
    """Which machine does a job, or which container holds a shape. In an instance, with times: a downtime."""

    # Blocks of a matrix.
    MATRIX = "matrix"
    """The instance's matrix. The first two `NAME` lists name its rows and its columns."""
    ROW = "row"
    """A row of the matrix that the solution chooses."""
    COLUMN = "column"
    """A column of the matrix that the solution chooses."""
    BLOCK = "block"
    """Beside `ROW` and beside `COLUMN`: the number of the block that it is part of."""
