import subprocess
import sys

from tests.stack import ROOT, environment


def test_the_study_recovers_a_clean_block_whole_and_the_clean_part_of_a_noisy_one(service):
    command = [sys.executable, ROOT / "examples" / "planted_blocks.py", "1", "--noise", "0", "25", "--model", "linear"]
    done = subprocess.run(command, env=environment(SPANLOOM_REDIS_URL=service.url), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[2:] == [
        "| linear | uniform | 0% | 1.00 | 100% | 0.0 | 100.0 | 100.0 |",
        "| linear | uniform | 25% | 0.42 | 100% | 0.0 | 30.0 | 30.0 |",
    ]
