"""Jobs over time, a lane for each machine, with the instance's downtimes.

Bars are placed in percent of the time axis, so that page/gantt.js can stretch time and leave the text as it is.
"""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from spanloom.reports.blocks import Figure, Key, Section
from spanloom.reports.charts import FULL, Axis
from spanloom.reports.drawings.items import Items, items_with
from spanloom.reports.drawings.subject import Subject
from spanloom.reports.svg import PASTELS, SLATE, picture, tag
from spanloom.reports.wording import counted, figure, shortened
from spanloom_tasks.core import Floats, Ints, Role

MOST_BARS, MOST_LANES = 5000, 100
_LETTER, _BUTTONS, _TRACK, _TALLEST_LANE = 6.6, 56, 18, 500


class Lane(NamedTuple):
    name: str
    machine: int | None
    items: Items
    rows: Ints
    start: Floats
    finish: Floats


def draw(subject: Subject) -> Section | None:
    solved = subject.solved
    schedules = [items for items in items_with(solved, Role.START) if _finish(items) is not None]
    if not schedules:
        return None
    lanes = [lane for items in schedules for lane in _lanes(items, several=len(schedules) > 1)]
    stops = [items for items in items_with(solved, Role.START, solved.instance) if items.own(Role.MACHINE) is not None]
    closed = [lane for items in stops if _finish(items) is not None for lane in _lanes(items, several=False)]
    jobs, shown = sum(items.count for items in schedules), sum(len(lane.rows) for lane in lanes)
    caption = f"The first {MOST_LANES} machines are shown, with {shown:,} of {counted(jobs, 'job')}. " * (shown < jobs)
    if shown > MOST_BARS:
        caption += f"There are too many jobs to tell apart ({shown:,}), so the bars show when each machine is busy."
    svg, legend = _chart(lanes, closed), [Key(stops[0].name, SLATE, "area")] if closed else []
    chart = Figure("Gantt chart", svg, caption=caption, legend=legend, span="wide", zoomable=True)
    return Section("The schedule", panels=[chart])


def _finish(items: Items) -> Floats | None:
    finish: Floats | None = items.own(Role.FINISH)
    if finish is None and (duration := items.size(Role.DURATION)) is not None:
        finish = items.own(Role.START) + duration
    return finish


def _lanes(items: Items, *, several: bool) -> Iterator[Lane]:
    start, finish, machine = items.own(Role.START), _finish(items), items.own(Role.MACHINE)
    assert finish is not None
    order = np.argsort(start, kind="stable")
    order = order[np.isfinite(start[order]) & np.isfinite(finish[order])]
    for number in [None] if machine is None else np.unique(machine[order])[:MOST_LANES].tolist():
        rows = order if number is None else order[machine[order] == number]
        name = items.name if several else "Machine"
        name = name if number is None else items.machine_name(number, name)
        yield Lane(name, number, items, rows, start[rows].astype(float), finish[rows].astype(float))


