import csv
import json
import pickle
import subprocess
import sys
import zipfile

import networkx as nx
import polars as pl
import pytest
from python_calamine import CalamineWorkbook

import spanloom
from spanloom.errors import SpanloomWarning, Unwritable
from spanloom.exports import sheets, writers
from spanloom.exports.files import whole_file
from spanloom.exports.graphs import graph_of
from spanloom.exports.outputs import Outputs
from spanloom.solved import Solved
from spanloom_tasks.core import catalogue
from tests.stack import ROOT

PLAN = "construction.connection-time"
VALLEY = ROOT / "examples" / "valley"
NAMES = ["=1+1", "@SUM(A1)", "-2+3", "<r><t>x</t></r>"]
LINE = {
    "nodes": {"id": ["a", "007", "-3", "d"], "name": NAMES, "x": [7, 8, 9, 10], "y": [50, 51, 52, 53]},
    "edges": {"u": ["a", "007", "-3"], "v": ["007", "-3", "d"], "length": [1, 2.5, 4]},
    "depot": "a",
}
BARE = {"edges": {"u": [1, 2], "v": [2, 3], "length": [1, 2]}}


@pytest.fixture(scope="module")
def plan():
    return spanloom.solve(PLAN, LINE, method="greedy")


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda source, *texts: list(Outputs(texts, [catalogue.load(PLAN)]).write(source))


@pytest.fixture
def batch(client):
    jobs = [spanloom.Job(PLAN, BARE, name="bare", method="greedy"), spanloom.Job(PLAN, {}, name="bad")]
    batch = client.submit_jobs([*jobs, spanloom.Job(PLAN, LINE, name="line", repeat=3, effort=1)])
    batch.wait()
    return batch


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_a_plan_as_csv_has_names_beside_ids_and_no_formula(plan, write, tmp_path):
    write(plan, "plan.csv")
    assert [list(row.values()) for row in rows_of(tmp_path / "plan.csv")] == [
        ["1", "0", "a", "'=1+1", "007", "'@SUM(A1)", "0", "1", "1"],
        ["2", "1", "007", "'@SUM(A1)", "-3", "'-2+3", "1", "3.5", "2"],
        ["3", "2", "-3", "'-2+3", "d", NAMES[3], "3.5", "7.5", "3"],
    ]


def test_a_workbook_keeps_text_as_typed_and_holds_no_formula(plan, write, tmp_path):
    write(plan, "plan.xlsx")
    book = CalamineWorkbook.from_path(tmp_path / "plan.xlsx")
    assert book.sheet_names == ["schedule", "runs"]
    header, *rows = book.get_sheet_by_name("schedule").to_python()
    columns = dict(zip(header, zip(*rows, strict=True), strict=True))
    assert [columns["u_name"][0], *columns["v_name"]] == NAMES
    assert (columns["v"], columns["finish"]) == (("007", "-3", "d"), (1, 3.5, 7.5))
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as parts:
        assert b"<f>" not in parts.read("xl/worksheets/sheet1.xml")


def test_a_table_too_long_for_a_worksheet_goes_on_in_the_next(plan, write, tmp_path, monkeypatch):
    monkeypatch.setattr(writers, "EXCEL_ROWS", 2)
    write(plan, "schedule=plan.xlsx")
    book = CalamineWorkbook.from_path(tmp_path / "plan.xlsx")
    steps = {name: [row[0] for row in book.get_sheet_by_name(name).to_python()] for name in book.sheet_names}
    assert steps == {"schedule": ["step", 1, 2], "schedule (2)": ["step", 3]}


def test_geojson_has_a_line_for_each_step(plan, write, tmp_path):
    write(plan, "plan.geojson")
    collection = json.loads((tmp_path / "plan.geojson").read_text())
    assert collection["type"] == "FeatureCollection"
    second = collection["features"][1]
    assert second["geometry"] == {"type": "LineString", "coordinates": [[8, 51], [9, 52]]}
    assert {"step": 2, "u": "007", "v_name": "-2+3", "finish": 3.5}.items() <= second["properties"].items()


def test_geojson_warns_of_links_without_coordinates(batch, write, tmp_path):
    with pytest.warns(SpanloomWarning, match="no geometry"):
        write(batch, "plans.geojson")
    features = json.loads((tmp_path / "plans.geojson").read_text())["features"]
    assert [feature["geometry"] is None for feature in features] == [True] * 2 + [False] * 3


def test_every_format_holds_the_same_runs(batch, write, tmp_path):
    write(batch, "a.csv", "a.parquet", "a.jsonl", "a.json", "a.xlsx", "runs=b.jsonl", "runs=b.json")
    header, *rows = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_name("runs").to_python()
    frames = [pl.read_csv("a.csv"), pl.read_parquet("a.parquet"), pl.read_ndjson("b.jsonl"), pl.read_json("b.json")]
    tables = [frame.to_dicts() for frame in [*frames, batch.frame()]]
    tables.append(
        [{name: None if cell == "" else cell for name, cell in zip(header, row, strict=True)} for row in rows]
    )
    tables.append(json.loads((tmp_path / "a.json").read_text()))
    assert tables[-1] == [json.loads(line) for line in (tmp_path / "a.jsonl").read_text().splitlines()]
    expected = [(run.run, run.seed, run.status, run.objective) for run in batch.results()]
    for table in tables:
        assert [(row["run"], row["seed"], row["status"], row["objective"]) for row in table] == expected


