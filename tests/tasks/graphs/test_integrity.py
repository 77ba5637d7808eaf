import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spanloom
from spanloom_tasks.core import Context, Deadline, Sense
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.graphs.integrity.annealing import anneal
from spanloom_tasks.graphs.integrity.branching import search
from spanloom_tasks.graphs.integrity.model import Instance
from spanloom_tasks.graphs.integrity.relaxation import by_trees
from spanloom_tasks.graphs.integrity.removal import Removal
from tests.support import answer, assert_refused, check, sample, solve
from tests.tasks.graphs.small_graphs import graphs

ID = "graphs.integrity"


def fields(graph):
    return {"nodes": {"id": list(graph)}, "edges": [{"u": u, "v": v} for u, v in graph.edges]}


def largest(graph, removed):
    rest = graph.copy()
    rest.remove_nodes_from(removed)
    return max(map(len, nx.connected_components(rest)), default=0)


def integrity(graph):
    best = len(graph)
    for size in range(len(graph)):
        if size < best - 1:
            best = min(best, size + min(largest(graph, nodes) for nodes in itertools.combinations(graph, size)))
    return best


def harary(connectivity, count):
    graph, half = nx.circulant_graph(count, range(1, connectivity // 2 + 1)), (count + 1) // 2
    graph.add_edges_from((node, (node + half) % count) for node in range(half * (connectivity % 2)))
    return graph, {"connectivity": connectivity, "node_count": count}


@given(graphs([1, 2, 5, 7, 8, 9]))
def test_exact_equals_the_brute_force_and_no_bound_passes_it(graph):
    optimum, exact, greedy = integrity(graph), answer(ID, fields(graph), "exact"), answer(ID, fields(graph), "greedy")
    assert (exact.status, exact.objective) == ("optimal", optimum)
    assert max(nx.core_number(graph).values()) < greedy.bound <= optimum <= greedy.objective


@given(graphs([6, 9]))
def test_the_search_finds_the_optimum_from_the_worst_start(graph):
    instance = parse(Instance, fields(graph))
    everything = Removal(np.arange(len(graph)), 0)
    found, proven = search(instance.graph, everything, 0, math.inf, Context(Sense.MINIMIZE))
    assert (proven, found.value, found.largest) == (True, integrity(graph), largest(graph, found.nodes))


@pytest.mark.parametrize("seed", range(6))
def test_greedy_follows_its_definition(seed):
    graph = nx.gnm_random_graph(40, 30 + 10 * seed, seed)
    rest, removed, values = graph.copy(), [], []
    while rest:
        parts = list(nx.connected_components(rest))
        values.append(len(removed) + (most := max(map(len, parts))))
        removed.append(max(sorted(node for part in parts if len(part) == most for node in part), key=rest.degree))
        rest.remove_node(removed[-1])
    assert answer(ID, fields(graph), "greedy").solution["removed"] == sorted(removed[: values.index(min(values))])


@pytest.mark.parametrize("connectivity", range(2, 8))
def test_harary_takes_the_best_runs_and_is_exact_for_even_connectivity(connectivity):
    reach = connectivity // 2
    for count in [*range(connectivity + 1, 20), 70, 71]:
        graph, instance = harary(connectivity, count)
        spacings = range(2, count // (reach + 1) + 1)
        sets = [[run * count // runs + step for run in range(runs) for step in range(reach)] for runs in spacings]
        outcome = answer(ID, instance, "harary")
        assert outcome.objective == min(len(nodes) + largest(graph, nodes) for nodes in [[], *sets])
        if count < 20:
            optimum = answer(ID, fields(graph), "exact").objective
            assert outcome.bound <= optimum == answer(ID, instance).objective
            assert connectivity % 2 or (outcome.status, outcome.objective) == ("optimal", optimum)


@given(st.integers(2, 7), st.lists(st.booleans(), min_size=8, max_size=20))
def test_the_check_measures_any_removal_from_a_harary_graph(connectivity, flags):
    graph, instance = harary(connectivity, len(flags))
    removed = list(itertools.compress(graph, flags))
    solution = {"removed": removed, "largest_component": largest(graph, removed)}
    assert check(ID, instance, solution) == len(removed) + largest(graph, removed)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"largest_component": 1}, "has 2 nodes"),
        ({"largest_component": 3}, "has 2 nodes"),
        ({"removed": [1]}, "has 3 nodes"),
        ({"removed": [2, 2]}, "each once"),
    ],
)
def test_a_spoiled_answer_is_refused(change, fault):
    solution = {"removed": [2], "largest_component": 2}
    assert_refused(ID, fields(nx.path_graph(5)), solution, lambda wrong: wrong.update(change), fault)


@pytest.mark.parametrize(
    ("instance", "fault"),
    [
        ({}, "no nodes"),
        ({"connectivity": 3}, "needs both"),
        ({"connectivity": 1, "node_count": 5}, "connectivity"),
        ({"connectivity": 2, "node_count": 5, "edges": {"u": [0], "v": [1]}}, "not both"),
        ({"connectivity": 5000, "node_count": 100_000}, "use harary"),
    ],
)
def test_bad_input_is_named(instance, fault):
    outcome = solve(ID, instance, "greedy")
    assert outcome.status == "invalid"
    assert fault in outcome.message


def test_auto_improves_on_greedy_by_putting_nodes_back():
    instance = sample(ID, 400)
    assert answer(ID, instance, effort=5).objective < answer(ID, instance, "greedy").objective


@given(graphs([1, 6, 9]))
def test_annealing_and_the_linear_program_enclose_the_optimum(graph):
    network, optimum = parse(Instance, fields(graph)).graph, integrity(graph)
    found = anneal(network, Removal(np.arange(len(graph)), 0), optimum, Context(Sense.MINIMIZE, effort=6))
    assert found.largest == largest(graph, found.nodes)
    assert by_trees(network, len(graph), Deadline(math.inf))[0] <= optimum <= found.value


def test_auto_cuts_a_long_ladder_evenly_and_bounds_it_closely():
    """Seven cuts of two nodes leave eight pieces of 14. The quick rules miss that, and the degrees give only 15."""
    outcome = answer(ID, fields(nx.ladder_graph(63)), effort=200)
    assert (outcome.objective, outcome.bound) == (28, 26)


def test_a_network_file_with_loops_and_parallel_links_is_taken_as_it_is(tmp_path):
    nx.write_graphml(nx.MultiGraph([(0, 1), (1, 0), (1, 1), (1, 2), (1, 3)]), tmp_path / "net.graphml")
    with pytest.warns(UserWarning, match="simple graph"):
        instance = spanloom.read(ID, tmp_path / "net.graphml")
    assert answer(ID, instance).objective == 2


def test_a_long_path_gets_an_answer_though_its_linear_program_is_ill_conditioned():
    outcome = answer(ID, fields(nx.path_graph(1000)), effort=10)
    assert outcome.bound <= math.ceil(2 * math.sqrt(1001)) - 2 <= outcome.objective
