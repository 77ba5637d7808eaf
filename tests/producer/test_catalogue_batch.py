"""The whole catalogue through the service."""

from markupsafe import escape

import spanloom
from spanloom.cli import views
from spanloom.exports.tables import table_names
from spanloom_tasks.core import catalogue
from tests.support import ANSWERED


def test_every_method_of_every_problem_runs_in_one_batch_that_is_reported_and_exported(client, tmp_path):
    problems = [catalogue.load(id) for id in catalogue.problem_ids()]
    batch = client.submit_jobs(
        spanloom.Job(problem.id, f"random:{problem.example_size}", name=problem.id, method=method.name, effort=20)
        for problem in problems
        for method in problem.methods
    )
    batch.wait(1800)
    for result in batch.results():
        # A method other than `auto` may have a narrower scope.
        allowed = ANSWERED if result.method == "auto" else ANSWERED | {"invalid"}
        assert result.status in allowed, f"{result.problem} {result.method}: {result.message}"
    assert len(batch.frame("summary")) == sum(len(problem.methods) for problem in problems)
    batch.report(tmp_path / "all.html")
    page = (tmp_path / "all.html").read_text("utf-8")
    assert all(problem.id in page for problem in problems)


def test_a_solution_of_every_problem_is_printed_reported_and_exported(client, tmp_path, subtests, capsys):
    for problem in map(catalogue.load, catalogue.problem_ids()):
        with subtests.test(problem.id):
            batch = client.submit(problem.id, [f"random:{problem.example_size}"], effort=20)
            views.print_summary(batch, batch.wait(600))
            assert "1 of 1 runs done" in capsys.readouterr().out
            batch.report(tmp_path / "one.html")
            assert escape(problem.summary) in (tmp_path / "one.html").read_text("utf-8")
            assert any(len(batch.frame(table)) for table in table_names(problem))
