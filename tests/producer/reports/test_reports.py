import dataclasses
import math
import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spanloom
from spanloom import Job
from spanloom.jobs import Layers
from spanloom.reports import layouts, timelines
from spanloom.reports.charts import Axis
from spanloom.reports.drawings import DRAWINGS
from spanloom.reports.drawings.subject import Subject
from spanloom.solved import Network, Solved
from spanloom_tasks.core import Floats, Record, Role, Table, catalogue, field
from spanloom_tasks.core.parsing import parse
from spanloom_worker import codec
from tests import unruly
from tests.producer.reports.pages import HOSTILE, PLAN, STAR, Page

APART = {"edges": {"u": [1, 3], "v": [2, 4], "length": [1, 1]}}


def scenario(number, *damaged):
    changes = {"edges": {"built": [edge not in damaged for edge in range(4)]}}
    return Job(PLAN, Layers([codec.blob(STAR), codec.blob(changes)]), name=f"star, scenario {number}", method="greedy")


def test_a_plan_shows_its_milestones_and_schedule_beside_a_computed_baseline(report):
    page = report(Job(PLAN, STAR, name="star", effort=1))
    assert page.headings == ["The plan"]
    assert "10% of the demand is connected" in page.text
    assert page.column("Milestones", "This plan") == ["1", "1", "4", "10", "10", "3.6"]
    assert page.column("Milestones", "The greedy plan") == page.column("Milestones", "This plan")
    assert page.column("Schedule", "To") == ["Near", HOSTILE, "Far"]
    assert page.column("Schedule", "Demand connected") == ["50.0%", "80.0%", "100.0%"]
    assert "36 objective, to minimize Optimal" in page.text


@pytest.mark.parametrize("lengths", [[0, 0, 0], [1e-200, 2e-200, 0], [1e-9, 1, 1e200]])
def test_extreme_lengths_and_coincident_places_are_drawn(report, lengths):
    nodes = {"id": [1, 2, 3, 4, 5], "x": [5, 5, None, 5, None], "y": [5, 5, None, 5, None]}
    edges = {"u": [1, 2, 3], "v": [2, 3, 4], "length": lengths}
    page = report(Job(PLAN, {"nodes": nodes, "edges": edges, "pairs": {"u": [1], "v": [4]}}, effort=1))
    assert page.column("Schedule", "Step") == ["1", "2", "3"]
    assert "placed between their neighbours" in page.text
    assert not re.search(r"\b(nan|inf)\b", page.path.read_text("utf-8"))


def test_names_stay_text_and_the_page_loads_nothing(report):
    jobs = [Job(PLAN, STAR, name=HOSTILE, method=method) for method in ("auto", "greedy", HOSTILE)]
    page = report(*jobs, title=HOSTILE)
    assert page.text.count(HOSTILE) > 4
    assert not {"img", "link", "iframe"} & set(page.tags)
    assert not {"src", "href", "onerror"} & page.attributes
    assert not re.search(r"https?:|url\(|@import", page.path.read_text("utf-8"))


def test_methods_are_compared_and_seeds_spread_by_their_stored_results(report, client):
    sources = ["random:60:1", "random:60:2"]
    settings = [{"method": "greedy"}, {"method": "search", "effort": 1, "repeat": 4}]
    page = report(*(Job(PLAN, source, **setting) for source in sources for setting in settings), keep="best")
    summary = list(list(client.batches())[-1].summary())
    assert page.headings == ["Instances", "Methods compared", "Spread over seeds", "The plan", "Runs"]
    assert page.column("Comparison", "Method") == ["search", "greedy"]
    assert page.column("Comparison", "Runs answered") == ["8 of 8", "2 of 2"]
    excess = np.mean([greedy.best / search.best - 1 for greedy, search in (summary[:2], summary[2:])])
    assert float(page.column("Comparison", "Mean excess")[1][:-1]) == pytest.approx(100 * excess, abs=0.051)
    assert page.column("Objective over seeds", "Worst") == [f"{row.worst:,}" for row in summary[1::2]]
    assert "Performance profile: quality" in page.text
    assert f"{100 * (1 - summary[1].best / summary[0].best):.1f}".removesuffix(".0") + "% better than" in page.text


def test_scenarios_give_recovery_times_and_first_repairs_with_equal_draws_counted(report):
    page = report(scenario(1, 1, 2), scenario(2, 1, 2), scenario(3, 0, 1), scenario(4, 2, 3), scenario(5))
    assert page.headings[:2] == ["Damage scenarios", "The plan"]
    assert "5 scenarios 1.6 links damaged on average, of 4 9 median recovery time" in page.text
    assert "15 in the worst scenario" in page.text
    assert "In 1 scenario the damage cuts nobody off" in page.text
    assert "The plan star, scenario 4 (the worst)" in page.text
    table = "The links most often repaired first"
    assert [name.split(" ", 2)[2] for name in page.column(table, "Link")] == [HOSTILE, "Far", "Near", "Safe"]
    assert page.column(table, "First") == ["2", "1", "1", "0"]
    assert page.column(table, "Damaged") == ["3", "3", "1", "1"]


