import pytest

from benchmarks import wireless
from tests.support import ROOT


@pytest.mark.parametrize(("study", "runs"), [("disjoint-paths", 200), ("antenna-sectors", 300)])
def test_a_papers_study_loads(study, runs, embedded):
    assert f"{runs} runs" in embedded("run", str(ROOT / "examples" / "studies" / f"{study}.toml"), "--dry-run").stdout


def test_the_benchmark_proves_the_papers_smallest_size():
    unproven = []
    assert wireless.proof_row(25, 2, 60, unproven)[:2] == [25, "2 of 2"]
    assert not unproven


def test_a_ranking_gives_the_mean_powers_and_counts_the_wins():
    nodes = {"id": [0, 1, 2, 3], "x": [0, 3, 4, 2], "y": [0, 0, 0, 3]}
    instances = [{"nodes": nodes, "root": 0, "sources": [1], "path_count": 2}] * 3
    methods = ["min-weight-paths", "min-energy-paths"]
    assert wireless.ranking("wireless.k-inconnected", methods, instances) == [25, 23, 0, 3]
