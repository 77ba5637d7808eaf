import pytest

from spanloom_tasks.core import NodeRefs, NodeTable, Record, Role, Table, field
from spanloom_tasks.core.parsing import parse


class Stops(Table):
    at: NodeRefs = field("A node.")
    via: NodeRefs = field("A node, or null.", null=-1)


class Route(Record):
    nodes: NodeTable = field("The nodes.", role=Role.NODES)
    stops: Stops = field("The stops.")


@pytest.mark.parametrize("ids", [[5, 6], [5, -1]])
def test_a_nullable_node_column_that_is_left_out_is_null_and_not_the_node_minus_one(ids):
    assert parse(Route, {"nodes": {"id": ids}, "stops": {"at": [5]}}).stops.via.tolist() == [-1]
