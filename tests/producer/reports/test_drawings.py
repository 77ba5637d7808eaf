import dataclasses
import re
from xml.etree import ElementTree

import numpy as np
import pytest

import spanloom
from spanloom import Job
from spanloom.reports.drawings import DRAWINGS, gantt, rectangles
from spanloom.reports.drawings.subject import Subject
from spanloom.solved import Solved
from spanloom_tasks.core import Floats, Ints, Record, Role, Table, Texts, field
from spanloom_tasks.core.parsing import parse
from tests import unruly
from tests.producer.reports.pages import HOSTILE
from tests.support import sample

CIRCLES, COVERING, BICLUSTER = "geometry.circle-packing", "geometry.rectangle-covering", "biology.bicluster"


class Parts(Table):
    across: Floats = field("", default=1, role=Role.WIDTH)
    up: Floats = field("", default=1, role=Role.HEIGHT)
    takes: Floats = field("", default=1, role=Role.DURATION)
    called: Texts | None = field("", default=None, null="", role=Role.NAME)


class Repairs(Table):
    oven: Ints = field("", role=Role.MACHINE)
    since: Floats = field("", role=Role.START)
    until: Floats = field("", role=Role.FINISH)


class Workshop(Record):
    parts: Parts = field("")
    repairs: Repairs = field("", default=())
    roll_width: float = field("", default=4, role=Role.WIDTH)


class Cuts(Table):
    roll: Ints = field("", role=Role.MACHINE)
    east: Floats = field("", role=Role.X)
    north: Floats = field("", role=Role.Y)


class Firings(Table):
    part: Ints = field("", row_of="parts")
    oven: Ints = field("", role=Role.MACHINE)
    at: Floats = field("", role=Role.START)


class Work(Record):
    cuts: Cuts = field("", default=())
    firings: Firings = field("", default=())
    ovens: Ints = field("", default=(), role=Role.MACHINE)
    starts: Floats = field("", default=(), role=Role.START)


def workshop(instance, **solution):
    parsed, problem = parse(Workshop, instance), dataclasses.replace(unruly.PROBLEM, instance=Workshop, solution=Work)
    return Solved(problem, parsed, parse(Work, solution, instance=parsed))


def solved(problem, instance):
    return spanloom.solve(problem, instance, effort=3)._solved()


def figures(solved):
    """The figures of the only drawing that applies, each with its parsed picture."""
    (section,) = filter(None, (draw(Subject(solved, None)) for draw in DRAWINGS))
    assert not any(re.search(r"\b(nan|inf)\b", panel.svg) for panel in section.panels)
    return [(panel, ElementTree.fromstring(panel.svg)) for panel in section.panels]


def hinted(svg, name, *attributes):
    """The marks that say what they are, by what they say."""
    marks = [mark for mark in svg.iter(name) if mark.find("title") is not None]
    return {
        mark.findtext("title"): np.array([float(mark.get(key).rstrip("%")) for key in attributes]) for mark in marks
    }


def texts(svg):
    return [text.text for text in svg.iter("text")]


def test_circles_touch_each_other_and_their_container():
    ((_, svg),) = figures(solved(CIRCLES, {"items": {"radius": [2, 1], "name": [HOSTILE, None]}}))
    wall = np.array([float(svg.find("circle").get(key)) for key in ("cx", "cy", "r")])
    drawn = hinted(svg, "circle", "cx", "cy", "r")
    large, small = drawn[f"{HOSTILE}: radius 2"], drawn["Row 1: radius 1"]
    apart = [np.hypot(*(one - other)[:2]) for one, other in ((large, small), (large, wall), (small, wall))]
    assert np.array([large[2], small[2], *apart]) / wall[2] * 3 == pytest.approx([2, 1, 3, 1, 2], abs=1e-3)


def test_spheres_are_seen_from_two_sides_with_the_nearest_on_top():
    centers = {"x": [0, 0], "y": [1, -1], "z": [1, -1]}
    instance = {"items": {"radius": [1, 1]}, "dimension": 3}
    views = figures(Solved.of(CIRCLES, instance, {"container_radius": 3, "centers": centers}))
    assert [list(hinted(svg, "circle"))[-1] for _, svg in views] == ["Row 0: radius 1", "Row 1: radius 1"]


def test_packed_rectangles_take_their_sizes_from_the_instance_and_stand_in_their_containers():
    parts = {"across": [3, 1, 2], "up": [2, 5, 1], "called": [HOSTILE, None, "c"]}
    ((_, svg),) = figures(workshop({"parts": parts}, cuts={"roll": [0, 0, 7], "east": [0, 3, 0], "north": [0, 0, 1]}))
    drawn = hinted(svg, "rect", "x", "y", "width", "height")
    assert list(drawn) == [f"{HOSTILE}: 3 by 2 at 0, 0", "Row 1: 1 by 5 at 3, 0", "c: 2 by 1 at 0, 1"]
    first, *_ = drawn.values()
    units = (np.array([*drawn.values()]) - [first[0], first[1], 0, 0]) / first[2] * 3
    assert units == pytest.approx(np.array([[0, 0, 3, 2], [3, -3, 1, 5], [4 * rectangles.PITCH, 0, 2, 1]]), abs=1e-3)
    assert {"Roll 0", "Roll 7"} <= set(texts(svg))


