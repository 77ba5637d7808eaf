import itertools
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.biology.pooling_design.fields import prime_power
from tests.support import answer, assert_refused, solve

ID = "biology.pooling-design"
FIELDS = ["field_order", "dimension", "rank", "base_dimension", "pool_dimension", "item_dimension", "positives"]
TIMES = [[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]]  # the field of 4 elements, where adding is XOR


def design(*values):
    return dict(zip(FIELDS, values, strict=True))


@cache
def lines_by_their_points(dimension, rank):
    """Every plane of this rank over the field of 4 elements, as the set of its 1-dimensional subspaces of that rank."""

    def form(x, y):
        total = 0
        for a, b in zip(x, y, strict=True):
            total ^= TIMES[a][TIMES[b][b]]
        return total

    def point(x):
        return min(tuple(TIMES[scalar][a] for a in x) for scalar in (1, 2, 3))

    points = {point(x) for x in itertools.product(range(4), repeat=dimension) if any(x)}
    pools, lines = {x for x in points if form(x, x) == rank}, set()
    for x, y in itertools.combinations(pools, 2):
        if form(x, x) * form(y, y) == TIMES[form(x, y)][form(y, x)]:
            line = {point([TIMES[scalar][a] ^ b for a, b in zip(x, y, strict=True)]) for scalar in range(4)} | {x}
            lines.add(frozenset(line & pools))
    return list(lines)


def fewest_private(items, positives):
    fewest = len(items[0])
    for item in items:
        shared = {item & other for other in items if other != item}
        for chosen in itertools.combinations(shared, min(positives, len(shared))):
            fewest = min(fewest, len(item.difference(*chosen)))
    return fewest


def items_of(solution):
    pools = [set() for _ in range(int(solution["item_count"]))]
    for pool, item in zip(solution["memberships"]["pool"], solution["memberships"]["item"], strict=True):
        pools[item].add(pool)
    return list(map(frozenset, pools))


@settings(max_examples=20)
@given(st.sampled_from([(4, 0), (3, 1), (4, 1)]), st.integers(1, 6))
def test_the_counts_and_the_promise_are_those_of_the_design_found_by_brute_force(space, positives):
    (dimension, rank), lines = space, lines_by_their_points(*space)
    instance = design(2, dimension, rank, None if rank else 0, 1, 2, positives)
    for method in "formula", "construct":
        outcome = answer(ID, instance, method)
        assert int(outcome.solution["item_count"]) == len(lines)
        assert int(outcome.solution["pool_count"]) == len(frozenset().union(*lines))
        assert outcome.objective == fewest_private(lines, positives)
    assert fewest_private(items_of(outcome.solution), positives) == outcome.objective


@pytest.mark.parametrize(
    "values",
    [
        (8, 3, 1, None, 1, 2, 3),
        (9, 3, 1, None, 1, 2, 3),
        (3, 4, 2, None, 2, 3, 2),
        (2, 5, 1, None, 2, 3, 2),
        (2, 6, 0, 0, 2, 3, 2),
    ],
)
def test_extension_fields_and_higher_dimensions_give_designs_that_pass_the_check(values):
    assert answer(ID, design(*values)).solved_by == "construct"


@given(
    st.sampled_from([2, 3, 4, 2**61 - 1]), *[st.integers(0, 3)] * 4, st.none() | st.integers(0, 3), st.integers(1, 30)
)
def test_the_formulas_agree_with_the_checkers_at_any_size(q, rank, pool, item, spare, base, positives):
    rank += base is None
    base = None if base is None else rank + base
    pool += rank if base is None else base + 1
    item += pool + 1
    solution = answer(ID, design(q, 2 * item - rank + spare, rank, base, pool, item, positives), "formula").solution
    assert int(solution["item_count"]) > 0
    assert solution["memberships"]["pool"] == []


def test_prime_powers_are_told_from_other_numbers():
    assert [q for q in range(2, 30) if not prime_power(q)] == [6, 10, 12, 14, 15, 18, 20, 21, 22, 24, 26, 28]
    assert (prime_power(3**39), prime_power((2**31 - 1) ** 2), prime_power(3215031751)) == (
        (3, 39),
        (2**31 - 1, 2),
        None,
    )


def test_a_design_too_large_to_list_is_counted():
    large = design(5, 12, 0, 0, 2, 4, 3)
    assert answer(ID, large).solved_by == "formula"
    assert "use formula" in solve(ID, large, "construct").message
    assert "digits" in solve(ID, design(2, 10**9, 0, 0, 1, 2, 1)).message


def with_a_twin(solution):
    """Make items 0 and 1 alike, keeping all sizes, by trading pools with other items."""
    items = [set(pools) for pools in items_of(solution)]
    for wanted, spare in zip(sorted(items[0] - items[1]), sorted(items[1] - items[0]), strict=True):
        other = next(pools for pools in items[2:] if wanted in pools and spare not in pools)
        other ^= {wanted, spare}
        items[1] ^= {wanted, spare}
    rows = [(pool, item) for item, pools in enumerate(items) for pool in pools]
    solution["memberships"] = {"pool": [pool for pool, _ in rows], "item": [item for _, item in rows]}


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda solution: solution.update(pool_count="405"), "pool_count"),
        (lambda solution: solution.update(item_count="28"), "item_count"),
        (lambda solution: solution.update(private_pools="4"), "private_pools"),
        (lambda solution: solution.update(correctable_errors="2"), "correctable_errors"),
        (lambda solution: solution["memberships"]["item"].__setitem__(0, 27), "out of range"),
        (lambda solution: solution["memberships"]["pool"].sort(), "twice"),
        (lambda solution: [column.pop() for column in solution["memberships"].values()], "number of memberships"),
        (with_a_twin, "fewer private pools"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    instance = design(2, 4, 0, 0, 1, 2, 2)
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)
