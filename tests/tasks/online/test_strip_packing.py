import functools
import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.core import Refused
from tests.support import answer, assert_refused, check, sample, solve
from tests.tasks.online.streams import assert_within_ratio, put, rows_of, scaled, tables

ID = "online.strip-packing"
RULES = ["next-fit", "first-fit", "revised-first-fit"]
WIDTH = 6


def rolls(strips, items):
    return {"strips": strips, "strip_width": WIDTH, "items": items}


@functools.cache
def lowest_on_one_strip(items, skyline=(0,) * WIDTH):
    """Drop the items in every order, at every whole x."""
    return min(
        (
            lowest_on_one_strip(
                items[:at] + items[at + 1 :],
                (*skyline[:x], *[max(skyline[x : x + width]) + height] * width, *skyline[x + width :]),
            )
            for at, (width, height) in enumerate(items)
            for x in range(WIDTH - width + 1)
        ),
        default=max(skyline),
    )


def optimum(strips, items):
    return min(
        max(lowest_on_one_strip(tuple(itertools.compress(items, np.equal(choice, strip)))) for strip in range(strips))
        for choice in itertools.product(range(strips), repeat=len(items))
    )


@settings(max_examples=30)
@given(st.integers(1, 2), tables(5, width=st.integers(1, WIDTH), height=st.integers(1, 6)), st.sampled_from([1, 0.37]))
def test_exact_is_optimal_and_every_other_method_keeps_its_ratio(strips, items, unit):
    instance, best = rolls(strips, scaled(items, unit, "height")), unit * optimum(strips, sorted(rows_of(items)))
    exact = answer(ID, instance, "exact")
    assert (exact.status, exact.objective) == ("optimal", pytest.approx(best))
    assert_within_ratio(answer(ID, instance, "area-split", options={"epsilon": 0.01}), best)
    for rule in RULES:
        assert_within_ratio(answer(ID, instance, rule), best)
        runs = [answer(ID, instance, f"random-{rule}", seed=seed) for seed in range(3)]
        assert np.mean([run.objective for run in runs]) <= runs[0].solution["ratio"] * best


def test_exact_finds_a_pinwheel_that_no_shelves_can():
    items = {"width": [4, 2, 4, 2, 2], "height": [2, 4, 2, 4, 2]}
    outcome = answer(ID, rolls(1, items), "exact")
    assert (outcome.status, outcome.objective) == ("optimal", 6)


def by_scanning(rule, strips, items, base):
    tops, shelves, placements = [0] * strips, {}, []
    for width, height in items:
        rounded = next(base**power for power in itertools.count() if base**power >= height)
        private = rule == "revised-first-fit" and 2 * width > WIDTH
        known = [] if private else shelves.setdefault(rounded, [])
        shelf = next((each for each in (known[-1:] if rule == "next-fit" else known) if each[1] + width <= WIDTH), None)
        if not shelf:
            known.append(shelf := [tops.index(min(tops)), 0, min(tops)])
            tops[shelf[0]] += height if private else rounded
        placements.append(tuple(shelf))
        shelf[1] += width
    return placements


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("strips", [1, 3, 8])
@pytest.mark.parametrize("base", [Fraction(4, 3), Fraction(3)])
def test_the_trees_shelve_as_a_plain_scan_does_in_exact_arithmetic(rule, strips, base):
    rng = np.random.default_rng(strips)
    items = {"width": rng.integers(1, WIDTH + 1, 150).tolist(), "height": rng.integers(1, 28, 150).tolist()}
    placements = answer(ID, rolls(strips, items), rule, options={"base": float(base)}).solution["placements"]
    assert np.allclose(rows_of(placements), np.array(by_scanning(rule, strips, rows_of(items), base), float))


TABLE_2 = [
    (7.4641, 6.5949, 6.9863, 6.0937, 6.6623, 5.7512),
    (5.9495, 5.4566, 5.5238, 5.0155, 5.2361, 4.7158),
    (5.3333, 4.9741, 4.9307, 4.5594, 4.6591, 4.2783),
    (4.9821, 4.6931, 4.5932, 4.2939, 4.3333, 4.0238),
    (4.7492, 4.5041, 4.3697, 4.1155, 4.1333, 3.8539),
    (4.5809, 4.3661, 4.2083, 3.9854, 4.0000, 3.7381),
    (4.4522, 4.2598, 4.0850, 3.8851, 3.9048, 3.6553),
    (4.3497, 4.1746, 3.9869, 3.8048, 3.8333, 3.5932),
]