def test_narrow_containers_are_numbered_for_want_of_room_for_their_names():
    cuts = {"roll": list(range(30)), "east": [0] * 30, "north": [0] * 30}
    ((figure, svg),) = figures(workshop({"parts": {"up": [200] * 30}}, cuts=cuts))
    assert "22" in texts(svg)
    assert "Roll 22" not in texts(svg)
    assert "in the first 24 of 30 containers" in figure.caption


def test_a_tall_packing_says_that_it_is_cut_and_stretched(monkeypatch):
    monkeypatch.setattr(rectangles, "MOST_PACKED", 50)
    cuts = {"roll": [0] * 80, "east": [0] * 80, "north": list(range(80))[::-1]}
    ((figure, svg),) = figures(workshop({"parts": {"up": [1] * 80}}, cuts=cuts))
    assert list(hinted(svg, "rect"))[-1] == "Row 30: 1 by 1 at 0, 49"
    assert "Widths are stretched" in figure.caption
    assert "the lowest 50 of 80 rectangles" in figure.caption


def test_a_rectangle_that_wraps_is_drawn_at_both_ends():
    ((figure, svg),) = figures(solved(COVERING, {"points": {"x": [1, 22], "y": [6, 6]}, "area": 24, "period": 24}))
    sizes = np.array([[float(rect.get(key)) for key in ("width", "height")] for rect in svg.iter("rect")])
    assert sizes / sizes[0, 0] == pytest.approx(np.array([[1, 6], [2, 6]]), abs=1e-2)
    assert figure.caption.startswith("To scale.")
    assert svg.findall("path")[-1].get("d").count("M") == 2


@pytest.mark.parametrize(
    ("x", "y"), [([5], [0]), ([5, 5], [1, 1e200]), ([-1e200, 1e200], [0, 0]), ([0, 1e-200], [1, 1])]
)
def test_a_covering_without_width_or_height_is_drawn(x, y):
    ((_, svg),) = figures(solved(COVERING, {"points": {"x": x, "y": y}}))
    assert len(hinted(svg, "rect")) == 1


def test_a_network_is_drawn_where_the_solution_puts_it():
    instance = sample("geometry.influence-drawing", 9)
    instance["nodes"] = {"id": list(range(9)), "x": [0] * 9, "y": [0] * 9, "name": [HOSTILE] + [None] * 8}
    result = solved("geometry.influence-drawing", instance)
    ((_, svg),) = figures(result)
    dots = {dot.findtext("title"): dot.get("d") for dot in svg.iterfind("g/path")}
    assert f"{HOSTILE}: at 0, {result.solution.height}" in dots
    at = np.array([re.findall(r"[\d.]+", path)[:2] for path in dots.values()], float)
    units = (at - at[1]) / (at[2, 0] - at[1, 0]) * result.solution.width * (1, -1)
    assert pytest.approx(np.array([result.solution.nodes.x, result.solution.nodes.y]), abs=1e-2) == units.T


def test_a_block_is_a_heat_map_alone_and_within_its_matrix():
    matrix = [[7, 7, 7, 7, 7], [9, 5, 3, 2, 1], [8, 1, 5, 7, 9], [0, 12, 6, 3, 0]]
    names = {"gene_names": ["flat", HOSTILE, "b", "c"], "sample_names": ["v", "w", "x", "y", "z"]}
    (block, alone), (_, whole) = figures(solved(BICLUSTER, {"expression": matrix} | names))
    assert block.title == "Bicluster 0: 3 genes by 4 samples"
    assert texts(alone)[1:] == ["c", "b", "z", "y", "x", "w"]
    assert texts(whole)[1:] == ["c", "b", "flat", "z", "y", "x", "w", "v"]
    fills = {cell.findtext("title"): cell.get("fill") for cell in alone.iter("path")}
    assert fills[f"{HOSTILE}, w: 5"] == fills["c, w: 12"] == fills["b, z: 9"] != fills["c, z: 0"]
    assert whole.find(".//*[@class='outline']").get("d") == "M0 0v3h4V0Z"