def _chart(lanes: list[Lane], closed: list[Lane]) -> Markup:
    first, last = min(lane.start.min() for lane in lanes), max(lane.finish.max() for lane in lanes)
    time = Axis.snug(0 if 0 <= first <= last / 2 else first, last)
    left = _LETTER * max(len(shortened(lane.name, 24)) for lane in lanes) + 14
    width, pitch = FULL - left - _BUTTONS, float(np.clip(600 / len(lanes), 13, 44))
    merged, top, names, bars = sum(len(lane.rows) for lane in lanes) > MOST_BARS, 4.0, [], []
    for lane in lanes:
        track = np.zeros(0, np.int64) if merged else _tracks(lane)
        tracks = int(track.max(initial=0)) + 1
        height = max(pitch, min(_TRACK * tracks, _TALLEST_LANE)) if tracks > 1 else pitch
        names.append(tag("text", shortened(lane.name, 24), x=left - 8, y=top + height / 2 + 4, text_anchor="end"))
        bars.append(tag("rect", y=top + 1, width="100%", height=height - 2, class_="lane"))
        margin = pitch / 8
        if merged:
            bars += _spans(lane, time, 2 * MOST_BARS // len(lanes), top + margin, height - 2 * margin, "busy")
        else:
            thickness = (height - 2 * margin) / tracks
            bars += _jobs(lane, time, width, top + margin + track * thickness, thickness)
        for stop in closed:
            bars += _spans(stop, time, 2000, top + 1, height - 2, "closed") if stop.machine == lane.machine else []
        top += height
    bottom = max(top, 40.0)
    ticks = [
        tag("svg", tag("line", y2=bottom + 4, class_="grid"), tag("text", text, y=bottom + 18), x=_percent(time, at))
        for at, text in time.ticks
    ]
    stretched = tag("svg", *bars, width=width, class_="time", data_span=f"{time.low} {time.high}")
    parts = [
        *names,
        tag("svg", *ticks, x=left, width=width, class_="ticks"),
        tag("svg", stretched, x=left, width=width),
        tag("text", "Time", x=left + width / 2, y=bottom + 36, class_="label"),
    ]
    return picture(FULL, bottom + 42, "Gantt chart", parts, class_="chart gantt")


def _percent(time: Axis, at: float, since: float | None = None) -> str:
    return f"{100 * (at - (time.low if since is None else since)) / (time.high - time.low):.5f}%"


def _tracks(lane: Lane) -> Ints:
    """Jobs that run at once, as in a batch, lie one above another."""
    running: list[tuple[float, int]] = []
    free, track = list(range(len(lane.rows))), []
    for start, finish in zip(lane.start.tolist(), lane.finish.tolist(), strict=True):
        while running and running[0][0] <= start + 1e-12 * abs(start):
            heapq.heappush(free, heapq.heappop(running)[1])
        track.append(heapq.heappop(free) if finish > start else 0)
        if finish > start:
            heapq.heappush(running, (finish, track[-1]))
    return np.array(track)


def _jobs(lane: Lane, time: Axis, width: float, tops: Floats, height: float) -> Iterator[Markup]:
    """A label carries the zoom from which it fits its bar."""
    colors: dict[str, str] = {}
    for row, start, finish, top in zip(lane.rows.tolist(), lane.start, lane.finish, tops, strict=True):
        label, length = lane.items.label(row), max(finish - start, 1e-6 * (time.high - time.low))
        color = colors.setdefault(label, PASTELS[len(colors) % len(PASTELS)])  # the parts of a job look alike
        hint = tag("title", lane.items.hint(row, f"from {figure(start, 9)} to {figure(finish, 9)}"))
        frame = {"x": _percent(time, start), "y": top, "width": _percent(time, length, 0), "height": height}
        yield tag("rect", hint, **frame, fill=color, class_="job")
        if height >= 9:
            label, middle = shortened(label, 24), _percent(time, (start + finish) / 2)
            needed = (_LETTER * len(label) + 6) / width * (time.high - time.low) / length
            hidden = "later" if needed > 1 else None
            yield tag("text", label, x=middle, y=top + height / 2 + 4, data_from=needed, class_=hidden)


def _spans(lane: Lane, time: Axis, most: int, top: float, height: float, kind: str) -> Iterator[Markup]:
    """The stretches that the lane's rows cover, with the shortest gaps closed if there are more than `most`."""
    reached = np.maximum.accumulate(lane.finish)
    gaps = lane.start[1:] - reached[:-1]
    kept = np.sort(np.argsort(-gaps)[: min(most - 1, np.count_nonzero(gaps > 0))])
    for start, finish in zip(
        lane.start[np.append(0, kept + 1)].tolist(), reached[np.append(kept, -1)].tolist(), strict=True
    ):
        if start < time.high:
            end = f"to {figure(finish, 9)}" if finish <= time.high else "on"
            hint = tag("title", f"{lane.items.name}: from {figure(start, 9)} {end}")
            long = _percent(time, min(finish, time.high), start)
            yield tag("rect", hint, x=_percent(time, start), y=top, width=long, height=height, class_=kind)
