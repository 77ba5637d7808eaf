from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, sample, solve
from tests.tasks.trees.strategies import setting

ID = "trees.min-height"
every_method = pytest.mark.parametrize("method", ["stack", "adjacent-merge", "interval-dp"])


@cache
def lowest(heights):
    splits = (1 + max(lowest(heights[:cut]), lowest(heights[cut:])) for cut in range(1, len(heights)))
    return min(splits, default=heights[0])


@every_method
@given(st.lists(st.integers(0, 4), min_size=1, max_size=25), st.sampled_from([0, 20, 2**63 - 5]), st.integers(0, 3))
def test_it_finds_the_lowest_of_all_bracketings(method, heights, lift, unlifted):
    heights = [height + lift * (position >= unlifted) for position, height in enumerate(heights)]
    outcome = answer(ID, {"heights": heights}, method)
    assert (outcome.status, outcome.objective) == ("optimal", lowest(tuple(heights)))


def test_the_fast_methods_agree_across_slices():
    instance = sample(ID, 150_000)
    assert answer(ID, instance, "adjacent-merge").objective == answer(ID, instance, "stack").objective


def test_the_cubic_method_refuses_a_table_that_cannot_fit():
    outcome = solve(ID, sample(ID, 100_000), "interval-dp")
    assert outcome.status == "invalid"
    assert "use stack" in outcome.message


@pytest.mark.parametrize("depths", [[1, 1], [2, 1, 2], [1, 1, 1], [0, 0, 0], [2, 2, 2], [1, 1, 0], [3, 3, 2]])
def test_depths_of_no_tree_are_refused(depths):
    assert_refused(ID, {"heights": [0, 1, 0]}, {"depths": [1, 2, 2]}, setting("depths", depths))
