import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, solve
from tests.tasks.online.streams import put, rows_of, tables

ID = "online.stream-frequencies"
PRIMES = [number for number in range(2, 3000) if all(number % other for other in range(2, math.isqrt(number) + 1))]


@st.composite
def streams(draw):
    size = draw(st.integers(1, 40) | st.integers(1, 600))
    return {
        "domain_size": size,
        "updates": draw(tables(10, item=st.integers(0, size - 1), change=st.integers(-20, 20))),
        "accuracy": draw(st.sampled_from([0.1, 0.25, 0.5, 0.9])),
        "norm": draw(st.sampled_from([1, 1, 1.1, 2])),
    }


def every_sketch(instance):
    """The moduli from each first prime, cut short where they would pass the table of primes."""
    size = instance["domain_size"]
    for at in range(120):
        shared = next(count for count in itertools.count() if math.prod(PRIMES[at : at + count + 1]) >= size)
        arrays = max(1, math.ceil(shared * size ** (1 - 1 / instance["norm"]) / instance["accuracy"] - 1e-9))
        yield PRIMES[at : at + arrays]


@given(streams())
def test_the_sketch_is_the_smallest_and_its_estimates_are_means_within_the_limit(instance):
    size, moduli = instance["domain_size"], min(every_sketch(instance), key=sum)
    items, true, means = np.arange(size), np.zeros(size), np.zeros(size)
    for item, change in rows_of(instance["updates"]):
        true[item] += change
        means += change * np.mean([(items - item) % modulus == 0 for modulus in moduli], axis=0)
    sketch = answer(ID, instance, "cr-precis")
    assert sketch.solution["moduli"] == moduli
    assert np.allclose(sketch.solution["estimates"], means)
    assert sketch.objective <= instance["accuracy"] * np.linalg.norm(true, instance["norm"]) + 1e-9
    assert answer(ID, instance, "exact").solution["estimates"] == true.tolist()
    assert answer(ID, instance).solved_by == ("cr-precis" if sum(moduli) < size else "exact")


def empty(size, accuracy, **fields):
    return {"domain_size": size, "updates": [], "accuracy": accuracy, "queries": [0], **fields}


@pytest.mark.parametrize(
    ("size", "accuracy", "arrays", "first", "counters"),
    [(1000, 0.25, 8, 7, 150), (10**6, 0.1, 30, 29, 2814), (10**9, 0.1, 40, 59, 6220)],
)
def test_the_reference_sketches_have_their_sizes(size, accuracy, arrays, first, counters):
    solution = answer(ID, empty(size, accuracy)).solution
    assert (len(solution["moduli"]), solution["moduli"][0], solution["counters"]) == (arrays, first, counters)


def test_a_tenth_accuracy_first_saves_space_at_383_items():
    assert [answer(ID, empty(size, 0.1)).solved_by for size in (382, 383)] == ["exact", "cr-precis"]


@pytest.mark.parametrize(
    ("accuracy", "norm", "floor"), [(0.25, 2, 7500), (0.25, 1, 1), (0.02, 1, 156.25), (0.01, 1, 0), (0.5, 1, 0)]
)
def test_the_floor_on_the_counters_applies_only_where_it_is_proven(accuracy, norm, floor):
    assert answer(ID, empty(10**4, accuracy, norm=norm)).solution["counter_bound"] == pytest.approx(floor)


@pytest.mark.parametrize(("norm", "method"), [(1, "cr-precis"), (2, "exact"), (1000, "exact")])
def test_the_largest_domain_and_change_do_not_overflow(norm, method):
    most = 2**63 - 1
    updates = {"item": [most - 1], "change": [-most]}
    outcome = answer(ID, empty(most, 0.1, norm=norm, updates=updates, queries=[most - 1]))
    assert (outcome.solved_by, outcome.solution["estimates"]) == (method, [pytest.approx(-most)])


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        ({"accuracy": 1}, {}, "below 1"),
        ({"queries": [10**9]}, {}, "queries, row 0"),
        ({"queries": None}, {}, "give queries"),
        ({"updates": {"item": [0, 1], "change": [2**62, -(2**62)]}}, {}, "2^63"),
        ({"updates": {"item": [0], "change": [-(2**63)]}}, {}, "2^63"),
        ({"norm": 2}, {}, "use exact"),
        ({"domain_size": 10**18, "norm": 1.7}, {}, "use exact"),
        ({}, {"first_prime": 2**62}, "use exact"),
    ],
)
def test_what_is_out_of_scope_is_named(change, options, cause):
    outcome = solve(ID, empty(10**9, 0.1) | change, "cr-precis", options=options)
    assert (outcome.status, cause in outcome.message) == ("invalid", True)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (put("estimates", []), "for each query"),
        (put("estimates", [6.1]), "off by more"),
        (put("moduli", [11, 7]), "must rise"),
        (put("counters", 17), "counters is wrong"),
        (put("error_limit", 9), "error_limit"),
        (put("counter_bound", 19), "floor"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    instance = empty(60, 0.5, updates={"item": [0], "change": [4]})
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)
