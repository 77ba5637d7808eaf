import numpy as np
import pytest

from spanloom_tasks.core import Invalid
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.graphs._shared import GraphInstance, adjacency_matrix, random_edges


@pytest.mark.parametrize(
    ("instance", "fault"),
    [
        ({}, "no nodes"),
        ({"edges": {"u": [0, 1], "v": [1, 1]}}, "row 1: a loop"),
        ({"edges": {"u": [0, 1], "v": [1, 0]}}, "row 1: a repeated edge"),
        ({"edges": {"u": [0], "v": [1]}, "nodes": {"id": [0]}}, "1 is not a node"),
    ],
)
def test_a_graph_must_be_simple_and_have_a_node(instance, fault):
    with pytest.raises(Invalid, match=fault):
        parse(GraphInstance, instance)


@pytest.mark.parametrize("count", range(1, 8))
def test_random_edges_can_reach_every_pair_once(count):
    edges = random_edges(count, 100, np.random.default_rng(0))
    assert (adjacency_matrix(count, **edges).toarray() == 1 - np.eye(count)).all()
