"""Small trees for the brute forces."""

import networkx as nx
from hypothesis import strategies as st


@st.composite
def trees(draw, most, least=1):
    """A tree on 0..n-1 of any shape, labelling and edge order, with long paths more often than by chance."""
    count = draw(st.sampled_from(range(most, least - 1, -1)))
    label = draw(st.permutations(range(count)))
    edges = [(label[node - draw(st.just(1) | st.integers(1, node))], label[node]) for node in range(1, count)]
    graph = nx.empty_graph(count)
    graph.add_edges_from(draw(st.permutations(edges)))
    return graph


def column(data, values, length):
    return data.draw(st.lists(values, min_size=length, max_size=length))


def network(graph, nodes=None, edges=None, **fields):
    """The instance for a graph, with further columns for its nodes and edges in the graph's own order."""
    ends = {"u": [u for u, _ in graph.edges], "v": [v for _, v in graph.edges]}
    return {"nodes": {"id": list(graph), **(nodes or {})}, "edges": {**ends, **(edges or {})}, **fields}


def setting(name, value):
    """A spoiler that replaces one field."""
    return lambda solution: solution.update({name: value})
