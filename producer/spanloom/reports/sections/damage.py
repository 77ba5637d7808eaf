"""Damage scenarios of one network: the spread of recovery times, and the links most often repaired first."""

from dataclasses import dataclass, field

import numpy as np

from spanloom.exports.contents import stored_solutions
from spanloom.reports import maps
from spanloom.reports.blocks import Card, Figure, Grid, Key, Section
from spanloom.reports.charts import Axis, Chart, histogram
from spanloom.reports.survey import Case, Survey
from spanloom.reports.svg import BLUE, RED
from spanloom.reports.timelines import Timeline, timeline
from spanloom.reports.wording import counted, figure, link_name, percent
from spanloom.solved import Network, Solved, by_role, edge_column
from spanloom.studies.damage import SCENARIO
from spanloom_tasks.core import Floats, Ints, Role
from spanloom_tasks.core.problem import AnyProblem

MOST_SCENARIOS = 5000
MOST_ROWS = 3 * 10**7
"""Scenarios are read until they hold so many edges and pairs. They are random draws, so the first are a fair sample."""
LISTED = 2000


def families(cases: list[Case]) -> list[list[Case]]:
    """The scenarios of each network, which are changes laid over the same stored instance."""
    found: dict[str, list[Case]] = {}
    for case in cases:
        if len(case.layers) > 1:
            found.setdefault(case.layers[0], []).append(case)
    return [family for family in found.values() if sum(len(case.names) for case in family) > 1]


def network_name(case: Case) -> str:
    return case.name.rpartition(SCENARIO)[0] or case.name


@dataclass
class _Tally:
    """By scenario; and by edge, the scenarios in which it is damaged, repaired, first, and among the first three."""

    network: Network
    ordered: bool
    cases: list[Case] = field(default_factory=list)
    times: list[float] = field(default_factory=list)
    lines: list[Timeline] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.damaged, self.repaired, self.first, self.early = np.zeros((4, len(self.network.u)), np.int64)

    def add(self, case: Case, solved: Solved, rows: Ints) -> None:
        copies = len(case.names)  # equal draws are computed once
        self.damaged[~solved.network.built] += copies
        for counts, chosen in (self.repaired, rows), (self.first, rows[:1]), (self.early, rows[:3]):
            counts[chosen] += copies
        self.cases += [case] * copies
        self.lines += [timeline(solved)] * copies if self.ordered else []
        self.times += [float(self.lines[-1].times[-1] if self.ordered else case.objective or 0)] * copies

    @property
    def ranking(self) -> Ints:
        keys = (-self.repaired, -self.early, -self.first) if self.ordered else (-self.repaired,)
        return np.lexsort(keys)[: np.count_nonzero(self.repaired)]


def section(survey: Survey, problem: AnyProblem, family: list[Case]) -> tuple[Section | None, Case | None]:
    """Also returns the scenario that takes longest."""
    if not edge_column(problem) or not (tally := _tally(survey, family)):
        return None, None
    times, total = np.array(tally.times), sum(len(case.names) for case in family)
    what = "recovery time" if tally.ordered else "objective"
    median, ninth = np.median(times), np.quantile(times, 0.9, method="inverted_cdf")
    cards = [
        Card(f"{total:,}", "scenarios"),
        Card(figure(tally.damaged.sum() / len(times), 3), f"links damaged on average, of {len(tally.damaged):,}"),
        Card(figure(median), f"median {what}"),
        Card(figure(ninth), "suffices in 9 out of 10"),
        Card(figure(times.max()), "in the worst scenario"),
    ]
    label = tally.lines[0].axis if tally.ordered else "Objective"
    caption = "Recovery ends when all demand is connected again; other links can wait." if tally.ordered else ""
    spread = Figure(f"{what.capitalize()}s", histogram(times, label, "scenario", 280).svg(what), caption=caption)
    panels = [_map(tally), spread, _band(tally.lines, times), _links(tally)]
    lead = _lead(tally, times, total)
    result = Section("Damage scenarios", lead, cards=cards, subject=network_name(family[0]))
    result.panels = [panel for panel in panels if panel]
    return result, tally.cases[int(times.argmax())]


