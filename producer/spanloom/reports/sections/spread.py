"""How much the result depends on the seed."""

from typing import NamedTuple

import numpy as np

from spanloom.reports.blocks import Figure, Grid, Section
from spanloom.reports.charts import FULL, HALF, Axis, Chart, histogram
from spanloom.reports.survey import Case, Survey
from spanloom.reports.wording import counted, figure, percent, precise, shortened
from spanloom_tasks.core import Floats, Sense, bounds
from spanloom_tasks.core.problem import AnyProblem

ROWS = 16
DOTS = 60
LISTED = 2000


class _Seeds(NamedTuple):
    """The objectives of one setting on one instance, the best first."""

    case: Case
    method: str
    values: list[float]

    @property
    def width(self) -> float:
        return bounds.gap(self.values[0], self.values[-1])

    @property
    def hits(self) -> int:
        return sum(bounds.gap(value, self.values[0]) <= bounds.TOLERANCE for value in self.values)


def section(survey: Survey, problem: AnyProblem, cases: list[Case]) -> Section | None:
    groups = [
        _Seeds(case, survey.labels[setting], sorted(values, reverse=case.sign < 0))
        for case in cases
        for setting, rows in case.trials.items()
        if len(values := [row.objective for row in rows if row.objective is not None]) > 1
    ]
    if not groups or problem.sense is Sense.VALUE:
        return None
    varied = sorted((group for group in groups if group.width > bounds.TOLERANCE), key=lambda group: -group.width)
    result = Section("Spread over seeds", _lead(groups, varied))
    if len(groups) == 1 and varied:
        chart = histogram(np.array(groups[0].values, float), "Objective", "seed", 240)
        result.panels.append(Figure("Seeds by objective", chart.svg("The number of seeds by objective")))
    if varied:
        result.panels.append(_boxes(groups if len(groups) <= ROWS else varied[:ROWS], len(groups), survey.colors))
    result.panels.append(_table(groups))
    return result


def _lead(groups: list[_Seeds], varied: list[_Seeds]) -> str:
    if len(groups) == 1:
        seeds, only = counted(len(groups[0].values), "seed"), groups[0]
        if not varied:
            return f"All {seeds} reached the same objective."
        return f"{only.hits:,} of {seeds} reached their best objective. The worst ended {percent(only.width)} from it."
    if not varied:
        return "On each instance, all the seeds of a method reached the same objective."
    return (
        f"The seed mattered in {len(varied):,} of {len(groups):,} pairings of an instance and a method. Best and worst "
        f"lie furthest apart, by {percent(varied[0].width)}, for {varied[0].method} on {varied[0].case.name}."
    )


def _boxes(groups: list[_Seeds], total: int, colors: dict[str, str]) -> Figure:
    methods = {group.method for group in groups}
    several = len({id(group.case) for group in groups}) > 1
    names = [
        ", ".join([shortened(group.case.name, 40)] * several + [group.method] * (len(methods) > 1 or not several))
        for group in groups
    ]
    excess: list[Floats] = [np.array([group.case.excess(value) for value in group.values], float) for group in groups]
    reach = max(values.max() for values in excess)
    axis = Axis.linear("Excess over the instance's best answer", 0, reach, lambda at: f"{figure(100 * at)}%")
    chart = Chart(axis, Axis.rows(names), *((HALF, 240) if total == 1 else (FULL, 60 + 28 * len(groups))))
    half = 0.12 if total == 1 else 0.3
    for row, (group, values) in enumerate(zip(groups, excess, strict=True)):
        color = colors[group.method]
        least, low, middle, high, most = np.quantile(values, [0, 0.25, 0.5, 0.75, 1])
        hint = f"{names[row]}: median {percent(middle)}, worst {percent(most)}"
        chart.box((least, most), (row - half / 12, row + half / 12), color, hint)
        chart.box((low, high), (row - half, row + half), color, hint, opacity=0.22)
        chart.box((middle, middle), (row - half, row + half), color, hint, stroke=color)
        if len(values) <= DOTS:
            chart.dots(values, row + half * (1.2 * (np.arange(len(values)) * 0.618 % 1) - 0.6), color)
    caption = "A line spans all seeds, a box the middle half, and its bar is the median."
    caption += f" Shown are the {len(groups)} widest of {total:,}." if len(groups) < total else ""
    return Figure("Distance from the best", chart.svg(caption), caption=caption, span="" if total == 1 else "wide")


def _table(groups: list[_Seeds]) -> Grid:
    rows = []
    for group in groups[:LISTED]:
        values = np.array(group.values, float)
        figures = [values[0], np.median(values), values.mean(), values[-1]]
        deviation = figure(values.std(ddof=1), 3) if group.width > bounds.TOLERANCE else "0"
        names = [group.case.name, group.method]
        rows.append([*names, f"{len(values):,}", *map(precise, figures), deviation, f"{group.hits:,}"])
    header = ["Instance", "Method", "Seeds", "Best", "Median", "Mean", "Worst", "Std. deviation", "At the best"]
    return Grid("Objective over seeds", header, rows, total=len(groups), page=10)
