import json
import subprocess
import sys

import pytest

from tests.stack import Cli, until
from tests.support import CASE_FILES, assert_as_expected, read_cases

PROBLEM = "construction.connection-time"
EDGES = {"u": ["a", "b"], "v": ["b", "c"], "length": [1, 2]}
KEYS = "run name problem method solved_by options seed status objective bound gap seconds effort replayable message"


def test_every_case_passes_through_the_queue(cli, subtests):
    cases = [case for path in CASE_FILES for case in read_cases(path)]
    (cli.folder / "cases.jsonl").write_text("\n".join(map(json.dumps, cases)))
    for case, result in zip(cases, cli.json("run", "cases.jsonl", status=1), strict=True):
        assert (result["problem"], result["name"]) == (case["problem"], case["name"])
        with subtests.test(f"{case['problem']} {case['name']}"):
            assert_as_expected(case["expect"], result)


def test_an_example_is_solved_checked_stored_and_replayed(cli):
    (cli.folder / "example.json").write_text(cli("example", PROBLEM).stdout)
    (result,) = cli.json("run", PROBLEM, "example.json")
    assert list(result) == [*KEYS.split(), "provenance", "solution"]
    assert set(result["provenance"]) == {"version", "solver_version", "host", "attempt", "started", "finished"}
    assert cli("replay", result["run"]).stdout.startswith("identical")
    plan = cli.folder / "plan.json"
    plan.write_text(json.dumps(result))
    assert cli("check", PROBLEM, "example.json", plan).stdout == f"valid, objective {result['objective']:,}\n"
    result["solution"]["schedule"]["finish"][0] -= 1
    plan.write_text(json.dumps(result["solution"]))
    assert cli("check", PROBLEM, "example.json", plan, status=1).stderr.startswith("refused: ")


def test_a_summary_names_the_cities_of_the_best_plan(cli):
    output = cli("run", PROBLEM, "topohub:sndlib/germany50", "--repeat", 2, "--effort", 2).stdout
    assert all(word in output for word in ("germany50", "median", "best seed", "Koeln", "2 of 2 runs done"))


def test_a_schedule_is_printed_with_the_names_of_its_jobs(cli):
    instance = json.loads(cli("example", "scheduling.rejection").stdout)
    instance["jobs"]["name"] = [f"order-{row}" for row in range(len(next(iter(instance["jobs"].values()))))]
    (cli.folder / "in.json").write_text(json.dumps(instance))
    assert "order-" in cli("solve", "scheduling.rejection", "in.json").stdout


def test_a_bad_job_ends_invalid_and_the_others_run(cli):
    good = {"problem": PROBLEM, "instance": {"edges": EDGES}}
    faults = {
        "not JSON": "{oops",
        "JSON object": "[1]",
        "did you mean 'method'": json.dumps(good | {"methd": "greedy"}),
        "did you mean 'greedy'": json.dumps(good | {"method": "gredy"}),
        f"did you mean '{PROBLEM}'": json.dumps(good | {"problem": "construction.conection-time"}),
        "must be given as text": json.dumps(good | {"problem": 7}),
        "the seed must be": json.dumps(good | {"seed": "x"}),
        "the time limit must be": json.dumps(good | {"time_limit": -1}),
        "has no instance": json.dumps({"problem": PROBLEM}),
        "nan is not a finite": json.dumps(good | {"instance": {"edges": EDGES | {"length": [1, float("nan")]}}}),
        "missing.json": json.dumps(good | {"instance": "missing.json"}),
    }
    (cli.folder / "jobs.jsonl").write_text("\n".join([*faults.values(), "", json.dumps(good)]), "utf-8-sig")
    *bad, last = cli.json("run", "jobs.jsonl", status=1)
    assert (last["status"], last["objective"], last["name"]) == ("optimal", 7, "line 13")
    for cause, result in zip(faults, bad, strict=True):
        assert result["status"] == "invalid"
        assert cause in result["message"]