def _tally(survey: Survey, family: list[Case]) -> _Tally | None:
    planned = {case.best.key: case for case in family[:MOST_SCENARIOS] if case.best and case.best.kept}
    tally, read = None, 0
    for result, solved in stored_solutions(survey.batch, list(planned)):
        if (rows := solved.edge_rows) is None:
            continue
        tally = tally or _Tally(solved.network, bool(solved.solution.with_role(Role.PLAN)))
        tally.add(planned[result.run], solved, rows)
        if (read := read + len(solved.network.u) + len(by_role(solved.instance, Role.PAIRS) or ())) > MOST_ROWS:
            break
    return tally


def _lead(tally: _Tally, times: Floats, total: int) -> str:
    sentences = []
    if len(times) < total:
        sentences.append(f"These figures rest on the plans of {len(times):,} of the {total:,} scenarios.")
    if harmless := sum(len(line.times) == 1 for line in tally.lines):
        sentences.append(f"In {counted(harmless, 'scenario')} the damage cuts nobody off, and no repair is urgent.")
    for edge in tally.ranking[:1]:
        name = link_name(tally.network.labels, tally.network.u[edge], tally.network.v[edge])
        count, when = (tally.first[edge], " first") if tally.ordered else (tally.repaired[edge], "")
        damaged = counted(tally.damaged[edge], "scenario")
        sentences.append(f"The link most often repaired{when} is {name}: in {count:,} of the {damaged} that damage it.")
    return " ".join(sentences)


def _map(tally: _Tally) -> Figure | None:
    network, counts = tally.network, tally.first if tally.ordered else tally.repaired
    edges = tally.ranking[: np.count_nonzero(counts)]
    if not (len(edges) and maps.fits(network, len(edges))):
        return None
    network.built = np.zeros_like(network.built)
    u, v, share = network.u[edges], network.v[edges], counts[edges] / counts.max()
    canvas = maps.Map(network, (u, v), beside=True)
    canvas.background("Never" if len(edges) < len(counts) else "")
    colors = [f"{RED}{round(255 * (0.3 + 0.7 * part)):02x}" for part in share]
    hints = (f"{link_name(network.labels, *link)}: {count}" for *link, count in zip(u, v, counts[edges], strict=True))
    canvas.lines(u, v, colors, hints, 0.5 + share * max(1.9, 5 / canvas.pen))
    canvas.legend.insert(0, Key(f"Up to {counted(counts.max(), 'scenario')}", f"{RED}4c,{RED}", "ramp"))
    if len(network.ids) <= maps.HINTED:
        canvas.dots(np.arange(len(network.ids)), "#263445", 1.9)
    canvas.badges(u[:5], v[:5], [RED] * 5)
    canvas.names(np.column_stack([u, v])[:5].ravel().tolist())
    return canvas.figure(
        "Links repaired first" if tally.ordered else "Links repaired", "The first five are numbered by rank."
    )


def _band(lines: list[Timeline], ends: Floats) -> Figure | None:
    if not lines or lines[0].shares is None or not ends.max():
        return None
    chart = Chart(Axis.linear(lines[0].axis, 0, ends.max()), Axis.shares("Demand connected"), height=280)
    moments = np.linspace(0, chart.x.high, 400)
    shares = [np.asarray(line.shares)[line.times.searchsorted(moments, "right") - 1] for line in lines]
    worst, low, middle, high = np.quantile(shares, [0, 0.1, 0.5, 0.9], axis=0)
    chart.band(moments, low, high, BLUE)
    chart.steps(moments, worst, RED, dash="5 3")
    chart.steps(moments, middle, BLUE)
    legend = [Key("Median", BLUE), Key("Middle 80% of scenarios", BLUE, "area"), Key("Lowest", RED, "dashed")]
    return Figure("Demand connected during repair", chart.svg("Demand connected during repair"), legend=legend)


def _links(tally: _Tally) -> Grid | None:
    network, ranking = tally.network, tally.ranking
    header = ["Rank", "Link", "Damaged", "Repaired", "Among the first three", "First", "First, when damaged"]
    rows = [
        [str(rank), link_name(network.labels, network.u[edge], network.v[edge]),
         *(f"{counts[edge]:,}" for counts in (tally.damaged, tally.repaired, tally.early, tally.first)),
         percent(tally.first[edge] / tally.damaged[edge])][: None if tally.ordered else 4]
        for rank, edge in enumerate(ranking[:LISTED], 1)
    ]  # fmt: skip
    if not rows:
        return None
    name = "The links most often repaired" + (" first" if tally.ordered else "")
    return Grid(name, header[: len(rows[0])], rows, caption="Counts of scenarios.", page=10, total=len(ranking))
