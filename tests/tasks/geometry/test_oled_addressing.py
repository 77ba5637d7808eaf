import itertools
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from tests.support import answer, assert_refused, check, sample, solve

ID = "geometry.oled-addressing"


def images(height, width, brightest):
    return st.integers(1, width).flatmap(
        lambda width: st.lists(
            st.lists(st.integers(0, brightest), min_size=width, max_size=width), min_size=1, max_size=height
        )
    )


bandwidths = st.sampled_from([None, 1, 2, 0])


def subframes(height, bandwidth):
    pairs = itertools.combinations_with_replacement(range(height), 2)
    return [(a, b) for a, b in pairs if bandwidth is None or b - a <= bandwidth]


def fewest_ticks(image, bandwidth):
    """Try every way to spend one tick on the first row that still needs light."""

    @cache
    def ticks(rest):
        row = next((row for row, pixels in enumerate(rest) if any(pixels)), None)
        if row is None:
            return 0
        options = []
        for other in (b for a, b in subframes(len(rest), bandwidth) if a == row):
            for drive in itertools.product(
                *(range(1 + min(a, b, 1)) for a, b in zip(rest[row], rest[other], strict=True))
            ):
                if any(drive):
                    left = [
                        tuple(p - d * (at in (row, other)) for p, d in zip(pixels, drive, strict=True))
                        for at, pixels in enumerate(rest)
                    ]
                    options.append(ticks(tuple(left)))
        return 1 + min(options)

    return ticks(tuple(map(tuple, image)))


def linear_optimum(image, bandwidth):
    (height, width), rows = np.shape(image), subframes(len(image), bandwidth)
    lights = np.kron([[row in pair for pair in rows] for row in range(height)], np.eye(width))
    within = np.hstack([-np.kron(np.eye(len(rows)), np.ones((width, 1))), np.eye(len(rows) * width)])
    exactly = np.hstack([np.zeros((height * width, len(rows))), lights])
    return linprog(
        [1] * len(rows) + [0] * len(rows) * width, within, np.zeros(len(within)), exactly, np.ravel(image)
    ).fun


@settings(max_examples=30)
@given(images(4, 3, 2), bandwidths)
def test_whole_times_match_a_search_tick_by_tick(image, bandwidth):
    best, instance = fewest_ticks(image, bandwidth), {"image": image, "bandwidth": bandwidth}
    for method in "auto", "exact":
        outcome = answer(ID, instance, method)
        assert (outcome.status, outcome.objective) == ("optimal", best)
    rounded, alone = answer(ID, instance, "cutting-plane"), answer(ID, instance, "row-by-row")
    assert max(rounded.bound, alone.bound) <= best <= rounded.objective <= alone.objective <= 2 * best


@settings(max_examples=25)
@given(images(7, 5, 255), bandwidths)
def test_the_cuts_reach_the_linear_optimum_and_rounding_keeps_its_promise(image, bandwidth):
    best, instance = linear_optimum(image, bandwidth), {"image": image, "bandwidth": bandwidth}
    for method in "cutting-plane", "exact":
        outcome = answer(ID, instance | {"integral": False}, method)
        assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best))
    pairs = len(subframes(len(image), bandwidth)) - len(image)
    assert answer(ID, instance, "cutting-plane").objective <= best + 2 * pairs + 1e-6


def test_dark_rows_count_towards_the_bandwidth():
    assert [answer(ID, {"image": [[1], [0], [1]], "bandwidth": apart}).objective for apart in (1, 2)] == [2, 1]


def test_bright_pixels_scale_the_linear_optimum():
    image = np.random.default_rng(0).integers(0, 256, (8, 6))
    dim, bright = (answer(ID, {"image": image * factor, "integral": False}) for factor in (1, 10**7))
    assert (bright.status, bright.objective) == ("optimal", pytest.approx(dim.objective * 10**7))


def test_one_round_on_a_tall_image_already_shortens_the_frame():
    instance = {"image": sample(ID, 40)["image"][:, :30]}
    assert answer(ID, instance, effort=1).objective < 0.7 * answer(ID, instance, "row-by-row").objective


def test_a_model_too_large_names_the_method_to_use():
    assert "use cutting-plane" in solve(ID, {"image": sample(ID, 60)["image"]}, "exact").message
    assert "empty" in solve(ID, {"image": [[]]}).message


IMAGE = {"image": [[2, 1], [2, 0], [0, 0]], "bandwidth": 1}
FRAME = {
    "subframes": {"first_row": [0, 0], "second_row": [1, 0], "time": [2, 1]},
    "drives": {"subframe": [0, 1], "column": [0, 1], "time": [2, 1]},
}


@pytest.mark.parametrize(
    ("table", "change", "fault"),
    [
        ("subframes", {"time": [1, 1]}, "outlasts"),
        ("subframes", {"time": [2.5, 1]}, "whole"),
        ("subframes", {"time": [2, -1]}, "negative"),
        ("subframes", {"second_row": [2, 0]}, "bandwidth"),
        ("subframes", {"second_row": [1, -1]}, "outside"),
        ("subframes", {"second_row": [1, 1]}, "row 1, column 1"),
        ("drives", {"time": [1, 1]}, "row 0, column 0"),
        ("drives", {"column": [0, 2]}, "outside"),
        ("drives", {"subframe": [0, 2]}, "does not exist"),
        ("drives", {"subframe": [0, 0, 1], "column": [0, 0, 1], "time": [1, 1, 1]}, "twice"),
    ],
)
def test_a_spoiled_answer_is_refused(table, change, fault):
    assert check(ID, IMAGE, FRAME) == 3
    assert_refused(ID, IMAGE, FRAME, lambda solution: solution[table].update(change), fault)
