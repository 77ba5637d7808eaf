import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import answer, assert_refused, check, sample, solve
from tests.tasks.design.networks import connected_edges, distances, multigraph, table

ID = "design.extension"
KITE = {"edges": table([(0, 1, 1, True), (1, 2, 1, True), (0, 2, 1, False), (2, 3, 5, False), (0, 3, 2, False)])}


@st.composite
def instances(draw, cycles):
    core, new = draw(st.integers(3 if cycles else 1, 5)), draw(st.integers(1, 3))
    rows = [(*row, number < core - 1) for number, row in enumerate(draw(connected_edges(core + new, 7)))]
    if cycles:
        rows += [(*row, True) for row in draw(connected_edges(core, 2))]
    return {"edges": table(rows)}


def extensions(instance):
    """The rows and the diameter of each."""
    edges, nodes = instance["edges"], list(multigraph(instance["edges"]))
    built = [edge for edge in edges if edge["built"]]
    free = [row for row, edge in enumerate(edges) if not edge["built"]]
    for rows in itertools.combinations(free, len(nodes) - max(1, len(multigraph(built)))):
        if nx.is_connected(network := multigraph(built + [edges[row] for row in rows], nodes)):
            yield rows, max(max(row.values()) for row in distances(network).values())


def solution_of(instance, rows):
    return {"added": [{"edge": row, **instance["edges"][row]} for row in rows]}


@given(instances(cycles=False), st.sampled_from(["auto", "center-scan", "exact"]), st.integers(0, 12))
def test_every_method_is_exact_on_a_tree_or_no_core(instance, method, effort):
    best = min(diameter for _, diameter in extensions(instance))
    outcome = answer(ID, instance, method)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best))
    assert answer(ID, instance, method, effort=effort).bound <= best + 1e-9


@settings(max_examples=150)
@given(instances(cycles=True), st.integers(0, 30))
def test_on_cycles_exact_is_exact_and_the_scan_keeps_its_guarantee(instance, effort):
    best = min(diameter for _, diameter in extensions(instance))
    outcome, scanned = answer(ID, instance, "exact"), answer(ID, instance, "center-scan")
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best))
    assert scanned.bound - 1e-9 <= best <= scanned.objective + 1e-9 <= 2 * best + 2e-9
    assert answer(ID, instance, "exact", effort=effort).bound <= best + 1e-9


def test_exact_wins_on_a_ring_where_no_centre_is_best():
    wins = 0
    for seed in range(25):
        rng = np.random.default_rng(seed)
        rows = [(node, (node + 1) % 6, rng.uniform(1, 4), True) for node in range(6)]
        rows += [(new, int(rng.integers(new)), rng.uniform(1, 4), False) for new in range(6, 10) for _ in range(2)]
        instance = {"edges": table(rows)}
        best = min(diameter for _, diameter in extensions(instance))
        outcome = answer(ID, instance, "exact")
        assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best))
        wins += answer(ID, instance, "center-scan").objective > best + 1e-9
    assert wins >= 3


@given(instances(cycles=True))
def test_the_checker_measures_any_extension(instance):
    for rows, diameter in itertools.islice(extensions(instance), 3):
        assert check(ID, instance, solution_of(instance, rows)) == pytest.approx(diameter)


@pytest.mark.parametrize("seed", range(12))
def test_diameter_three_is_reached_just_if_the_formula_can_hold(seed):
    rng = np.random.default_rng(seed)
    clauses = [((rng.permutation(7)[:3] + 1) * rng.choice([-1, 1], 3)).tolist() for _ in range(36)]
    literals = [*range(-7, 0), *range(1, 8)]
    rows = [(a, b, 1, True) for a, b in itertools.combinations(literals, 2) if a != -b]
    rows += [(100 + number, literal, 1, False) for number, clause in enumerate(clauses) for literal in clause]
    choices = itertools.product(*[(-variable, variable) for variable in range(1, 8)])
    can_hold = any(all(set(clause) & set(choice) for clause in clauses) for choice in choices)
    outcome = answer(ID, {"edges": table(rows)})
    assert (outcome.status, outcome.objective) == ("optimal", 3 if can_hold else 4)


def test_a_centre_off_the_core_enters_it_only_once():
    rows = [(0, 1, 10, True), (2, 0, 1, False), (2, 1, 1, False), (2, 3, 30, False)]
    outcome = answer(ID, {"edges": table(rows)})
    assert (outcome.status, outcome.objective, len(outcome.solution["added"]["edge"])) == ("optimal", 41, 2)


def test_a_core_that_holds_every_node_gets_nothing():
    outcome = answer(ID, {"edges": table([(0, 1, 2, True), (1, 2, 2, True), (2, 0, 3, True), (0, 2, 1, False)])})
    assert (outcome.status, outcome.objective, outcome.solution["added"]["edge"]) == ("optimal", 3, [])


def test_a_built_loop_is_no_core():
    assert answer(ID, {"edges": table([(0, 1, 2, True), (2, 2, 1, True), (1, 2, 3, False)])}).objective == 5


def test_a_lone_node_is_an_answer_but_cannot_be_joined():
    assert answer(ID, {"edges": [], "nodes": {"id": [7]}}).objective == 0
    assert solve(ID, KITE | {"nodes": {"id": [7]}}).message == "no path joins nodes 0 and 7"


def test_exact_refuses_tables_that_cannot_fit():
    outcome = solve(ID, sample(ID, 300), "exact", memory_limit=10_000)
    assert outcome.status == "memory"
    assert "use center-scan" in outcome.message


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda wrong: wrong["added"].pop(), "adds 0 edges, not 1"),
        (lambda wrong: wrong.update(solution_of(KITE, [3, 4])), "adds 2 edges"),
        (lambda wrong: wrong.update(solution_of(KITE, [2])), "not connected"),
        (lambda wrong: wrong["added"][0].update(length=1), "length"),
    ],
)
def test_a_spoiled_extension_is_refused(spoil, fault):
    assert_refused(ID, KITE, solution_of(KITE, [4]), spoil, fault)