def ratio(strips, method):
    return answer(ID, rolls(strips, []), method).solution["ratio"]


@pytest.mark.parametrize(("strips", "printed"), list(enumerate(TABLE_2, 1)))
def test_the_papers_table_of_ratios_is_reproduced(strips, printed):
    ratios = [ratio(strips, prefix + rule) for rule in RULES for prefix in ("", "random-")]
    assert ratios == pytest.approx(printed, abs=1e-4)


@pytest.mark.parametrize("strips", [1, 8, 9, 18, 19, 1000])
def test_auto_takes_the_rule_with_the_lower_ratio(strips):
    assert ratio(strips, "auto") == min(ratio(strips, rule) for rule in RULES)
    assert strips < 9 or ratio(strips, "revised-first-fit") == pytest.approx(3 + 2 / strips**0.5 + 1 / strips)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(3))
def test_a_random_rule_is_the_plain_one_with_a_single_uniform_draw_as_its_shift(rule, seed):
    instance, shift = sample(ID, 40), np.random.default_rng(seed).uniform(0, 1)
    random = answer(ID, instance, f"random-{rule}", options={"base": 2}, seed=seed)
    plain = answer(ID, instance, rule, options={"base": 2, "shift": shift})
    assert random.solution["placements"] == plain.solution["placements"]


@pytest.mark.parametrize("parts", [4, 10, 12, 1000])
def test_steinbergs_recursion_fits_its_box(parts):
    rng = np.random.default_rng(parts)
    for _ in range(40):
        width, height = rng.integers(1, rng.integers(2, parts + 2, (2, 1)), (2, rng.integers(1, 40))) / parts
        outcome = answer(ID, {"strips": 1, "items": {"width": width, "height": height}}, "area-split")
        assert outcome.objective <= 2 * max(width @ height, height.max()) * (1 + 1e-9)


def test_area_split_turns_to_the_solver_where_greedy_is_not_even_enough():
    instance = rolls(2, {"width": [WIDTH] * 5, "height": [3, 3, 2, 2, 2]})
    objectives = [answer(ID, instance, "area-split", options={"epsilon": e}).objective for e in (0.5, 0.1)]
    assert objectives == [7, 6]


def test_the_checker_finds_exactly_the_overlaps():
    rng = np.random.default_rng(0)
    for _ in range(30):
        placed = []
        for x, y, width, height in rng.integers([0, 0, 1, 1], [14, 14, 5, 5], (25, 4)).tolist():
            apart = all(x >= a + w or a >= x + width or y >= b + h or b >= y + height for a, b, w, h in placed)
            xs, ys, widths, heights = zip(*placed, (x, y, width, height), strict=True)
            instance = {"strips": 1, "strip_width": 20, "items": {"width": widths, "height": heights}}
            solution = {"placements": {"strip": [0] * len(xs), "x": xs, "y": ys}}
            if apart:
                assert check(ID, instance, solution) == np.add(ys, heights).max()
                placed.append((x, y, width, height))
            else:
                with pytest.raises(Refused, match="overlaps"):
                    check(ID, instance, solution)


@pytest.mark.parametrize(
    ("method", "options", "cause"),
    [("exact", {}, "use area-split"), ("next-fit", {"shift": 1}, "below 1"), ("next-fit", {"base": 1e308}, "overflow")],
)
def test_what_is_out_of_scope_is_named(method, options, cause):
    outcome = solve(ID, sample(ID, 100), method, options=options)
    assert (outcome.status, cause in outcome.message) == ("invalid", True)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (put("placements", {"strip": [0], "x": [0], "y": [0]}), "for each item"),
        (put("placements", "strip", 0, 1), "does not exist"),
        (put("placements", "x", 1, 3.001), "sticks out"),
        (put("placements", "y", 1, -1), "sticks out"),
        (put("placements", "x", 1, 2.999), "overlaps"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    instance = rolls(1, {"width": [3, 3], "height": [2, 2]})
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)