def test_solution_tables_hold_the_best_run_of_each_summary_row(batch, write, monkeypatch):
    monkeypatch.setattr(sheets, "PIECE_ROWS", 1)
    write(batch, "schedule=plans.parquet", "summary=summary.csv")
    plans = pl.read_parquet("plans.parquet")
    assert plans.equals(batch.frame("schedule"))
    assert set(plans["run"]) == set(pl.read_csv("summary.csv")["best_run"].drop_nulls())
    assert plans["u"].to_list() == ["1", "2", "a", "007", "-3"]
    assert plans["u_name"].to_list() == [None, None, *NAMES[:3]]


def test_a_huge_count_stays_exact(write, tmp_path):
    result = spanloom.solve("trees.count-by-leaves", "random:60")
    assert result.objective > 2**64
    write(result, "count.csv", "runs=runs.parquet")
    assert rows_of(tmp_path / "count.csv")[0]["count"] == str(result.objective)
    assert pl.read_parquet("runs.parquet")["objective"].to_list() == [str(result.objective)]


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    def fail_halfway():
        with whole_file(tmp_path / "old.csv") as draft:
            draft.write_text("half")
            raise OSError(28, "No space left on device")

    (tmp_path / "old.csv").write_text("old")
    with pytest.raises(Unwritable, match=r"old\.csv: No space left"):
        fail_halfway()
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.csv", "old")]


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["plan.txt"], "must end in .csv"),
        (["nowhere/plan.csv"], "there is no folder nowhere"),
        (["folder.csv"], "it is a folder"),
        (["schedul=plan.csv"], "did you mean 'schedule'"),
        (["runs=plan.geojson"], "takes no table"),
        (["a.csv", "summary=./a.csv"], "named twice"),
    ],
)
def test_a_wrong_output_is_refused(write, tmp_path, texts, cause):
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(Unwritable, match=cause):
        write(None, *texts)
    assert [path.name for path in tmp_path.iterdir()] == ["folder.csv"]


def test_the_commands_refuse_before_they_compute(embedded, tmp_path):
    (tmp_path / "bare.json").write_text(json.dumps(BARE))
    assert "is an input" in embedded("solve", PLAN, "bare.json", "--out", "bare.json", status=2).stderr
    refused = embedded("solve", PLAN, "bare.json", "--out", "plan.geojson", status=2)
    assert ("bare has none" in refused.stderr, refused.stdout) == (True, "")
    assert "has neither" in embedded("run", "trees.count-by-leaves", "random:5", "--out", "a.geojson", status=2).stderr
    assert not (tmp_path / "home").exists()


def test_a_plan_written_by_solve_passes_check(cli):
    (line,) = cli.json("solve", PLAN, VALLEY, "--method", "greedy", "--out", "plan.json")
    assert cli("check", PLAN, VALLEY, "plan.json").stdout == f"valid, objective {line['objective']:,}\n"


def test_a_run_without_a_solution_replaces_an_older_plan(write, tmp_path):
    (tmp_path / "plan.csv").write_text("step\n1\n")
    with pytest.warns(SpanloomWarning, match="has no rows"):
        write(spanloom.solve(PLAN, {}), "plan.csv")
    assert rows_of(tmp_path / "plan.csv") == []


def test_a_plan_becomes_a_frame_and_a_graph(plan):
    assert plan.frame().equals(plan.frame("schedule"))
    assert plan.frame()["finish"].to_list() == [1, 3.5, 7.5]
    graph = plan.graph()
    assert type(graph) is nx.Graph
    assert graph.nodes["007"] == {"name": "@SUM(A1)", "x": 8, "y": 51, "weight": 1}
    assert {"step": 2, "length": 2.5, "start": 1}.items() <= graph.edges["007", "-3"].items()
    with pytest.raises(spanloom.SpanloomError, match="did you mean 'schedule'"):
        plan.frame("schedules")


def test_groups_of_nodes_come_with_their_ids():
    path = {"u": ["a", "b", "c"], "v": ["b", "c", "d"]}
    result = spanloom.solve("trees.bounded-partition", {"edges": path, "min_size": 2, "max_size": 2})
    parts = dict(result.frame("parts").rows())
    assert parts["a"] == parts["b"] != parts["c"] == parts["d"]
    assert dict(result.graph().nodes(data="parts")) == parts


def test_a_result_of_a_batch_knows_its_names_and_can_still_be_copied(batch):
    best = batch.best("line")
    assert best.frame()["u_name"].to_list() == NAMES[:3]
    assert pickle.loads(pickle.dumps(best)).solution == best.solution
    assert "_instance" not in json.loads(best.to_json())


def test_a_run_without_out_imports_no_writer(cli):
    command = [sys.executable, "-X", "importtime", "-m", "spanloom", "run", "trees.count-by-leaves", "random:5"]
    imported = subprocess.run(command, env=cli.env, capture_output=True, text=True, check=True).stderr
    assert "spanloom.batches" in imported
    assert not [name for name in ("exports", "reports", "studies") if f"spanloom.{name}" in imported]


@pytest.mark.parametrize("table", ["edges", "arcs"])
def test_a_graph_is_directed_only_if_the_instance_gave_arcs(table):
    links = {"u": ["a", "b"], "v": ["b", "c"], "length": [1, 2]}
    result = spanloom.solve("routing.shortest-paths", {table: links, "source": "a"})
    graph = result.graph()
    assert (graph.is_directed(), graph.edges["b", "c"]["length"]) == (table == "arcs", 2)
    assert result.frame("parent").rows() == [("a", None), ("b", "a"), ("c", "b")]


def test_groups_in_a_table_reach_their_nodes_whatever_the_order_of_its_rows():
    parts = {"id": ["c", "a", "b"], "part": [0, 1, 2]}
    solved = Solved.of("graphs.max-3-section", {"edges": {"u": ["a", "b"], "v": ["b", "c"]}}, {"parts": parts})
    assert dict(graph_of(solved).nodes(data="part")) == {"a": 1, "b": 2, "c": 0}