def test_a_large_matrix_is_cut_down_and_says_so():
    matrix = np.outer(np.arange(1, 301), np.arange(250))
    solution = {"genes": {"bicluster": [0] * 3, "gene": [0, 1, 299]}}
    solution["samples"] = {"bicluster": [0] * 250, "sample": list(range(250))}
    (block, _), (whole, svg) = figures(Solved.of(BICLUSTER, {"expression": matrix}, solution))
    assert "84 of 250 samples" in block.caption
    assert "200 of 300 genes and 120 of 250 samples" in whole.caption
    assert texts(svg)[:4] == ["0", "1", "299", "2"]
    assert len(whole.svg) < 500_000


PARTS = {"takes": [4, 2, 3], "called": [HOSTILE, "b", None]}


@pytest.mark.parametrize(
    "solution",
    [{"firings": {"part": [2, 0, 1], "oven": [3, 0, 3], "at": [7, 0, 2]}}, {"ovens": [0, 3, 3], "starts": [0, 2, 7]}],
    ids=["table", "lists"],
)
def test_jobs_and_downtimes_lie_in_their_machines_lanes(solution):
    repairs = {"oven": [3, 3], "since": [4, 50], "until": [7, 60]}
    ((_, svg),) = figures(workshop({"parts": PARTS, "repairs": repairs}, **solution))
    drawn = hinted(svg, "rect", "x", "width", "y")
    assert [hint.split(": ")[1] for hint in drawn] == ["from 0 to 4", "from 2 to 4", "from 7 to 10", "from 4 to 7"]
    bars = np.array([*drawn.values()])
    assert bars[:, :2] / bars[0, 1] * 4 == pytest.approx(np.array([[0, 4], [2, 2], [7, 3], [4, 3]]), abs=1e-4)
    assert bars[0, 2] < bars[3, 2] < bars[1, 2] == bars[2, 2]
    assert f"{HOSTILE}: from 0 to 4" in drawn
    assert texts(svg)[:2] == ["Machine 0", "Machine 3"]


def test_a_downtime_that_outlasts_the_schedule_ends_with_the_chart():
    repairs = {"oven": [0], "since": [2], "until": [1e18]}
    ((_, svg),) = figures(workshop({"parts": PARTS, "repairs": repairs}, ovens=[1, 0, 1], starts=[0, 0, 4]))
    assert hinted(svg, "rect", "x", "width")["Repairs: from 2 on"].sum() == pytest.approx(100)


def test_jobs_that_run_at_once_do_not_hide_each_other():
    ((_, svg),) = figures(workshop({"parts": PARTS}, ovens=[0, 0, 0], starts=[0, 0, 4]))
    first, second, third = hinted(svg, "rect", "y", "height").values()
    assert first[0] == third[0] == pytest.approx(second[0] - first[1], abs=0.02)


def test_a_large_batch_keeps_a_bar_for_each_job():
    ((_, svg),) = figures(workshop({"parts": {"takes": [1] * 90}}, starts=[0] * 90))
    assert len({top for (top,) in hinted(svg, "rect", "y").values()}) == 90


def test_very_many_jobs_are_shown_as_busy_stretches():
    count = 2 * gantt.MOST_BARS
    starts = np.arange(count) + 100 * (np.arange(count) >= 500)
    ((figure, svg),) = figures(workshop({"parts": {"takes": np.ones(count)}}, ovens=[0] * count, starts=starts))
    assert list(hinted(svg, "rect")) == ["Starts: from 0 to 500", "Starts: from 600 to 10,100"]
    assert "when each machine is busy" in figure.caption


def test_names_in_a_heat_map_stay_text(report):
    page = report(Job(BICLUSTER, sample(BICLUSTER, 8) | {"gene_names": [HOSTILE] * 8, "sample_names": [HOSTILE] * 8}))
    assert set(page.column("Genes", "Name")) == {HOSTILE}
    assert "img" not in page.tags


def test_a_table_of_places_says_which_item_each_row_places(report):
    page = report(Job(CIRCLES, {"items": {"radius": [2, 1], "name": [HOSTILE, None]}}))
    assert page.column("Centers", "Item") == [HOSTILE, "1"]


def test_a_table_of_colours_is_painted_on_the_map():
    instance = {"nodes": {"id": [0, 1], "x": [0, 1], "y": [0, 1]}, "edges": {"u": [0], "v": [1]}}
    coloured = Solved.of("graphs.vertex-critical", instance, {"coloring": {"id": [1, 0], "color": [0, 1]}})
    ((panel, _),) = figures(coloured)
    assert [key[0] for key in panel.legend][-2:] == ["Color: 0", "Color: 1"]


def test_the_stops_of_machines_are_drawn_among_their_jobs():
    stops = {"machine": [0, 0], "start": [2, 50], "end": [3, None]}
    instance = {"jobs": {"duration": [4]}, "machine_count": 1, "downtimes": stops}
    ((_, svg),) = figures(solved("scheduling.availability", instance))
    assert "Downtimes: from 2 to 3" in hinted(svg, "rect", "x")
