import functools
import itertools

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.core import Context, Sense
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.graphs.forcing_number.building import Builder
from spanloom_tasks.graphs.forcing_number.model import Instance
from spanloom_tasks.graphs.forcing_number.pairs import matched_pairs
from tests.support import answer, assert_refused, check, sample, solve

ID = "graphs.forcing-number"


@st.composite
def bipartite(draw):
    """The size of a side, and the edges as (black, white), both counted from 0."""
    side, rng = draw(st.sampled_from([6, 5, 4, 1])), draw(st.randoms(use_true_random=True))
    density = draw(st.sampled_from([0.5, 0.6, 0.4, 0.7]))
    edges = [pair for pair in itertools.product(range(side), repeat=2) if rng.random() < density]
    return side, rng.sample(edges, len(edges))


def fields(side, edges):
    ends = [(black, side + white)[:: (-1) ** row] for row, (black, white) in enumerate(edges)]
    return {"nodes": {"id": list(range(2 * side))}, "edges": [{"u": u, "v": v} for u, v in ends]}


def perfect_matchings(side, edges):
    pairings = (set(enumerate(whites)) for whites in itertools.permutations(range(side)))
    return [frozenset(map(edges.index, pairs)) for pairs in pairings if pairs <= set(edges)]


def forcing_number(matching, matchings):
    shared = {matching & other for other in matchings if other != matching}
    subsets = (set(rows) for size in range(len(matching) + 1) for rows in itertools.combinations(matching, size))
    return next(len(rows) for rows in subsets if not any(rows <= common for common in shared))


def trailing_number(side, edges):
    neighbours = [{white for black, white in edges if black == node} for node in range(side)]

    @functools.cache
    def longest(reached):
        return max((1 + longest(reached | near) for near in neighbours if near - reached), default=0)

    return side - longest(frozenset())


@given(bipartite(), st.integers(0, 999))
def test_each_method_keeps_its_guarantee(graph, choice):
    instance, matchings = fields(*graph), perfect_matchings(*graph)
    if not matchings:
        assert {solve(ID, instance, method).status for method in ("auto", "trailing-vertex")} == {"infeasible"}
        return
    numbers, choice = [forcing_number(matching, matchings) for matching in matchings], choice % len(matchings)
    for given_matching, optimum in (None, min(numbers)), (list(matchings[choice]), numbers[choice]):
        instance["matching"] = given_matching
        exact, listed, greedy = (answer(ID, instance, method) for method in ("exact", "trailing-vertex", "greedy"))
        assert (exact.status, exact.objective) == (listed.status, listed.objective) == ("optimal", optimum)
        assert listed.solution["trailing_number"] == trailing_number(*graph)
        assert greedy.bound <= optimum <= greedy.objective
        rows = set(greedy.solution["forcing_set"])
        assert sum(rows <= matching for matching in matchings) == 1
        assert all(sum(rows - {row} <= matching for matching in matchings) > 1 for row in rows)


@pytest.mark.parametrize("seed", range(6))
def test_the_integer_model_agrees_with_the_leaders_on_a_given_matching(seed):
    edges = [(node, node) for node in range(14)] + list(nx.gnm_random_graph(14, 60, seed, directed=True).edges)
    instance = fields(14, edges) | {"matching": list(range(14))}
    exact = answer(ID, instance, "exact")
    assert (exact.status, exact.objective) == ("optimal", answer(ID, instance, "trailing-vertex").objective)


def test_a_square_grid_needs_half_its_side():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6))
    outcome = answer(ID, {"edges": [{"u": u, "v": v} for u, v in grid.edges]})
    assert (outcome.status, outcome.objective) == ("optimal", 3)


def test_a_run_stopped_at_any_point_has_a_forcing_set_and_a_valid_bound():
    instance = sample(ID, 40)
    proven = answer(ID, instance)
    assert proven.status == "optimal"
    for effort in range(proven.effort):
        stopped = answer(ID, instance, effort=effort)
        assert stopped.bound <= proven.objective <= stopped.objective


HEXAGON = {"edges": {"u": [0, 1, 2, 3, 4, 5], "v": [1, 2, 3, 4, 5, 0]}}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"forcing_set": []}, "another perfect matching"),
        ({"forcing_set": [1]}, "not part of"),
        ({"forcing_set": [0, 0]}, "each once"),
        ({"matching": [0, 2]}, "not perfect"),
        ({"matching": [0, 1, 4]}, "not perfect"),
        ({"matching": [1, 3, 5], "forcing_set": [1]}, "not the given one"),
        ({"trailing_number": 2}, "trailing number"),
    ],
)
def test_a_spoiled_answer_is_refused(change, fault):
    solution = {"matching": [0, 2, 4], "forcing_set": [0]}
    assert_refused(ID, HEXAGON | {"matching": [4, 0, 2]}, solution, lambda wrong: wrong.update(change), fault)


@pytest.mark.parametrize(
    ("instance", "fault"),
    [
        ({"edges": {"u": [0, 1, 2], "v": [1, 2, 0]}}, "not bipartite"),
        (HEXAGON | {"matching": []}, "0 of its edges meet node 0"),
        (HEXAGON | {"matching": [0, 2, 4, 4]}, "2 of its edges meet node 4"),
        (HEXAGON | {"matching": [0, 2, 6]}, "no row of edges"),
    ],
)
def test_bad_input_is_named(instance, fault):
    outcome = solve(ID, instance)
    assert outcome.status == "invalid"
    assert fault in outcome.message


@pytest.mark.parametrize("method", ["exact", "trailing-vertex"])
def test_an_exact_method_refuses_a_large_component_and_names_the_method_to_use(method):
    outcome = solve(ID, sample(ID, 1000), method)
    assert outcome.status == "invalid"
    assert "use greedy" in outcome.message


def test_auto_forces_a_large_grid_with_a_diagonal_of_dominoes():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30))
    assert answer(ID, {"edges": [{"u": u, "v": v} for u, v in grid.edges]}).objective == 15


@given(st.integers(2, 40), st.integers(0, 3), st.integers(0, 999))
def test_a_built_matching_is_perfect_and_forced(side, density, seed):
    chords = nx.gnm_random_graph(side, density * side, seed, directed=True).edges
    instance = fields(side, sorted({*chords, *((at, (at + step) % side) for at in range(side) for step in (0, 1))}))
    fixed, matching = Builder(matched_pairs(parse(Instance, instance))).build(Context(Sense.MINIMIZE))
    assert check(ID, instance, {"matching": sorted(matching), "forcing_set": sorted(fixed)}) == len(fixed)
