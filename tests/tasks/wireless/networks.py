"""Small random inputs, and the comparison with an optimum, for the wireless tests."""

import itertools
import math

import pytest
from hypothesis import strategies as st

from tests.support import solve

COSTS = st.sampled_from(
    [
        st.integers(0, 2),
        st.integers(1, 30),
        st.floats(0.01, 1),
        st.sampled_from([0, 1e-30, 3e-30, 1e-12, 1, 1e18, 3e18]),
    ]
)


@st.composite
def points(draw, count):
    """An instance's fields for points on a small grid, and the cost of each ordered pair in range."""
    places = [(draw(st.integers(0, 5)), draw(st.integers(0, 5))) for _ in range(count)]
    exponent, reach = draw(st.sampled_from([1, 2, 4])), draw(st.sampled_from([None, 3, 5]))
    nodes = [{"id": node, "x": x, "y": y} for node, (x, y) in enumerate(places)]
    lengths = {(u, v): math.dist(places[u], places[v]) for u, v in itertools.permutations(range(count), 2)}
    costs = {pair: length**exponent for pair, length in lengths.items() if reach is None or length <= reach}
    return {"nodes": nodes, "exponent": exponent, "max_range": reach}, costs


def assert_within(problem, instance, method, optimum, ratio):
    """The method keeps its ratio and gives a valid bound; `auto` and `exact` prove the optimum, if there is one."""
    outcome = solve(problem, instance, method)
    if optimum == math.inf:
        assert outcome.status == "infeasible", outcome.message
        return outcome
    assert outcome.status in ("optimal", "feasible"), outcome.message
    assert outcome.bound <= optimum * (1 + 1e-9)
    assert optimum * (1 - 1e-9) <= outcome.objective
    assert ratio is None or outcome.objective <= ratio * optimum * (1 + 1e-9)
    if method in ("auto", "exact"):
        assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(optimum, rel=1e-9, abs=0))
    return outcome


def assert_invalid(problem, instance, fault, method="auto"):
    outcome = solve(problem, instance, method)
    assert outcome.status == "invalid"
    assert fault in outcome.message
