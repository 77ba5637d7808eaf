"""The solve path alone assigns the status."""

import time

import pytest

from spanloom_tasks.core import (
    Answer,
    Infeasible,
    Method,
    NoOptions,
    NotFound,
    Problem,
    Record,
    Scale,
    Sense,
    clock,
    field,
    require,
    sources,
)
from spanloom_tasks.core.runs import Request, repetition_seed
from spanloom_tasks.core.solving import solve


class Value(Record):
    value: float = field("")


def outcome(method, sense=Sense.MINIMIZE, whole=False, **request):
    def check(_, solution):
        require(solution.value >= 0, "it is negative")
        return solution.value

    words = dict.fromkeys(["id", "summary", "definition", "source", "practical_size"], "")
    methods = [Method("auto", lambda _, __, context: method(context), "")]
    parts = {"instance": NoOptions, "solution": Value, "sample": None, "scale": Scale(1, ""), "whole": lambda _: whole}
    return solve(
        Request("", **request), {}, problem=Problem(sense=sense, methods=methods, check=check, **words, **parts)
    )


@pytest.mark.parametrize(
    ("sense", "whole", "value", "bound", "expected"),
    [
        (Sense.MINIMIZE, False, 10, None, ("feasible", None, None)),
        (Sense.MINIMIZE, False, 10, 8, ("feasible", 8, 0.2)),
        (Sense.MINIMIZE, False, 10, 10 - 1e-10, ("optimal", 10, 0)),
        (Sense.MINIMIZE, True, 10, 9.2, ("optimal", 10, 0)),
        (Sense.MINIMIZE, True, 10, 9 + 1e-9, ("feasible", 9, 0.1)),
        (Sense.MINIMIZE, False, 1e-15, 0, ("feasible", 0, 1)),
        (Sense.MINIMIZE, False, 0, 0, ("optimal", 0, 0)),
        (Sense.MAXIMIZE, True, 8, 10.7, ("feasible", 10, 0.2)),
        (Sense.VALUE, False, 8, None, ("solved", None, None)),
        (Sense.MINIMIZE, False, 10, 11, ("failed", None, None)),
        (Sense.MAXIMIZE, False, 10, 9, ("failed", None, None)),
        (Sense.MINIMIZE, False, -1, None, ("failed", None, None)),
    ],
)
def test_the_status_follows_from_the_check_and_the_bound(sense, whole, value, bound, expected):
    found = outcome(lambda _: Answer(Value(value=value), bound), sense, whole)
    assert (found.status, found.bound, found.gap) == expected


@pytest.mark.parametrize(
    ("error", "status"),
    [(Infeasible, "infeasible"), (NotFound, "failed"), (MemoryError, "memory"), (IndexError, "failed")],
)
def test_an_exception_becomes_a_status_with_its_cause(error, status):
    def method(_):
        raise error("the cause")

    assert outcome(method).status == status
    assert "the cause" in outcome(method).message


def test_effort_counts_rounds_and_lifts_the_default_time_limit():
    def method(context):
        while context.next_round():
            pass
        return Answer(Value(value=int(context.deadline.remaining > 1e9)))

    assert (outcome(method, effort=7).effort, outcome(method, effort=7).objective) == (7, 1)
    assert outcome(method, time_limit=0.01).objective == 0


def test_work_with_nothing_to_show_ends_as_timeout_and_what_cannot_fit_is_refused():
    def endless(context):
        while True:
            context.check_time()

    assert outcome(endless, time_limit=0.01).status == "timeout"
    assert outcome(lambda context: context.require_memory(2**50, "use search")).status == "invalid"
    assert outcome(lambda context: context.require_memory(2**30, "use search"), memory_limit=2**20).status == "memory"


def test_the_clock_stands_still_while_paused():
    with clock.paused():
        before = clock.now()
        time.sleep(0.01)
        assert clock.now() == before
    assert clock.now() >= before


def test_repetition_seeds_never_change():
    assert [repetition_seed(0, 0), repetition_seed(0, 2)] == [872845860, 872845862]


def test_a_kernels_cache_follows_the_files_that_it_imports(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "PACKAGE", tmp_path)
    (tmp_path / "caller.py").write_text("from spanloom_tasks.middle import (\n    a,\n)")
    (tmp_path / "middle.py").write_text("from spanloom_tasks.callee import b")
    versions = []
    for callee, other in ("1", "1"), ("1", "2"), ("2", "2"):
        (tmp_path / "callee.py").write_text(callee)
        (tmp_path / "other.py").write_text(other)
        versions.append(sources.kernel_version.__wrapped__(tmp_path / "caller.py"))
    assert versions[0] == versions[1] != versions[2]
