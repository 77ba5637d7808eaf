import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, sample, solve

ID = "routing.multicast-switch"


def instance_of(groups, size, inputs):
    """Output i listens to `inputs[i]`."""
    return {"group_count": groups, "group_size": size, "requests": {"input": inputs, "output": range(len(inputs))}}


def narrowest(groups, size, inputs):
    """Tries every wiring of the inputs. An output group then does best with its inputs' wires in order."""

    def window(wires):
        heard = (sorted(wires[port] for port in set(inputs[group * size :][:size])) for group in range(groups))
        return max(
            min(
                max((abs(a - b) for a, b in zip(sources, chosen, strict=True)), default=0)
                for chosen in itertools.combinations(range(size), len(sources))
            )
            for sources in heard
        )

    return min(
        window(sum(orders, ())) for orders in itertools.product(itertools.permutations(range(size)), repeat=groups)
    )


@given(st.sampled_from([(1, 3), (2, 2), (2, 3), (3, 3), (5, 2), (2, 4)]), st.integers(0, 10**6))
def test_exact_methods_equal_a_brute_force_and_all_respect_the_widest_window(shape, seed):
    groups, size = shape
    inputs = np.random.default_rng(seed).integers(groups * size * 2 // 3 + 1, size=groups * size).tolist()
    instance, optimum = instance_of(groups, size, inputs), narrowest(groups, size, inputs)
    for method in "auto", "exact":
        result = answer(ID, instance, method)
        assert (result.status, result.objective) == ("optimal", optimum)
    for method in "greedy", "vector-order":
        result = answer(ID, instance, method)
        assert result.bound <= optimum <= result.objective < size
        assert answer(ID, instance | {"max_window": optimum}, method).objective == optimum
        assert not optimum or solve(ID, instance | {"max_window": optimum - 1}, method).status == "infeasible"


@given(st.integers(1, 12), st.integers(1, 12), st.integers(0, 10**6))
def test_any_permutation_is_coloured_with_window_zero(groups, size, seed):
    inputs = np.random.default_rng(seed).permutation(groups * size)
    assert answer(ID, instance_of(groups, size, inputs), "edge-coloring").objective == 0


@pytest.mark.parametrize(("groups", "size", "seed"), [(2, 60, 0), (2, 60, 1), (3, 50, 2), (4, 40, 3)])
def test_the_balanced_order_keeps_the_window_within_four_times_the_groups(groups, size, seed):
    inputs = np.random.default_rng(seed).integers(groups * size, size=groups * size)
    result = answer(ID, instance_of(groups, size, inputs), "vector-order")
    assert (result.solved_by, result.objective <= 4 * groups) == ("vector-order", True)


BLOCKING = instance_of(2, 2, [0, 2, 1, 2])


@pytest.mark.parametrize("method", ["auto", "greedy", "vector-order", "exact"])
def test_a_huge_switch_with_few_or_no_requests_is_quick(method):
    for inputs in [], [5, 10**8, 5]:
        assert answer(ID, instance_of(10**4, 10**5, inputs), method).solution["switch_count"] > 10**14


def test_greedy_hands_a_pattern_that_it_wires_too_widely_to_the_exact_search():
    instance = sample(ID, 100)
    assert answer(ID, instance, "greedy").objective > 1
    assert answer(ID, instance | {"max_window": 1}, "greedy").status == "optimal"


def test_auto_finds_that_a_medium_pattern_needs_no_extra_crosspoints_if_it_has_the_memory():
    assert answer(ID, sample(ID, 144)).objective == 0
    assert answer(ID, sample(ID, 144), memory_limit=2**22).solved_by == "vector-order"


def test_a_window_limit_beyond_exact_reach_is_refused_with_the_window_that_greedy_reaches():
    instance = sample(ID, 20_000)
    window = answer(ID, instance, "greedy").objective
    assert f"reaches a window of {window}" in solve(ID, instance | {"max_window": window - 1}, "greedy").message


def test_edge_colouring_refuses_a_multicast():
    assert solve(ID, BLOCKING, "edge-coloring").status == "invalid"


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"input_wire": [0, 0, 1]}, "for each request"),
        ({"input_wire": [0, 2, 1, 2]}, "not among"),
        ({"input_wire": [0, 0, 0, 0]}, "two different inputs"),
        ({"output_wire": [0, 0, 1, 0]}, "two different inputs"),
        ({"input_wire": [0, 1, 1, 0]}, "more than one wire"),
        ({"switch_count": 24}, "switch_count"),
    ],
)
def test_the_checker_refuses_a_spoiled_wiring(change, fault):
    solution = {"input_wire": [0, 0, 1, 0], "output_wire": [0, 1, 1, 0], "switch_count": 32}
    assert_refused(ID, BLOCKING, solution, lambda spoiled: spoiled.update(change), fault)


def test_the_checker_refuses_a_window_beyond_the_limit():
    instance = instance_of(1, 2, [0]) | {"max_window": 0}
    solution = answer(ID, instance).solution
    assert_refused(ID, instance, solution, lambda spoiled: spoiled.update(output_wire=[1]), "max_window")
