import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest

import spanloom
from spanloom.cli.calls import Call, Work
from spanloom.formats.networks.lengths import distances
from spanloom.jobs import seeds_of
from spanloom_tasks.core import Ints, Method, Record, catalogue, field
from spanloom_worker import codec
from spanloom_worker.store.records import merged
from tests import unruly
from tests.stack import ROOT

PLAN = 'problem = "construction.connection-time"\n'
SMALL = PLAN + 'instances = "random:9"\n'


class Options(Record):
    heat: float = field("A scalar.", default=1, minimum=0)
    sizes: Ints = field("A list.", default=())


@pytest.fixture
def jobs(tmp_path):
    def jobs_of(text, **flags):
        (tmp_path / "study.toml").write_text(text)
        return list(Work([str(tmp_path / "study.toml")], Call(**flags)).jobs)

    return jobs_of


@pytest.fixture
def tuned(monkeypatch):
    """The start of a study of a problem whose methods have options."""
    methods = [Method("auto", unruly.run, "", Options, randomized=True), Method("plain", unruly.run, "")]
    problem = dataclasses.replace(unruly.PROBLEM, methods=methods)
    monkeypatch.setattr(catalogue, "load", lambda _: problem)
    return f'problem = "{unruly.ID}"\ninstances = "random:1"\n'


def instance_of(job):
    return merged([codec.decode(layer.data) for layer in job.instance])


def damaged(job):
    return ~np.array(instance_of(job)["edges"]["built"])


def test_methods_options_limits_and_seeds_multiply(jobs, tuned):
    found = jobs(tuned + 'methods = ["auto", "plain"]\nseeds = [4, 5]\ntime_limit = [1, 2]\noptions.heat = [0, 0.5, 9]')
    expected = [("auto", {"heat": heat}, limit, seed) for limit in (1, 2) for heat in (0, 0.5, 9) for seed in (4, 5)]
    expected += [("plain", {}, limit, 4) for limit in (1, 2)]
    assert [(job.method, job.options, job.time_limit, job.seed) for job in found] == expected


def test_a_methods_own_settings_come_before_the_studys_and_those_before_the_flags(jobs, tuned):
    text = 'repeat = 3\n[[methods]]\nname = "auto"\noptions.sizes = [1, 2]\n'
    text += '[[methods]]\nname = "auto"\nrepeat = 5\ntime_limit = 7\noptions.sizes = [[1], [2]]'
    with pytest.warns(spanloom.SpanloomWarning, match="--repeat is only a default"):
        found = jobs(tuned + text, repeat=9, time_limit=2.0)
    assert [(job.options["sizes"], len(seeds_of(job)), job.time_limit) for job in found] == [
        ([1, 2], 3, 2), ([1], 5, 7), ([2], 5, 7),
    ]  # fmt: skip


def test_patterns_and_tables_are_found_from_the_studys_folder(jobs, tmp_path):
    for folder in "b", "a":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "roads.csv").write_text("u,v,span\n1,2,5\n")
    (tmp_path / "sites.csv").write_text("id,name\n1,One\n2,Two\n")
    found = jobs(
        PLAN + 'instances = ["*/roads.csv"]\nset.depot = 2\ncolumns.length = "span"\ntables.nodes = "sites.csv"'
    )
    assert [job.name for job in found] == [str(Path("a/roads.csv")), str(Path("b/roads.csv"))]
    instance = instance_of(found[0])
    assert (instance["depot"], instance["edges"]["length"], instance["nodes"]["name"]) == (2, [5], ["One", "Two"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("problem = ", "not valid TOML"),
        ("", "'problem' is missing"),
        (PLAN, "'instances' is missing"),
        (PLAN + 'instances = "*.csv"', r"nothing matches '\*.csv'"),
        (PLAN + "instances = []", "empty list"),
        (SMALL + "timelimit = 1", "did you mean 'time_limit'"),
        (SMALL + 'time_limit = "1s"', "time_limit must be a number"),
        (SMALL + "time_limit = -1", "must be a positive"),
        (SMALL + 'methods = ["gredy"]', "did you mean 'greedy'"),
        (SMALL + '[[methods]]\nname = "greedy"\nefort = 1', "did you mean 'effort'"),
        (SMALL + "options.heat = [1]", "unknown option 'heat'"),
        (SMALL + "seeds = 5", "write repeat = 5"),
        (SMALL + "seeds = [1, 2]\nrepeat = 2", "either seeds"),
        (SMALL + "repeat = 10_000_000_000", "a batch may hold"),
        (SMALL + "[damage]\nscenarios = 2", "needs a share"),
        (SMALL + "[damage]\nscenarios = 2\nshare = 20", "at most 1"),
        (SMALL + "[damage]\nscenarios = 2\nradios = 20", "did you mean 'radius'"),
        ('problem = "trees.count-by-leaves"\ninstances = "random:5"\ndamage.scenarios = 1', "marked as built"),
    ],
)
def test_a_fault_names_the_file_and_the_cause(jobs, text, cause):
    with pytest.raises(spanloom.SpanloomError, match=rf"study\.toml.*{cause}"):
        jobs(text)


