"""Small graphs for the brute forces."""

import itertools

import networkx as nx
from hypothesis import strategies as st


@st.composite
def graphs(draw, sizes):
    """A simple graph on 0..n-1, with n among `sizes`, of any density."""
    count, rng = draw(st.sampled_from(sorted(sizes, reverse=True))), draw(st.randoms(use_true_random=True))
    density = draw(st.sampled_from([0.5, 0.3, 0.7, 0.15, 0.9]))
    graph = nx.empty_graph(count)
    graph.add_edges_from(pair for pair in itertools.combinations(range(count), 2) if rng.random() < density)
    return graph
