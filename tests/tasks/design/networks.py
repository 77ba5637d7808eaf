"""Small networks for the delay problems, with loops, parallel edges, zeros, ties and fractions."""

import networkx as nx
from hypothesis import strategies as st

LENGTHS = [st.integers(0, 2), st.integers(1, 20), st.integers(0, 200).map(lambda length: length / 7)]


@st.composite
def connected_edges(draw, node_count, most_extra):
    """Rows (u, v, length), of which the first k join the nodes 0..k."""
    lengths, nodes = draw(st.sampled_from(LENGTHS)), st.integers(0, node_count - 1)
    tree = [(draw(st.integers(0, node - 1)), node, draw(lengths)) for node in range(1, node_count)]
    return tree + draw(st.lists(st.tuples(nodes, nodes, lengths), min_size=most_extra // 2, max_size=most_extra))


def table(rows):
    return [dict(zip(("u", "v", "length", "built"), row, strict=False)) for row in rows]


def multigraph(rows, nodes=()):
    graph = nx.MultiGraph()
    graph.add_nodes_from(nodes)
    graph.add_weighted_edges_from((row["u"], row["v"], row["length"]) for row in rows)
    return graph


def distances(graph):
    return dict(nx.all_pairs_dijkstra_path_length(graph))