def test_runs_without_an_answer_are_counted_by_cause(report):
    negative = [Job(PLAN, {"edges": {"u": [1], "v": [2], "length": [-number]}}) for number in (1, 2, 3)]
    page = report(*negative, Job("no.such", {}), Job(PLAN, APART, name="apart"), instance="apart")
    assert page.column("By cause", "Runs") == ["3", "1"]
    assert "unknown problem" in page.column("By cause", "Cause")[1]
    assert "no answer from 4 of 5 runs" in page.text
    assert "No solution exists apart" in page.text


def test_an_unfinished_batch_says_so(own_client, tmp_path):
    batch = own_client.submit(PLAN, [STAR], repeat=3)
    batch.report(tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert "covers 0 of its 3 runs" in page.text
    assert page.tables["By cause"][1][:2] == ["3", "unfinished"]


def test_the_command_names_its_file_and_refuses_wrong_calls(cli, client, tmp_path):
    batch = client.submit(PLAN, [STAR], method="greedy")
    batch.wait()
    assert Page(tmp_path / cli("report", batch.id).stdout.strip()).headings == ["The plan"]
    assert "must end in .html" in cli("report", batch.id, "--out", "report.pdf", status=2).stderr
    assert "unknown instance" in cli("report", batch.id, "--instance", "other", status=2).stderr


@pytest.mark.parametrize("id", catalogue.problem_ids())
def test_every_problem_has_a_report_and_exports(id, client, tmp_path):
    problem = catalogue.load(id)
    batch = client.submit(id, [f"random:{problem.example_size}"], effort=1)
    assert batch.wait().answered == 1
    batch.report(tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert page.tables
    assert not re.search(r"\b(nan|inf)\b", " ".join(re.findall("<svg.*?</svg>", page.path.read_text("utf-8"))))
    assert batch.best().frame().width


@pytest.mark.parametrize("form", ["pairs", "depot", "products"])
@pytest.mark.parametrize("seed", range(4))
def test_the_area_above_the_curve_is_the_objective(form, seed):
    rng, instance = np.random.default_rng(seed), spanloom.read(PLAN, f"random:16:{seed}")
    instance["edges"]["built"] = rng.random(len(instance["edges"]["u"])) < 0.3
    if form != "pairs":
        instance |= {"pairs": None, "depot": 3 if form == "depot" else None}
        instance["nodes"]["weight"] = rng.integers(1, 9, 16)
    result = spanloom.solve(PLAN, instance, method="greedy")
    total = result.solution["schedule"]["weight_connected"][-1]
    assert timelines.timeline(result._solved()).mean_wait * total == pytest.approx(result.objective)


def test_a_solution_with_coordinates_is_drawn_by_its_roles():
    class Spots(Table):
        east: Floats = field("", role=Role.X)
        north: Floats = field("", role=Role.Y)

    class Packing(Record):
        spots: Spots = field("")

    solution = Packing(spots=Spots(east=np.array([0.0, 1, 2]), north=np.array([0, 5, np.nan])))
    subject = Subject(Solved(dataclasses.replace(unruly.PROBLEM, solution=Packing), unruly.Instance(), solution), None)
    (section,) = filter(None, (draw(subject) for draw in DRAWINGS))
    assert section.panels[0].svg.count("<circle") == 2


links = st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), max_size=8)


def columns(pairs):
    return np.array(pairs, np.int64).reshape(-1, 2).T


@given(links, links)
def test_pairs_are_joined_at_the_step_that_a_search_finds(steps, pairs):
    graphs = [nx.compose(nx.empty_graph(7), nx.Graph(steps[:done])) for done in range(len(steps) + 1)]
    expected = [sum(not nx.has_path(graph, *pair) for graph in graphs) for pair in pairs]
    assert timelines._joining_steps(7, *columns(steps), *columns(pairs)).tolist() == expected


@pytest.mark.parametrize(
    "graph",
    [
        nx.empty_graph(1),
        nx.empty_graph(3),
        nx.path_graph(2),
        nx.star_graph(30),
        nx.balanced_tree(3, 6),
        nx.ladder_graph(300),
    ],
    ids=str,
)
def test_a_network_without_coordinates_gets_a_place_for_each_node(graph):
    u, v = columns(list(graph.edges))
    data = {"nodes": {"id": list(graph)}, "edges": {"u": u, "v": v, "length": np.ones(len(u))}}
    points, remark = layouts.layout(Network(parse(catalogue.load(PLAN).instance, data)), u, v)
    assert "schematic" in remark
    assert np.isfinite(points).all()
    assert len(np.unique(points.round(6), axis=0)) == len(graph)


@given(st.lists(st.floats(-1e200, 1e200).filter(lambda value: not 0 < abs(value) < 1e-200), min_size=2, max_size=2))
def test_an_axis_covers_its_values_with_a_few_ticks(values):
    low, high = sorted(values)
    axis = Axis.linear("", low, high)
    slack = 1e-6 * (axis.high - axis.low)
    assert axis.low - slack <= low <= high <= axis.high + slack < math.inf
    assert 2 <= len(axis.ticks) <= 9
