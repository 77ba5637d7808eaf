import shutil

import pytest

from benchmarks import timetabling
from spanloom.jobs import Job
from spanloom.studies import Study
from tests.support import ROOT


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the benchmark on sets in which one student has six exams."""
    (tmp_path / "toronto").mkdir()
    for case in timetabling.SETS:
        (tmp_path / "toronto" / f"{case.name}.stu").write_text("1 2 3 4 5 6\n")

    def call(*flags):
        monkeypatch.setattr("sys.argv", ["timetabling", str(tmp_path), *map(str, flags)])
        timetabling.main()

    return call


def test_the_benchmark_names_the_sets_that_miss_the_papers_cost(run):
    with pytest.raises(SystemExit, match="hec-s-92 does not beat the paper") as ended:
        run("--effort", 1)
    assert "sta-f-83" not in str(ended.value)


def test_the_study_runs_on_the_sets_that_the_benchmark_writes(run, tmp_path):
    run("--write", tmp_path / "study")
    path = shutil.copy(ROOT / "examples" / "studies" / "toronto" / "seeds.toml", tmp_path / "study" / "seeds.toml")
    reading = {"fields": {}, "tables": {}, "columns": {}, "encoding": None, "decimal": None}
    jobs = list(Study(path, Job("", None), reading).jobs())
    assert {job.name for job in jobs} == {case.name for case in timetabling.SETS}
    assert sum(job.repeat for job in jobs) == 8 * 4 * 20
