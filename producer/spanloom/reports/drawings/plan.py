"""A plan: the map in build order with a time slider, and the demand connected over time beside the baseline."""

import numpy as np

from spanloom.reports import maps
from spanloom.reports.blocks import Card, Figure, Grid, Key, Section
from spanloom.reports.charts import Axis, Chart
from spanloom.reports.drawings.subject import BASELINE, Subject
from spanloom.reports.svg import BLUE, ORANGE, RAMP, RED, ramp, tag
from spanloom.reports.timelines import Timeline, timeline
from spanloom.reports.wording import counted, figure, link_name, percent, precise
from spanloom.solved import Solved, by_role, ends
from spanloom_tasks.core import Role, Sense, bounds

NUMBERED = 10
MILESTONES = (0.25, 0.5, 0.75, 0.9, 1)


def draw(subject: Subject) -> Section | None:
    solved = subject.solved
    if (plan := by_role(solved.solution, Role.PLAN)) is None:
        return None
    if not len(plan):
        return Section("The plan", "Nothing needs to be built.")
    line, baseline = timeline(solved), subject.baseline()
    section = Section("The plan", _lead(line), cards=[Card(f"{len(plan):,}", "links to build")])
    if maps.fits(solved.network, len(plan)):
        section.panels.append(_map(solved, beside=line.shares is not None))
        u, v = ends(plan)
        section.player = {"times": line.times.tolist(), "u": u.tolist(), "v": v.tolist()}
        section.player |= {"labels": solved.network.labels, "shares": line.shares is not None and line.shares.tolist()}
    if line.shares is not None:
        other = timeline(baseline.solved) if baseline else None
        section.cards.append(Card(figure(line.mean_wait), "average wait to connect"))
        section.panels += [_curves(line, other), _milestones(line, other)]
    if baseline and subject.objective is not None and baseline.objective is not None:
        section.cards.append(_saving(subject.objective, baseline.objective, solved.problem.sense))
    return section


def _lead(line: Timeline) -> str:
    links, end = counted(len(line.times) - 1, "link"), figure(line.times[-1])
    if line.shares is None:
        return f"The plan builds {links}, one after another, and is complete at time {end}."
    marks = ((text, line.reaches(share)) for text, share in (("half", 0.5), ("90%", 0.9)))
    early = ", ".join(f"{text} by time {figure(time)}" for text, time in marks if 0 < time < line.times[-1])
    start = f"At the start {percent(line.shares[0])} of the demand is connected. " if line.shares[0] else ""
    whole = f"Building {links} in this order connects all demand by time {end}"
    return start + whole + (f" ({early})." if early else ".")


def _saving(objective: float, baseline: float, sense: Sense) -> Card:
    if bounds.gap(objective, baseline) <= bounds.TOLERANCE:
        return Card("Equal", f"to the {BASELINE} plan")
    better = (objective < baseline) == (sense is Sense.MINIMIZE)
    difference = abs(objective - baseline)
    amount = percent(difference / baseline) if min(objective, baseline) > 0 else precise(difference)
    return Card(amount, f"{'better' if better else 'worse'} than the {BASELINE} plan")


def _map(solved: Solved, *, beside: bool) -> Figure:
    network, (u, v) = solved.network, ends(solved.links)
    canvas, colors = maps.Map(network, (u, v), beside=beside), ramp(np.linspace(0, 1, len(u)))
    canvas.legend.append(Key("First to last", ",".join(RAMP), "ramp"))
    canvas.background("Not built" if len(u) < (~network.built).sum() else "")
    hints = (f"Step {step + 1}: {link_name(network.labels, u[step], v[step])}" for step in range(len(u)))
    canvas.lines(u, v, colors, hints, class_="steps")
    if len(network.ids) <= maps.HINTED:
        canvas.dots(np.arange(len(network.ids)), "#263445", 1.9)
    roots = [] if (root := by_role(solved.instance, Role.ROOT)) is None else [root]
    if roots:
        canvas.dots(np.array(roots), RED, max(3.6, 10 / canvas.pen))
        canvas.legend.append(Key(solved.instance.with_role(Role.ROOT)[0].name.capitalize(), RED, "dot"))
    numbered = min(len(u), NUMBERED) if len(network.ids) <= maps.NAMED else 0
    canvas.badges(u[:numbered], v[:numbered], colors)
    canvas.names([*roots, *np.column_stack([u, v])[:numbered].ravel().tolist()])
    return canvas.figure("Build order", f"The first {numbered} steps are numbered." if 1 < numbered < len(u) else "")


def _curves(line: Timeline, other: Timeline | None) -> Figure:
    assert line.shares is not None
    end = max(line.times[-1], other.times[-1] if other else 0)
    chart = Chart(Axis.linear(line.axis, 0, end), Axis.shares("Demand connected"), height=350)
    legend = [Key("This plan", BLUE)]
    if other and other.shares is not None:
        chart.steps(other.times, other.shares, ORANGE, dash="5 3")
        legend.append(Key(f"The {BASELINE} plan", ORANGE, "dashed"))
    chart.steps(line.times, line.shares, BLUE, filled=True)
    scale = f"{chart.left} {chart.right} {chart.x.high}"
    chart.marks.append(tag("line", y1=chart.top, y2=chart.bottom, class_="cursor", data_scale=scale))
    return Figure("Demand connected over time", chart.svg("Share of demand connected over time"), legend=legend)


def _milestones(line: Timeline, other: Timeline | None) -> Grid:
    rows = [
        [f"{percent(share)} connected", figure(line.reaches(share)), figure(other.reaches(share) if other else None)]
        for share in MILESTONES
        if share == 1 or line.reaches(share)
    ]
    rows.append(["Average wait", figure(line.mean_wait), figure(other.mean_wait if other else None)])
    return Grid("Milestones", ["Time until", "This plan", f"The {BASELINE} plan"], rows, span="")
