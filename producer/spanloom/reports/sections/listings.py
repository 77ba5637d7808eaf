"""The sections that list the instances, the runs, and the causes of runs without an answer."""

import itertools

from spanloom.reports.blocks import Card, Grid, Section
from spanloom.reports.survey import Case, Survey
from spanloom.reports.wording import NOTHING, counted, figure, percent, precise, shortened

LISTED = 2000
_MEANINGS = {"unfinished": "The run had not finished when this report was made.", "cancelled": "Stopped by the user."}


def overview(survey: Survey) -> Section:
    cases = survey.cases
    gaps = [gap for case in cases if (gap := case.gap) is not None]
    cards = [
        Card(f"{len(cases):,}", "different instances"),
        Card(f"{sum(case.best is not None for case in cases):,}", "have a checked answer"),
    ]
    if gaps:
        cards.append(Card(f"{gaps.count(0):,}", "are proven optimal"))
        cards.append(Card(percent(sum(gaps) / len(gaps)), "mean gap to the bound"))
        cards.append(Card(percent(max(gaps)), "largest gap"))
    several = len({case.problem for case in cases}) > 1
    rows = [
        [case.name, case.problem if several else "", _status(case), precise(case.objective), precise(case.bound),
         percent(case.gap), survey.labels[case.best_setting] if case.best_setting else NOTHING]
        for case in cases[:LISTED]
    ]  # fmt: skip
    header = ["Instance", "Problem", "Status", "Objective", "Bound", "Gap", "Found by"]
    caption = "No solution can beat the bound, so the gap is the most that could still be gained." if gaps else ""
    grid = Grid("The best answer for each", header, rows, caption=caption, total=len(cases), page=10)
    return Section("Instances", cards=cards, panels=[grid])


def faults(survey: Survey) -> Section | None:
    if not survey.causes:
        return None
    statuses = dict.fromkeys(cause.status for cause in survey.causes)
    missing = sum(survey.statuses[status] for status in statuses)
    rows = [
        [f"{cause.runs:,}", cause.status, shortened(cause.message or _MEANINGS.get(cause.status, ""), 500), cause.name]
        for cause in survey.causes[:LISTED]
    ]
    header = ["Runs", "Status", "Cause", "For example"]
    caption = "Messages that differ only in names and numbers are counted together."
    return Section(
        "Runs without an answer",
        f"There is no answer from {missing:,} of {counted(survey.statuses.total(), 'run')}.",
        cards=[Card(f"{survey.statuses[status]:,}", status) for status in statuses],
        panels=[Grid("By cause", header, rows, caption=caption, total=len(survey.causes))],
    )


def runs(survey: Survey) -> Section | None:
    total = sum(len(rows) for case in survey.cases for rows in case.trials.values())
    if total < 2:
        return None
    every = ((case, setting, row) for case in survey.cases for setting, rows in case.trials.items() for row in rows)
    listed = [
        [case.name, survey.labels[setting], str(row.seed), row.status.value, precise(row.objective), precise(row.bound),
         f"{row.seconds:,.3f}", row.key]
        for case, setting, row in itertools.islice(every, LISTED)
    ]  # fmt: skip
    seconds = sum(row.seconds for case in survey.cases for rows in case.trials.values() for row in rows)
    counts = ", ".join(f"{count:,} {status}" for status, count in survey.statuses.most_common())
    lead = f"{counted(survey.statuses.total(), 'run')} ({counts}) took {figure(seconds, 3)} seconds of computing."
    header = ["Instance", "Method", "Seed", "Status", "Objective", "Bound", "Seconds", "Run"]
    return Section("Runs", lead, panels=[Grid("", header, listed, total=total, page=10)])


def _status(case: Case) -> str:
    return "no answer" if case.best is None else "optimal" if case.gap == 0 else case.best.status.value
