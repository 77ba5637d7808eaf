"""What the solvers' tests share."""

import copy
import json
import math
from pathlib import Path

import numpy as np
import pytest

from spanloom_tasks.core import Refused, catalogue, solving
from spanloom_tasks.core.export import plain
from spanloom_tasks.core.runs import Request

ROOT = Path(__file__).parent.parent
CASE_FILES = sorted((ROOT / "tests" / "cases").glob("*.jsonl"))
ANSWERED = {"optimal", "feasible", "solved"}


def solve(problem, instance, method="auto", **request):
    """One run in this process, with its solution as plain lists."""
    outcome = solving.solve(Request(problem, method, **request), instance)
    outcome.solution = plain(outcome.solution)
    return outcome


def answer(problem, instance, method="auto", **request):
    """As `solve`, for a run that must end with a checked solution."""
    outcome = solve(problem, instance, method, **request)
    assert outcome.status in ANSWERED, outcome.message
    return outcome


def check(problem, instance, solution):
    return solving.check(catalogue.load(problem), instance, solution)


def sample(problem, size, seed=0):
    return catalogue.load(problem).sample(size, np.random.default_rng(seed))


def assert_refused(problem, instance, solution, spoil, match=None):
    """The checker accepts the solution, and refuses it once `spoil` has changed a copy in place."""
    check(problem, instance, solution)
    spoiled = copy.deepcopy(solution)
    spoil(spoiled)
    with pytest.raises(Refused, match=match):
        check(problem, instance, spoiled)


def read_cases(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def assert_as_expected(expect, result):
    """Compare a result, as the JSON output gives it, with a case's `expect`."""
    status = expect.get("status", "solved")
    assert result["status"] in (ANSWERED if status == "solved" else {status}), result["message"]
    assert status != "invalid" or result["message"]
    if "objective" in expect:
        assert _same(result["objective"], expect["objective"]), result["objective"]
    if "objective_between" in expect:
        low, high = expect["objective_between"]
        assert low <= result["objective"] <= high or any(_same(result["objective"], end) for end in (low, high))
    assert _same(result["solution"] or {}, expect.get("solution", {})), result["solution"]


def _same(got, want):
    if isinstance(want, dict):
        return isinstance(got, dict) and all(key in got and _same(got[key], value) for key, value in want.items())
    if isinstance(want, list):
        return isinstance(got, list) and len(got) == len(want) and all(map(_same, got, want))
    if {type(got), type(want)} in ({float}, {int, float}):
        return math.isclose(got, want, rel_tol=1e-6, abs_tol=1e-9)
    return got == want or str(got) == str(want)
