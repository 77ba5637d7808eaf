"""What holds for every problem."""

import dataclasses
import json

import pytest

from spanloom import reference
from spanloom_tasks.core import Context, Invalid, catalogue
from spanloom_tasks.core.export import export, plain
from spanloom_tasks.core.parsing import parse
from tests.support import ROOT, answer, assert_as_expected, check, read_cases, sample, solve

every_problem = pytest.mark.parametrize("id", catalogue.problem_ids())


def example(id):
    return json.loads(json.dumps(plain(sample(id, catalogue.load(id).example_size))))


@every_problem
def test_its_cases_give_the_expected_results(id, subtests):
    cases = read_cases(ROOT / "tests" / "cases" / f"{id}.jsonl")
    assert cases
    for case in cases:
        with subtests.test(case["name"]):
            request = {key: case[key] for key in ("method", "options", "seed", "time_limit", "effort") if key in case}
            assert_as_expected(case["expect"], dataclasses.asdict(solve(id, case["instance"], **request)))


@every_problem
def test_it_is_declared_at_its_address_with_auto_first(id):
    problem = catalogue.load(id)
    assert (problem.id, problem.methods[0].name) == (id, "auto")


@every_problem
def test_its_example_is_solved_checks_again_from_json_and_replays(id):
    instance = example(id)
    first = answer(id, instance, seed=3, time_limit=1)
    assert check(id, instance, json.loads(json.dumps(first.solution, allow_nan=False))) == first.objective
    assert first.solved_by in [method.name for method in catalogue.load(id).methods]
    if first.replayable:
        assert answer(id, instance, seed=3, effort=first.effort).solution == first.solution


@every_problem
def test_no_method_fails_on_its_example_or_changes_it(id):
    problem = catalogue.load(id)
    instance = parse(problem.instance, example(id))
    before = plain(export(instance, instance))
    for method in problem.methods:
        try:
            options = parse(method.options, {})
            solution = method.run(instance, options, Context(problem.sense, time_limit=5, effort=20)).solution
        except Invalid:
            continue
        problem.check(instance, solution)
        assert plain(export(instance, instance)) == before, method.name


def test_the_reference_pages_are_current():
    stored = {path.name: path.read_text("utf-8") for path in (ROOT / "docs" / "problems").iterdir()}
    assert stored == reference.pages(), "run `make docs`"
