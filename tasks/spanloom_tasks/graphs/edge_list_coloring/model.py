"""The instance and the solution."""

from spanloom_tasks.core import Ints, Invalid, Record, Table, field
from spanloom_tasks.graphs._shared import GraphInstance


class ListEntries(Table):
    edge: Ints = field("A row of `edges`, from 0.", row_of="edges")
    color: Ints = field("A colour that it may take.", minimum=0)


class Instance(GraphInstance):
    lists: ListEntries | None = field("The allowed colours. A repeated row counts once.", default=None)
    color_count: int | None = field("Instead of `lists`: every list is 0..count-1.", default=None, minimum=0)

    def validate(self) -> None:
        super().validate()
        if (self.lists is None) == (self.color_count is None):
            raise Invalid("give either lists or color_count")


class Solution(Record):
    color: Ints = field("The colour of each row of `edges`.", minimum=0)
    degeneracy: int = field("The highest least degree of any subgraph.")
    core_size: int = field("The edges that peeling leaves.")
    sufficient_list_size: int | None = field(
        "Lists this long can always be coloured: 7 if the top degree is 5, else the top degree + 1. Null unless the "
        "graph is planar and lacks the pattern.",
        default=None,
    )