@pytest.mark.parametrize("command", ["solve", "run"])
@pytest.mark.parametrize(
    ("instance", "arguments", "status", "sentence"),
    [
        (
            {"edges": EDGES | {"length": [1, -2]}},
            [PROBLEM, "in.json"],
            1,
            "edges, row 1, column length: -2 is negative",
        ),
        ({"edges": EDGES, "depot": "z"}, [PROBLEM, "in.json"], 1, "depot: 'z' is not a node"),
        ({"edges": EDGES, "pars": []}, [PROBLEM, "in.json"], 1, "unknown field 'pars'; did you mean 'pairs'?"),
        ({}, [PROBLEM, "in.json", "--method", "serch"], 2, "unknown method 'serch'; did you mean 'search'?"),
        ({}, ["connection-time", "in.json"], 2, f"did you mean '{PROBLEM}'?"),
        ({}, [PROBLEM, "absent.json"], 2, "absent.json"),
    ],
)
def test_a_mistake_gets_one_clear_sentence(cli, command, instance, arguments, status, sentence):
    (cli.folder / "in.json").write_text(json.dumps(instance))
    (line,) = cli(command, *arguments, status=status).stderr.splitlines()
    assert sentence in line


def test_an_infeasible_instance_has_an_answer(cli):
    (cli.folder / "in.json").write_text(json.dumps({"edges": EDGES, "nodes": {"id": ["island"]}}))
    assert cli.json("solve", PROBLEM, "in.json")[0]["status"] == "infeasible"


def test_a_huge_count_is_decimal_text_in_json(cli):
    (cli.folder / "in.json").write_text(json.dumps({"node_count": 2000, "leaf_count": 700}))
    (result,) = cli.json("run", "trees.count-by-leaves", "in.json")
    assert result["objective"] == result["solution"]["count"]
    assert "e+" in cli("run", "trees.count-by-leaves", "in.json").stdout


def test_a_name_cannot_send_codes_to_the_terminal(cli):
    job = {"name": "\x1b[2J[red]x", "problem": "trees.count-by-leaves", "instance": {"node_count": 4, "leaf_count": 2}}
    (cli.folder / "jobs.jsonl").write_text(json.dumps(job))
    assert r"\x1b[2J[red]x" in cli("run", "jobs.jsonl").stdout


def test_a_name_that_the_terminal_cannot_show_is_escaped(tmp_path):
    (tmp_path / "in.json").write_text(json.dumps({"edges": EDGES | {"u": ["東京", "b"]}}))
    assert r"\u6771" in Cli(tmp_path, PYTHONIOENCODING="latin-1")("solve", PROBLEM, "in.json").stdout


def test_a_queue_with_no_workers_gets_a_warning_and_the_batch_can_be_managed(server, tmp_path, closing):
    cli = Cli(tmp_path, SPANLOOM_REDIS_URL=server.url)
    batch = cli("submit", "trees.count-by-leaves", "random:5").stdout.strip()
    waiting = closing(cli.start("wait", batch))
    until(lambda: "no worker is attached" in waiting.output)
    assert "1 cancelled" in cli("cancel", batch).stdout
    assert waiting.process.wait(60) == 1
    assert "1 runs to do" in cli("retry", batch).stdout
    assert cli.json("wait", batch, "--workers", 1)[0]["status"] == "solved"
    cli("delete", batch)
    assert "no batch" in cli("status", batch, status=2).stderr


def test_problems_are_listed_searched_and_described(cli):
    assert {"id", "summary", "methods"} == set(cli.json("problems")[0])
    assert cli.json("problems", "topologies", "labelled leaves")[0]["id"] == "trees.count-by-leaves"
    assert "no problem speaks of 'zebras'" in cli("problems", "zebras", status=2).stderr
    assert f"did you mean '{PROBLEM}'" in cli("problems", "construction.conection-time", status=2).stderr
    assert "`edges.length`" in cli("problems", PROBLEM).stdout


def test_a_first_run_says_that_it_compiles_and_keeps_its_time(tmp_path):
    cli = Cli(tmp_path, NUMBA_CACHE_DIR=tmp_path / "kernels", SPANLOOM_HOME=tmp_path / "home")
    first, second = (cli("run", "trees.cycle-completion", "random:9", "--fresh") for _ in range(2))
    assert ("Compiling" in first.stderr, "Compiling" in second.stderr) == (True, False)


def test_help_loads_no_heavy_library_and_one_problem_loads_no_other():
    script = """
import sys, spanloom.cli
assert not {"numpy", "numba", "redis", "celery", "rich"} & set(sys.modules)
spanloom.solve("trees.count-by-leaves", {"node_count": 5, "leaf_count": 3})
assert not {"celery", "polars"} & set(sys.modules)
from spanloom_tasks.core.catalogue import problem_ids
assert [id for id in problem_ids() if "spanloom_tasks." + id.replace("-", "_") in sys.modules] == [
    "trees.count-by-leaves"
]
"""
    subprocess.run([sys.executable, "-c", script], check=True)
