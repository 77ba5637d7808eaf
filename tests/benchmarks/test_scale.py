import pytest

from benchmarks.scale import Measured, faults, growth
from benchmarks.sweeping import chosen
from spanloom_tasks.core import Scale, catalogue

LINEAR, SEARCH = Scale(1000, "nodes"), Scale(1000, "nodes", growth=None)


def run(size, seconds, status="optimal"):
    return Measured(size, 10, status, 0.0, seconds, 100, "why")


def test_problems_are_chosen_by_id_or_family():
    assert chosen([]) == list(catalogue.problem_ids())
    assert chosen(["design.extension"]) == ["design.extension"]
    assert {id.partition(".")[0] for id in chosen(["design", "routing"])} == {"design", "routing"}
    with pytest.raises(ValueError, match="neither"):
        chosen(["desig"])


def test_growth_is_the_exponent_between_two_finished_runs():
    assert growth(run(100, 0.01), run(1000, 1)) == pytest.approx(2)
    assert growth(run(100, 0.01), run(1000, 10, "feasible")) is None


@pytest.mark.parametrize(
    ("scale", "large", "found"),
    [
        (LINEAR, run(1000, 0.15), []),
        (LINEAR, run(1000, 1), ["grows faster than declared"]),
        (LINEAR, run(1000, 10, "timeout"), ["no answer at 1,000: why"]),
        (LINEAR, run(1000, 10.1, "feasible"), ["used all its time, but declares a growth"]),
        (SEARCH, run(1000, 10.1, "feasible"), []),
        (SEARCH, run(1000, 11.5, "feasible"), ["overran its time limit at 1,000"]),
    ],
)
def test_a_run_that_falls_short_of_its_declaration_is_flagged(scale, large, found):
    assert faults(scale, run(100, 0.01), large) == found
