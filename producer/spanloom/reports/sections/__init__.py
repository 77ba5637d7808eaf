"""Which sections a batch gets, and in what order. It follows from the batch's shape, never from a problem's id."""

from collections.abc import Iterator

from spanloom.reports.blocks import Section
from spanloom.reports.sections import comparison, damage, listings, solution, spread
from spanloom.reports.survey import Case, Survey
from spanloom.reports.wording import counted
from spanloom_tasks.core import catalogue
from spanloom_tasks.core.errors import unknown
from spanloom_tasks.core.problem import AnyProblem

NETWORKS = 6
"""The most networks whose damage scenarios get a section."""


def heading(survey: Survey) -> tuple[str, str]:
    """The report's title, and the line under it."""
    problems, given = _by_problem(survey), survey.progress.title
    if len(problems) != 1:
        return given, f"{counted(len(survey.cases), 'instance')} of {counted(len(problems), 'problem')}"
    problem, cases = problems[0]
    if given in (problem.id, "jobs"):
        one = len({case.layers[0] for case in cases}) == 1
        given = damage.network_name(cases[0]) if one else counted(len(cases), "instance")
    return given, problem.summary


def of(survey: Survey, instance: str | None) -> list[Section]:
    chosen = next((case for case in survey.cases if instance in case.names), None)
    if instance is not None and chosen is None:
        raise unknown("instance", instance, (name for case in survey.cases for name in case.names))
    problems = _by_problem(survey)
    sections = [listings.overview(survey)] if len(problems) > 1 else []
    for problem, cases in problems:
        own = chosen if chosen and chosen.problem == problem.id else None
        for section in filter(None, _of_problem(survey, problem, cases, own, alone=len(problems) == 1)):
            section.problem = problem.id if len(problems) > 1 else ""
            sections.append(section)
    return [*sections, *filter(None, [listings.faults(survey), listings.runs(survey)])]


def _of_problem(
    survey: Survey, problem: AnyProblem, cases: list[Case], chosen: Case | None, *, alone: bool
) -> Iterator[Section | None]:
    families, slowest = damage.families(cases), None
    for family in families[:NETWORKS]:
        section, worst = damage.section(survey, problem, family)
        slowest = slowest or worst
        yield section
    chosen = chosen or slowest or next((case for case in cases if case.best and case.best.kept), cases[0])
    solved = solution.section(survey, chosen, several=len(cases) > 1)
    if solved and chosen is slowest:
        solved.subject += " (the worst)"
    first = len(cases) == 1 or bool(families)
    yield solved if first else None
    yield listings.overview(survey) if alone and not first else None
    yield comparison.section(survey, problem, cases)
    yield spread.section(survey, problem, cases)
    yield listings.overview(survey) if alone and first and len(cases) > 1 else None
    yield None if first else solved


def _by_problem(survey: Survey) -> list[tuple[AnyProblem, list[Case]]]:
    known, cases = set(catalogue.problem_ids()), dict[str, list[Case]]()
    for case in survey.cases:
        if case.problem in known:
            cases.setdefault(case.problem, []).append(case)
    return [(catalogue.load(id), its_cases) for id, its_cases in cases.items()]
