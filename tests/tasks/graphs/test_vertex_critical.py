from functools import cache

import networkx as nx
import pytest
from hypothesis import given

from tests.support import answer, assert_refused, sample, solve
from tests.tasks.graphs.small_graphs import graphs
from tests.tasks.trees.strategies import network, setting

ID = "graphs.vertex-critical"
SEED = nx.circulant_graph(17, [2, 6, 7, 8])


def chromatic_number(graph):
    """Take out a maximal independent set in every way."""
    independent = list(map(frozenset, nx.find_cliques(nx.complement(graph))))

    @cache
    def colors(nodes):
        return 1 + min(colors(nodes - taken) for taken in independent if min(nodes) in taken) if nodes else 0

    return colors(frozenset(graph))


def seeded(host, seed=SEED):
    return network(host, seed_edges=network(seed)["edges"])


@given(graphs([1, 4, 7, 8, 10]))
def test_the_critical_nodes_and_edges_are_those_whose_removal_saves_a_colour(graph):
    outcome, colors = answer(ID, network(graph)), chromatic_number(graph)
    nodes = [node for node in graph if chromatic_number(nx.restricted_view(graph, [node], []).copy()) < colors]
    suspects = [(row, edge) for row, edge in enumerate(graph.edges) if set(edge) <= set(nodes)]
    edges = [row for row, edge in suspects if chromatic_number(nx.restricted_view(graph, [], [edge]).copy()) < colors]
    assert (outcome.status, outcome.objective) == ("optimal", colors)
    assert (outcome.solution["critical_nodes"], outcome.solution["critical_edges"]) == (nodes, edges)


@pytest.mark.parametrize(("graph", "colors"), [(nx.cycle_graph(601), 3), (nx.mycielski_graph(5), 5)])
def test_every_edge_of_a_known_critical_graph_is_found(graph, colors):
    outcome = answer(ID, network(graph))
    assert (outcome.objective, len(outcome.solution["critical_edges"])) == (colors, len(graph.edges))


def test_a_search_that_is_cut_short_keeps_its_colouring_and_claims_nothing_critical():
    outcome = answer(ID, sample(ID, 120), effort=20)
    assert (outcome.status, outcome.solution["critical_nodes"]) == ("feasible", None)
    assert 5 < outcome.bound < outcome.objective


def test_a_gadget_parts_its_ends_without_any_one_edge_but_not_without_any_one_node():
    table = answer(ID, seeded(nx.complete_graph(5))).solution["expanded_edges"]
    gadget = nx.Graph(zip(table["u"], table["v"], strict=True)).subgraph([0, 1, *range(5, 21)])
    assert chromatic_number(gadget) == 4
    joined = answer(ID, network(nx.contracted_nodes(gadget, 0, 1)))
    assert (joined.objective, joined.solution["vertex_critical"], joined.solution["critical_edges"]) == (5, True, [])


def test_edges_that_are_not_critical_are_kept():
    host = nx.convert_node_labels_to_integers(nx.complement(nx.cycle_graph(9)))
    solution = answer(ID, seeded(host, nx.relabel_nodes(SEED, str))).solution
    assert (len(solution["critical_edges"]), solution["expanded_edge_count"]) == (9, 18 + 9 * 68)


@pytest.mark.parametrize(
    ("instance", "method", "fault"),
    [
        (seeded(nx.complete_graph(4)), "auto", "needs 5 colours, but the graph needs 4"),
        (seeded(nx.cycle_graph(3), nx.cycle_graph(4)), "auto", "seed_edges: the graph must be vertex-critical"),
        (seeded(nx.cycle_graph(3), nx.empty_graph(1)), "auto", "no edge"),
        (seeded(nx.cycle_graph(3), nx.cycle_graph(1)), "auto", "seed_edges, row 0: a loop"),
        (seeded(nx.complete_graph(5)), "exact", "use expand"),
        (network(nx.complete_graph(5)), "expand", "use exact"),
    ],
)
def test_a_bad_instance_is_told_why(instance, method, fault):
    outcome = solve(ID, instance, method)
    assert (outcome.status, fault in outcome.message) == ("invalid", True)


def rewired(change):
    def spoil(solution):
        table = solution["expanded_edges"]
        table["u"] = [change(u, v) for u, v in zip(table["u"], table["v"], strict=True)]

    return spoil


def lopsided(solution):
    """Leave the second half of the first gadget just one edge, which the seed can spare."""
    table = solution["expanded_edges"]
    for row in [row for row in range(68) if table["u"][row] == 1][1:]:
        table["u"][row] = 0


PAW, K5 = network(nx.lollipop_graph(3, 1)), seeded(nx.complete_graph(5))


@pytest.mark.parametrize(
    ("instance", "spoil", "fault"),
    [
        (PAW, setting("coloring", {"id": [0, 1, 2], "color": [0, 1, 2]}), "coloured once"),
        (PAW, setting("coloring", {"id": [0, 1, 2, 3], "color": [0, 1, 2, 2]}), "share a colour"),
        (PAW, setting("coloring", {"id": [0, 1, 2, 3], "color": [0, 1, 2, 3]}), "needs fewer colours"),
        (PAW, setting("vertex_critical", True), "vertex_critical is wrong"),
        (PAW, setting("critical_edges", [0, 1]), "critical edges of the graph are wrong"),
        (PAW, setting("critical_edges", [0, 1, 2, 3]), "ends of a critical edge"),
        (PAW, lambda solution: solution.update(critical_nodes=[0, 1], critical_edges=[0]), "critical nodes of"),
        (K5, setting("expanded_node_count", 164), "size is wrong"),
        (K5, rewired(lambda u, v: 2 if u == 1 and v < 21 else u), "its own nodes"),
        (K5, rewired(lambda u, v: 6 if u == 5 else u), "not the seed|its own nodes"),
        (K5, lopsided, "needs all the colours"),
    ],
)
def test_a_spoiled_answer_is_refused(instance, spoil, fault):
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)
