"""Several methods on the same instances: a table, and performance profiles after Dolan and Moré."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from spanloom.reports.blocks import Figure, Grid, Key, Section
from spanloom.reports.charts import Axis, Chart
from spanloom.reports.survey import Case, Row, Setting, Survey
from spanloom.reports.svg import PALETTE
from spanloom.reports.wording import NOTHING, counted, figure, percent, precise
from spanloom_tasks.core import Floats, Sense
from spanloom_tasks.core.problem import AnyProblem
from spanloom_tasks.core.runs import ANSWERS, Status

CURVES = 8
LISTED = 2000
SHORTEST = 1e-3
"""Times below so many seconds count as equal."""
_DASHES = (None, "7 3", "2 3", "9 3 2 3")


@dataclass
class _Record:
    """One setting's runs. Each instance weighs 1, shared among its seeds. No answer counts as infinitely bad."""

    label: str
    color: str
    weight: list[float] = field(default_factory=list)
    excess: list[float] = field(default_factory=list)
    slowness: list[float] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    optimal: int = 0
    wins: int = 0
    instances: int = 0

    def add(self, case: Case, rows: list[Row], fastest: float) -> None:
        excess = [_excess(case, row) for row in rows]
        self.weight += [1 / len(rows)] * len(rows)
        self.excess += excess
        self.slowness += [max(row.seconds, SHORTEST) / fastest if row.status in ANSWERS else math.inf for row in rows]
        self.seconds += [row.seconds for row in rows]
        self.optimal += sum(row.status is Status.OPTIMAL for row in rows)
        self.wins += min(excess) == 0
        self.instances += 1

    def answered(self, values: list[float]) -> tuple[Floats, Floats]:
        """These values, and the weights, of the runs that have an answer."""
        kept = np.isfinite(self.excess)
        return np.array(values)[kept], np.array(self.weight)[kept]

    def mean(self, values: list[float]) -> float | None:
        values_kept, weights = self.answered(values)
        return float(np.average(values_kept, weights=weights)) if len(weights) else None

    def rank(self) -> tuple[float, ...]:
        """By mean excess, in which no run counts as more than 100% and one without an answer as that; then by time."""
        excess = float(np.average(np.minimum(self.excess, 1), weights=self.weight))
        return round(excess, 12), self.mean(self.excess) or 0, self.mean(self.seconds) or math.inf


def section(survey: Survey, problem: AnyProblem, cases: list[Case]) -> Section | None:
    cases = [case for case in cases if len(case.trials) > 1 and case.best]
    if not cases:
        return None
    records = dict(sorted(_records(survey, cases).items(), key=lambda item: item[1].rank()))
    ranked, optimizing = list(records.values()), problem.sense is not Sense.VALUE
    result = Section("Methods compared", _lead(ranked, len(cases), optimizing), panels=[_table(ranked, optimizing)])
    drawn = ranked[:CURVES]
    if len({record.color for record in drawn}) < len(drawn):
        drawn = [replace(record, color=color) for record, color in zip(drawn, PALETTE, strict=False)]
    if optimizing:
        result.panels.append(_quality(drawn))
    result.panels.append(_speed(drawn))
    if len(cases) > 1 and optimizing:
        result.panels.append(_by_instance(cases, dict(list(records.items())[:CURVES])))
    if len(ranked) > CURVES:
        result.footnote = f"The profiles show the first {CURVES} of the {len(ranked)} settings."
    return result


def _excess(case: Case, row: Row) -> float:
    if row.status not in ANSWERS:
        return math.inf
    return 0 if row.objective is None or case.objective is None else case.excess(row.objective)


def _records(survey: Survey, cases: list[Case]) -> dict[Setting, _Record]:
    records: dict[Setting, _Record] = {}
    for case in cases:
        fastest = min(row.seconds for rows in case.trials.values() for row in rows if row.status in ANSWERS)
        for setting, rows in case.trials.items():
            if setting not in records:
                records[setting] = _Record(survey.labels[setting], survey.colors[survey.labels[setting]])
            records[setting].add(case, rows, max(fastest, SHORTEST))
    return records


