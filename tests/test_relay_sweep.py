import subprocess
import sys

from tests.stack import ROOT, environment


def test_the_sweep_settles_every_small_tree_and_finds_the_first_counterexample(service):
    command = [sys.executable, ROOT / "examples" / "relay_sweep.py", "14", "--method", "even-stars"]
    done = subprocess.run(command, env=environment(SPANLOOM_REDIS_URL=service.url), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines() == [
        "even-stars, chains of 2 or 4: 221 trees, 221 settled, 0 missed",
        "even-stars, chains of 2, one tail of 2: 159 trees, 159 settled, 1 missed",
        "  14 edges: leaves (2, 1, 1, 2), chains (2, 2, 2), the tail on star 3: 34 against 33",
    ]
