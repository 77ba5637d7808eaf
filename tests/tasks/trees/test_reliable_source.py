import itertools
import math

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, check
from tests.tasks.trees.strategies import column, network, setting, trees

ID = "trees.reliable-source"


@given(trees(9), st.data())
def test_each_reach_is_the_sum_of_the_products_along_all_paths(tree, data):
    chances = st.sampled_from([0, 1, 1e-200]) | st.floats(0, 1)
    transmit, receive, links = (column(data, chances, count) for count in (len(tree), len(tree), len(tree) - 1))
    nx.set_edge_attributes(tree, dict(zip(tree.edges, links, strict=True)), "works")
    reach = [
        sum(
            math.prod(transmit[a] * tree[a][b]["works"] * receive[b] for a, b in itertools.pairwise(path))
            for path in nx.shortest_path(tree, source).values()
        )
        for source in tree
    ]
    outcome = answer(ID, network(tree, {"transmit": transmit, "receive": receive}, {"reliability": links}))
    assert outcome.solution["expected_reach"] == pytest.approx(reach)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(max(reach)))


PATH = network(nx.path_graph(3), edges={"reliability": [0.5, 0.5]})


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (setting("source", 0), "reaches more"),
        (setting("expected_reach", [1.75, 2, 1.7499]), "is wrong"),
        (setting("expected_reach", [1.75, 2]), "each node"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    assert_refused(ID, PATH, answer(ID, PATH).solution, spoil, fault)


def test_a_source_alone_is_valued_without_a_claim_to_be_best():
    assert check(ID, PATH, {"source": 0}) == 1.75
