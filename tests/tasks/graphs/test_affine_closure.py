import itertools
import subprocess
import sys

import islpy
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import answer, assert_refused, check, sample, solve

ID = "graphs.affine-closure"
CHAIN = "[n] -> { [i] -> [i+1] : 0 <= i < n }"
DOUBLING = "[n] -> { [i] -> [2i] : 1 <= i and 2i <= n }"


def instance(*clauses, **values):
    return {"clauses": list(clauses), "parameters": {"name": list(values), "value": list(values.values())}}


def pairs(text):
    found = []
    islpy.Map(text).wrap().foreach_point(found.append)
    rows = [
        tuple(point.get_coordinate_val(islpy.dim_type.set, axis).to_python() for axis in range(4)) for point in found
    ]
    return {(row[:2], row[2:]) for row in rows}


span = st.tuples(st.integers(0, 2), st.integers(0, 2)).map(lambda span: (span[0], sum(span)))
shifted_box = st.tuples(span, span, st.tuples(st.integers(-1, 2), st.integers(-1, 1)))


@settings(max_examples=30)
@given(st.lists(shifted_box, min_size=1, max_size=3))
def test_each_method_holds_the_true_closure_and_no_more_where_it_says_so(boxes):
    clauses = [
        f"{{ [i, j] -> [i + {di}, j + {dj}] : {a} <= i <= {b} and {c} <= j <= {d} }}"
        for (a, b), (c, d), (di, dj) in boxes
    ]
    graph = nx.DiGraph(
        ((i, j), (i + di, j + dj))
        for (a, b), (c, d), (di, dj) in boxes
        for i, j in itertools.product(range(a, b + 1), range(c, d + 1))
    )
    true = set(nx.transitive_closure(graph, reflexive=False).edges)
    for method in "auto", "enumerate", "isl", "commuting-powers":
        outcome = answer(ID, instance(*clauses), method)
        found = pairs(outcome.solution["closure"])
        assert outcome.objective == len(found)
        assert found == true if outcome.solution["exact"] else found >= true and method in ("isl", "commuting-powers")
    assert outcome.solution["powers_exact"] == powers_agree(graph, [vector for *_, vector in boxes])


def powers_agree(graph, vectors):
    starts, ends = (set(side) for side in zip(*graph.edges, strict=True))
    walks, sums = set(graph.edges), set(vectors)
    for _ in range(12):
        if walks != {(x, y) for x in starts for y in ends if (y[0] - x[0], y[1] - x[1]) in sums}:
            return False
        walks = {(x, z) for x, y in walks for z in graph[y]}
        sums = {(a + c, b + d) for a, b in sums for c, d in vectors}
    return True


def test_inexact_powers_can_give_an_exact_closure():
    solution = answer(ID, {"clauses": [CHAIN, "[n] -> { [i] -> [i+2] : 3 <= i <= n-2 }"]}, "commuting-powers").solution
    assert (solution["powers_exact"], solution["exact"]) == (False, True)


@pytest.mark.parametrize("method", ["commuting-powers", "isl", "enumerate"])
def test_named_tuples_and_a_symbol_called_k_are_kept(method):
    outcome = answer(ID, instance("[k] -> { S[i] -> S[i+1] : 0 <= i < k }", k=4), method)
    assert (outcome.objective, outcome.solution["exact"], "S[" in outcome.solution["closure"]) == (10, True, True)


@pytest.mark.parametrize("method", ["commuting-powers", "isl", "enumerate"])
@pytest.mark.parametrize(("clause", "count"), [("{ [i] -> [i+1] : false }", 0), ("{ [] -> [] }", 1)])
def test_degenerate_clauses_are_closed(method, clause, count):
    assert answer(ID, {"clauses": [clause]}, method).objective == count


def test_an_infinite_closure_has_no_count():
    outcome = answer(ID, {"clauses": ["{ [i] -> [i+2] : i >= 0 }"]})
    assert (outcome.objective, outcome.solution["exact"]) == (None, True)
    assert "infinitely" in outcome.message


def test_without_values_a_closure_that_is_not_affine_is_a_superset():
    outcome = answer(ID, {"clauses": [DOUBLING]})
    assert (outcome.objective, outcome.solution["exact"], outcome.solution["symbolic"]) == (None, False, True)


def test_the_methods_agree_on_a_stencil():
    stencil = sample(ID, 5)
    assert answer(ID, stencil).objective == answer(ID, stencil, "enumerate").objective


@pytest.mark.parametrize(
    ("given", "method", "cause"),
    [
        (instance(), "auto", "empty"),
        (instance(CHAIN, "{ [i, j] -> [i, j] }", n=1), "auto", "same length"),
        (instance("{ S[i] -> T[i] }"), "auto", "one name"),
        (instance("{ [i] -> [i+1] }; { [i] -> [i+2] }"), "auto", "not an isl map"),
        (instance(CHAIN), "auto", "no value for 'n'"),
        (instance(CHAIN, n=1, size=2), "auto", "unknown symbol 'size'"),
        (instance(DOUBLING, n=9), "commuting-powers", "constant vector"),
        ({"clauses": [CHAIN]}, "enumerate", "needs parameters"),
        (instance("{ [i] -> [i+1] }"), "enumerate", "unbounded"),
        (instance(CHAIN, n=10**12), "enumerate", "up to"),
    ],
)
def test_bad_input_is_named(given, method, cause):
    outcome = solve(ID, given, method)
    assert outcome.status == "invalid"
    assert cause in outcome.message


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"closure": CHAIN}, "one more step"),
        ({"closure": "[n] -> { [i] -> [j] : 1 <= i < j <= n }"}, "lacks a step"),
        ({"closure": "[n] -> { [i] -> [j] : 0 <= i <= j <= n }"}, "not exact"),
        ({"closure": "[n] -> { [i] -> [j] : 0 <= i < j }"}, "not exact"),
        ({"closure": "{ [i] -> [j] : 0 <= i < j <= 2 }"}, "lacks a step"),
        ({"closure": "[m] -> { [i] -> [j] : i < j }"}, "unknown symbol"),
        ({"closure": "{ [i, j] -> [i, j] }"}, "not an isl map"),
        ({"closure": "{ [0] -> [1]; [1] -> [2] }", "symbolic": False}, "not the closure"),
        ({"closure": "{ [0:1] -> [1:2] }", "symbolic": False}, "not the closure"),
        ({"exact": False}, "exact powers"),
    ],
)
def test_a_spoiled_answer_is_refused(change, fault):
    chain = instance(CHAIN, n=2)
    assert_refused(ID, chain, answer(ID, chain).solution, lambda solution: solution.update(change), fault)


def test_a_superset_that_claims_no_more_is_counted():
    assert check(ID, instance(CHAIN, n=2), {"closure": "{ [0:1] -> [1:2] }", "exact": False, "symbolic": False}) == 4


def test_without_islpy_the_problem_is_described_and_says_how_to_install_it():
    script = f"""
import sys
sys.modules["islpy"] = None
import numpy
from spanloom_tasks.core import catalogue, runs, solving
outcome = solving.solve(runs.Request("{ID}"), catalogue.load("{ID}").sample(2, numpy.random.default_rng(0)))
print(outcome.status, outcome.message)
"""
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert printed.startswith("invalid")
    assert "pip install islpy" in printed
