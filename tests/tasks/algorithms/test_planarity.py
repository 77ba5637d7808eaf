import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.algorithms.forest_sums import subtree_sums, sums_to_root
from spanloom_tasks.algorithms.planarity import embedding
from spanloom_tasks.core import Context, Sense
from tests.support import sample


def test_a_graph_is_embedded_just_if_networkx_finds_it_planar():
    rng, planar = np.random.default_rng(0), 0
    for seed in range(200):
        count = int(rng.integers(5, 25))
        edges = np.column_stack(list(sample("geometry.influence-drawing", count, seed)["edges"].values()))
        edges = np.vstack(
            [edges[rng.random(len(edges)) < rng.uniform(0.4, 1)], rng.integers(count, size=(seed % 4, 2))]
        )
        graph = nx.Graph([edge for edge in rng.permutation(count)[edges].tolist() if edge[0] != edge[1]])
        ends = rng.permutation(np.array(graph.edges, np.int64).reshape(-1, 2))
        around = embedding(count, *ends.T.copy(), Context(Sense.VALUE))
        assert (around is not None) == nx.is_planar(graph)
        if around is not None:
            tail, head, drawn = ends.ravel()[around], ends.ravel()[around ^ 1], nx.PlanarEmbedding()
            assert (np.diff(tail) >= 0).all()
            drawn.set_data({node: head[tail == node].tolist() for node in graph})
            drawn.check_structure()
            assert drawn.number_of_edges() == 2 * len(ends)
            planar += 1
    assert 50 < planar < 150


@given(st.lists(st.integers(0, 3), min_size=1, max_size=20))
def test_sums_over_a_forest_are_those_of_walking_up_it(steps):
    parent = np.array([node - step if step else -1 for node, step in enumerate(steps)])
    values, up, down = 2 ** np.arange(len(steps)), [0] * len(steps), [0] * len(steps)
    for node in range(len(steps)):
        above = node
        while above >= 0:
            up[node], down[above], above = up[node] + values[above], down[above] + values[node], parent[above]
    assert (sums_to_root(parent, values).tolist(), subtree_sums(parent, values).tolist()) == (up, down)
