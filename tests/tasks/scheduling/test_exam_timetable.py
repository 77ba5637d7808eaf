import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.core import Context, Sense, catalogue
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.scheduling.exam_timetable import methods
from spanloom_tasks.scheduling.exam_timetable.conflicts import School
from tests.support import answer, assert_refused, check, sample, solve

ID = "scheduling.exam-timetable"
CONSTRUCTIONS = "roulette", "largest-degree", "largest-enrolment", "saturation"


def school(exam_count, period_count, students):
    rows = [{"student": f"s{student}", "exam": exam} for student, exams in enumerate(students) for exam in exams]
    return {"exam_count": exam_count, "period_count": period_count, "enrolments": rows}


@st.composite
def schools(draw):
    exam_count = draw(st.integers(2, 5))
    student = st.lists(st.integers(0, exam_count - 1), min_size=1, max_size=4)
    return exam_count, draw(st.integers(1, 8)), draw(st.lists(student, max_size=8))


def optimum(exam_count, period_count, students):
    """The least cost of all timetables: infinite if each has a clash."""
    periods, total = np.indices((period_count,) * exam_count).reshape(exam_count, -1), np.zeros(1)
    prices = np.array([np.inf, 16, 8, 4, 2, 1] + [0] * period_count)
    for exams in students:
        for one, other in itertools.combinations(set(exams), 2):
            total = total + prices[abs(periods[one] - periods[other])]
    return total.min() / max(len(students), 1)


@settings(max_examples=40)
@given(schools())
def test_exact_matches_all_timetables_and_the_others_claim_nothing_false(data):
    instance, best = school(*data), optimum(*data)
    for method in "exact", "auto":
        outcome = solve(ID, instance, method)
        expected = ("infeasible", None) if best == np.inf else ("optimal", pytest.approx(best))
        assert (outcome.status, outcome.objective) == expected
    for method in "anneal", *CONSTRUCTIONS:
        outcome = solve(ID, instance, method, effort=2 if method == "anneal" else 6)
        if outcome.objective is not None:
            assert outcome.bound - 1e-9 <= best <= outcome.objective + 1e-9
        else:
            assert (outcome.status == "infeasible" and best == np.inf) or "proves nothing" in outcome.message


@pytest.mark.parametrize("seed", range(4))
def test_branching_finds_the_optimum_without_the_help_of_annealing(seed, monkeypatch):
    monkeypatch.setattr(methods.Annealing, "advance", lambda _: None)
    rng = np.random.default_rng(seed)
    data = 6, 6 + seed % 2, [rng.choice(6, 3).tolist() for _ in range(15)]
    outcome = answer(ID, school(*data), "exact")
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(optimum(*data)))


@pytest.mark.parametrize(("exams", "periods"), [(2, 6), (3, 8), (4, 9), (5, 7), (3, 13)])
def test_the_bound_is_the_cheapest_spread_of_one_student(exams, periods):
    data = exams, periods, [range(exams)]
    assert answer(ID, school(*data), "roulette", options={"attempts": 1}).bound == optimum(*data)


@pytest.mark.parametrize(
    ("graph", "periods", "reason"),
    [
        (nx.complete_graph(20), 19, "20 exams all conflict"),
        (nx.mycielski_graph(4), 3, "every timetable of 3 periods"),
        (nx.cycle_graph(101), 2, "every timetable of 2 periods"),
    ],
)
def test_infeasibility_is_proven_by_a_clique_or_by_search(graph, periods, reason):
    outcome = solve(ID, school(len(graph), periods, graph.edges))
    assert (outcome.status, reason in outcome.message) == ("infeasible", True)


def test_a_construction_that_finds_nothing_does_not_claim_infeasibility():
    outcome = solve(ID, school(5, 2, nx.cycle_graph(5).edges), "saturation")
    assert (outcome.status, "none of 100 attempts" in outcome.message) == ("failed", True)


def test_ejections_complete_a_timetable_where_saturation_alone_is_stuck():
    rng = np.random.default_rng(0)
    pairs = [pair for pair in rng.integers(150, size=(1100, 2)).tolist() if (pair[0] - pair[1]) % 5]
    assert solve(ID, school(150, 5, pairs), "saturation", options={"attempts": 3}).status == "failed"
    assert solve(ID, school(150, 5, pairs), effort=20).status == "feasible"


def test_the_roulette_draws_exams_in_proportion_to_their_conflicts():
    context = Context(Sense.MINIMIZE)
    star = School(parse(catalogue.load(ID).instance, school(4, 2, nx.star_graph(3).edges)), context)
    first = [methods.roulette.order(star, context.rng)[0] for _ in range(3000)]
    assert np.bincount(first) / 3000 == pytest.approx([1 / 2, 1 / 6, 1 / 6, 1 / 6], abs=0.03)


def test_annealing_beats_the_best_construction_and_replays():
    instance = sample(ID, 100)
    first = answer(ID, instance, effort=17, seed=5)
    assert first.objective < 0.9 * answer(ID, instance, "saturation").objective
    assert answer(ID, instance, effort=17, seed=5).solution == first.solution


def test_annealing_keeps_count_of_the_true_cost():
    problem, data = catalogue.load(ID), sample(ID, 100)
    context = Context(Sense.MINIMIZE, effort=5)
    reported = []
    context.report = reported.append
    solution = methods.anneal(parse(problem.instance, data), None, context).solution
    assert reported[-1] == check(ID, data, {"period": solution.period})


def test_a_huge_number_of_periods_costs_nothing():
    assert answer(ID, school(3, 10**12, [[0, 1, 2]])).objective == 0


NAMED = school(3, 4, [[0, 1], [1, 2]]) | {"exam_names": ["Art", "Latin", "Maths"]}


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda solution: solution.update(period=[0, 0, 1], timetable=None), "two exams in one period"),
        (lambda solution: solution.update(period=[0, 4, 0], timetable=None), "does not exist"),
        (lambda solution: solution.update(period=[0, 1]), "one entry"),
        (lambda solution: solution["timetable"].update(period=[1, 1, 1]), "disagree"),
        (lambda solution: solution["timetable"].update(exam=[0, 1, 1]), "each exam once"),
        (lambda solution: solution["timetable"].update(name=["Art"] * 3), "misnames"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    assert_refused(ID, NAMED, answer(ID, NAMED).solution, spoil, fault)


@pytest.mark.parametrize("change", [{"exam_count": 2, "exam_names": None}, {"exam_names": ["Art"]}])
def test_exams_and_names_must_fit_the_count(change):
    assert solve(ID, NAMED | change).status == "invalid"