def _lead(ranked: list[_Record], instances: int, optimizing: bool) -> str:
    first, second = ranked[:2]
    lead = f"{counted(len(ranked), 'setting')} ran on {counted(instances, 'instance')}."
    if not optimizing or None in (first.mean(first.excess), second.mean(second.excess)):
        return lead
    means = [percent(record.mean(record.excess)) for record in (first, second)]
    distances = f"{means[0]} for {first.label} and {means[1]} for {second.label}"
    return f"{lead} A run's mean distance from the best answer found is {distances}."


def _table(ranked: list[_Record], optimizing: bool) -> Grid:
    rows = []
    for record in ranked:
        excess = record.answered(record.excess)[0]
        quality = [f"{record.wins:,} of {record.instances:,}", f"{record.optimal:,}"]
        quality += [percent(record.mean(record.excess)), percent(excess.max() if len(excess) else None)]
        rows.append([
            record.label, f"{len(excess):,} of {len(record.excess):,}", *(quality if optimizing else [NOTHING] * 4),
            figure(record.mean(record.seconds), 3),
        ])  # fmt: skip
    header = ["Method", "Runs answered", "Best on instances", "Runs proven optimal", "Mean excess", "Worst excess"]
    caption = "Excess is the distance from the best answer of any run on the same instance. Means are of answered runs."
    return Grid("Comparison", [*header, "Mean seconds"], rows, caption=caption if optimizing else "")


def _quality(records: list[_Record]) -> Figure:
    curves = [record.answered(record.excess) for record in records]
    reach = max(values.max(initial=0) for values, _ in curves)
    axis = Axis.linear("Excess over the best answer", 0, 1.02 * reach, lambda at: f"{figure(100 * at)}%")
    caption = "The share of runs that end within so much of the best answer. Higher is better."
    return _profile("Performance profile: quality", axis, records, curves, caption)


def _speed(records: list[_Record]) -> Figure:
    curves = [(np.log10(values), weights) for values, weights in (one.answered(one.slowness) for one in records)]
    decades = max(1, math.ceil(max(values.max(initial=0) for values, _ in curves) + 0.01))
    ticks = [(power, f"{10**power:,}\N{MULTIPLICATION SIGN}") for power in range(decades + 1)]
    axis = Axis("Time, as a multiple of the fastest answer's", 0, decades, ticks)
    caption = "The share of runs that answer within so much time, however well."
    return _profile("Performance profile: time", axis, records, curves, caption)


def _profile(
    name: str, axis: Axis, records: list[_Record], curves: list[tuple[Floats, Floats]], caption: str
) -> Figure:
    chart, legend = Chart(axis, Axis.shares("Share of runs"), height=290), []
    for place, (record, (values, weights)) in enumerate(zip(records, curves, strict=True)):
        order, dash = np.argsort(values), _DASHES[place % len(_DASHES)]
        shares = np.append(0, weights[order].cumsum() / record.instances)
        chart.steps(np.append(0, values[order]), shares, record.color, dash=dash)
        legend.append(Key(record.label, record.color, "dashed" if dash else "line"))
    return Figure(name, chart.svg(name), caption=caption, legend=legend)


def _by_instance(cases: list[Case], records: dict[Setting, _Record]) -> Grid:
    def mean_excess(case: Case, setting: Setting) -> str:
        values = [value for row in case.trials.get(setting, ()) if (value := _excess(case, row)) < math.inf]
        return percent(sum(values) / len(values) if values else None)

    rows = [
        [case.name, precise(case.objective), *(mean_excess(case, one) for one in records)] for case in cases[:LISTED]
    ]
    header = ["Instance", "Best objective", *(record.label for record in records.values())]
    return Grid("Mean excess by instance", header, rows, total=len(cases), page=10)
