import itertools
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, solve

ID = "routing.hypercube-paths"


def routable(targets, used=frozenset()):
    """Tries every order of the bits of every target."""
    if not targets:
        return True
    bits = [1 << bit for bit in range(5) if targets[0] >> bit & 1]
    paths = (set(itertools.accumulate(order)) for order in itertools.permutations(bits))
    return any(not path & used and not path & set(targets[1:]) and routable(targets[1:], used | path) for path in paths)


def instance_of(dimension, source, offsets):
    form = f"0{dimension}b"
    targets = [format(source ^ offset, form) for offset in offsets]
    return {"dimension": dimension, "source": format(source, form), "targets": targets}


@pytest.mark.parametrize("count", range(6))
def test_it_agrees_with_an_exhaustive_search_on_the_four_cube(count):
    for offsets in itertools.islice(itertools.combinations(range(1, 16), count), 0, None, 1 + 9 * (count > 4)):
        result = solve(ID, instance_of(4, 0b0110, offsets))
        if count <= 4 and routable(offsets):
            assert (result.status, result.objective) == ("optimal", sum(map(int.bit_count, offsets)))
            continue
        rows = re.search(r"rows ([\d, ]+) \(", result.message)[1].split(", ")
        assert result.status == "infeasible"
        assert sum(any(offsets[int(row)] >> bit & 1 for row in rows) for bit in range(4)) < len(rows)


@given(st.integers(2, 70), st.data())
def test_crowded_targets_near_the_far_corner_are_routed(dimension, data):
    corner = 2**dimension - 1
    offsets = data.draw(st.permutations([corner, *(corner ^ 1 << bit for bit in range(dimension - 1))]))
    assert answer(ID, instance_of(dimension, data.draw(st.integers(0, corner)), offsets)).status == "optimal"


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"node": ["000", "010", "011", "000", "010", "110"]}, "share"),
        ({"node": ["000", "111", "011", "000", "100", "110"]}, "one bit"),
        ({"node": ["000", "001", "101", "000", "100", "110"]}, "target"),
        ({"node": ["101", "001", "011", "000", "100", "110"]}, "source"),
        ({"node": ["000", "0é", "011", "000", "100", "110"]}, "not a node"),
        ({"step": [0, 1, 1, 0, 1, 2]}, "count up"),
        ({"path": [0, 0, 0, 0, 1, 1]}, "not shortest"),
    ],
)
def test_the_checker_refuses_spoiled_paths(change, fault):
    instance = {"dimension": 3, "targets": ["011", "110"]}
    assert_refused(ID, instance, answer(ID, instance).solution, lambda spoiled: spoiled["paths"].update(change), fault)


def test_a_huge_cube_with_no_targets_costs_nothing():
    assert answer(ID, {"dimension": 10**15, "targets": []}).objective == 0