def test_scenarios_share_their_network_and_keep_their_damage_as_more_are_drawn(jobs):
    study = PLAN + 'instances = "topohub:sndlib/germany50"\n[damage]\nshare = 0.25\n'
    few, more, other = (jobs(study + text) for text in ("scenarios = 3", "scenarios = 5", "scenarios = 3\nseed = 1"))
    assert [job.name for job in few] == [f"germany50, scenario {number}" for number in (1, 2, 3)]
    assert len({job.instance[0] for job in more}) == 1
    assert [job.instance for job in few] == [job.instance for job in more[:3]]
    assert len({job.instance[1] for job in more + other}) == 8
    assert {damaged(job).sum() for job in more} == {22}


@pytest.mark.parametrize(("coordinates", "start", "radius"), [("degrees", 179, 60), ("planar", 0, 1)])
def test_a_radius_takes_every_edge_that_it_touches(jobs, tmp_path, coordinates, start, radius):
    """A road along the 60th parallel, across the date line, in edges of a fiftieth of a degree."""
    x = (start + np.arange(301) / 50 + 180) % 360 - 180
    edges = [{"u": node, "v": node + 1, "length": 1} for node in range(300)]
    nodes = {"id": list(range(301)), "x": x.tolist(), "y": [60] * 301}
    (tmp_path / "road.json").write_text(json.dumps({"nodes": nodes, "edges": edges}))
    text = f'instances = "road.json"\n[damage]\nscenarios = 20\nradius = {radius}\ncoordinates = "{coordinates}"'
    spans = [np.flatnonzero(damaged(job)) for job in jobs(PLAN + text)]
    assert all((np.diff(span) == 1).all() for span in spans)
    edge = distances(np.array([[0, 60]]), np.array([[0.02, 60]]), geographic=coordinates == "degrees")[0]
    inner = [len(span) for span in spans if span[0] > 0 and span[-1] < 299]
    assert inner
    assert all(2 * radius / edge <= count <= 2 * radius / edge + 2 for count in inner)


def test_a_radius_needs_coordinates_and_says_how_it_takes_them(jobs, tmp_path):
    (tmp_path / "bare.csv").write_text("u,v,length\n1,2,3\n")
    with pytest.raises(spanloom.SpanloomError, match="needs the coordinates"):
        jobs(PLAN + 'instances = "bare.csv"\n[damage]\nscenarios = 1\nradius = 1')
    with pytest.warns(spanloom.SpanloomWarning, match="in kilometres"):
        jobs(SMALL + "[damage]\nscenarios = 1\nradius = 1")


def test_each_plan_repairs_only_what_its_scenario_damaged(cli, client, tmp_path):
    (tmp_path / "storm.toml").write_text(SMALL + 'methods = "greedy"\n[damage]\nscenarios = 6\nshare = 0.6')
    batch = client.batch(cli("submit", "storm.toml").stdout.strip())
    assert batch.wait().jobs == 6
    for result in batch.results():
        built = batch.instance(result.run)["edges"]["built"]
        assert result.solution["schedule"]["edge"]
        assert not any(built[edge] for edge in result.solution["schedule"]["edge"])


def test_a_dry_run_counts_any_call_and_starts_nothing(embedded, tmp_path):
    (tmp_path / "study.toml").write_text(SMALL + 'methods = ["auto", "greedy"]\nrepeat = 7\ntime_limit = [1, 30]')
    (study,) = embedded.json("run", "study.toml", "--dry-run", "--workers", 2)
    assert (study["runs"], study["worst_case_seconds"], study["worst_case_elapsed_seconds"]) == (16, 248, 139)
    call = embedded("submit", "construction.connection-time", "random:5", "random:6", "--repeat", 30, "--dry-run")
    assert "60 runs\nat worst 10 min" in call.stdout
    (tmp_path / "jobs.jsonl").write_text('{"problem": "trees.count-by-leaves", "instance": "random:5"}\nnonsense\n')
    assert "1 run, and 1 invalid" in embedded("run", "jobs.jsonl", "--dry-run", status=1).stdout
    assert not (tmp_path / "home").exists()


@pytest.mark.filterwarnings("ignore::spanloom.SpanloomWarning")
@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/studies/*.toml")), ids=lambda path: path.name)
def test_the_example_studies_are_valid(path):
    assert len(list(Work([str(path)], Call()).jobs)) > 10
