"""Changing later arrivals leaves the decisions already taken unchanged, for every named rule."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.core import catalogue
from tests.support import answer
from tests.tasks.online.streams import rows_of


class Stream(NamedTuple):
    arrive: Callable
    """Draws some rows."""
    instance: Callable
    """From a rule's name, a number of machines and the rows."""
    decided: Callable
    """What a solution has settled by the first so many rows of an instance."""


def columns(rows, *names):
    return dict(zip(names, np.transpose(rows), strict=True))


def pairs(first, second):
    return lambda rng, count: [(rng.integers(*first), rng.integers(*second)) for _ in range(count)]


def batch_instance(rule, machines, rows):
    return {"jobs": {"release": np.cumsum([pause for pause, _ in rows]), "duration": [length for _, length in rows]}}


def batches_started(instance, solution, count):
    """A batch is decided when it starts. Later rows can only be known from the last common release on."""
    now, starts = instance["jobs"]["release"][count - 1], solution["batches"]["start"]
    return [(job, starts[batch]) for job, batch in enumerate(solution["batch_of"]) if starts[batch] < now]


def series_instance(rule, machines, rows):
    periods = {"scale": [1] * 30, "cost": [0.1 * period for period in range(30)]}
    return {"price_low": 5, "price_high": 60, "periods": periods, "prices": rows, "known_duration": False}


STREAMS = {
    "online.strip-packing": Stream(
        pairs((1, 9), (1, 12)),
        lambda rule, machines, rows: {"strips": machines, "strip_width": 8, "items": columns(rows, "width", "height")},
        lambda instance, solution, count: rows_of(solution["placements"])[:count],
    ),
    "online.release-times": Stream(
        pairs((0, 30), (1, 9)),
        lambda rule, machines, rows: {
            "machines": 2 if rule == "two-machine" else machines,
            "jobs": columns(rows, "release", "duration"),
        },
        lambda instance, solution, count: rows_of(solution["schedule"])[:count],
    ),
    "online.hierarchical": Stream(
        lambda rng, count: [(2 ** rng.integers(7), rng.integers(8)) for _ in range(count)],
        lambda rule, machines, rows: {
            "machines": machines,
            "splittable": rule == "lp-split",
            "jobs": [{"size": size, "level": min(level + 1, machines)} for size, level in rows],
        },
        lambda instance, solution, count: [part for part in rows_of(solution["parts"]) if part[0] < count],
    ),
    "online.batch-machine": Stream(pairs((0, 9), (0, 20)), batch_instance, batches_started),
    "online.series-search": Stream(
        lambda rng, count: rng.integers(5, rng.choice([20, 61]), count).tolist(),
        series_instance,
        lambda instance, solution, count: (min(solution["period"], count), solution["thresholds"]),
    ),
}
SKETCH, ONE_DECISION = "online.stream-frequencies", "online.newsboy"
NOT_RULES = {"auto", "exact", "area-split"}
RULES = [(id, method.name) for id in STREAMS for method in catalogue.load(id).methods if method.name not in NOT_RULES]


def decisions_in_two_futures(id, rule, seed):
    stream, rng = STREAMS[id], np.random.default_rng(seed)
    machines, past = int(rng.integers(1, 7)), stream.arrive(rng, rng.integers(1, 12))
    instances = [stream.instance(rule, machines, past + stream.arrive(rng, rng.integers(1, 12))) for _ in range(2)]
    return [stream.decided(each, answer(id, each, rule, seed=seed).solution, len(past)) for each in instances]


@pytest.mark.parametrize(("id", "rule"), RULES)
@settings(max_examples=40)
@given(seed=st.integers(0, 2**32))
def test_later_arrivals_change_no_earlier_decision(id, rule, seed):
    one, other = decisions_in_two_futures(id, rule, seed)
    assert one == other


@pytest.mark.parametrize("id", STREAMS)
def test_an_offline_method_is_caught_looking_ahead(id):
    method = "area-split" if id == "online.strip-packing" else "exact"
    futures = (decisions_in_two_futures(id, method, seed) for seed in range(200))
    assert any(one != other for one, other in futures)


@given(st.integers(0, 2**32))
def test_a_sketch_takes_each_update_the_same_way_whatever_follows(seed):
    """Its decisions are its moduli and what each update adds, so later updates add just what they would alone."""
    rng = np.random.default_rng(seed)
    past, future = (pairs((0, 60), (-9, 10))(rng, rng.integers(1, 12)) for _ in range(2))
    before, after, both = (
        answer(SKETCH, {"domain_size": 60, "accuracy": 0.5, "updates": columns(rows, "item", "change")}, "cr-precis")
        for rows in (past, future, past + future)
    )
    assert before.solution["moduli"] == both.solution["moduli"]
    assert np.subtract(both.solution["estimates"], after.solution["estimates"]) == pytest.approx(
        before.solution["estimates"]
    )


def test_no_online_problem_is_left_out():
    assert {*STREAMS, SKETCH, ONE_DECISION} == {id for id in catalogue.problem_ids() if id.startswith("online.")}
