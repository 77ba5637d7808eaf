import subprocess
import sys

from tests.stack import ROOT, environment
from tests.tasks.online.test_no_lookahead import RULES


def cells(table):
    return [line.replace("`", "").strip("| ").split(" | ") for line in table.splitlines() if line.startswith("| `")]


def test_a_small_study_covers_every_rule_and_agrees_with_the_table_in_the_docs(service):
    command = [sys.executable, ROOT / "examples" / "online_ratios.py", "--instances", "2", "--seeds", "3"]
    done = subprocess.run(command, env=environment(SPANLOOM_REDIS_URL=service.url), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    rows = cells(done.stdout)
    assert {(f"online.{problem}", rule) for problem, _, rule, *_ in rows} >= set(RULES)
    documented = [row for row in cells((ROOT / "docs" / "online.md").read_text("utf-8")) if len(row) == 7]
    for row, stored in zip(rows, documented, strict=True):
        mean, worst, hard, proven = map(float, row[3:])
        assert 1 <= mean <= worst <= proven >= hard >= 1
        assert (row[:3], row[6]) == (stored[:3], stored[6])
        assert row[2].startswith("random-") or worst <= float(stored[4])
