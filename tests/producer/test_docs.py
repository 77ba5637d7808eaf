"""The pages and examples do what they say: their commands and scripts are taken from them and run."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.stack import ROOT


def shortened(text):
    """With short limits and few scenarios."""
    return re.sub(r"scenarios = \d+", "scenarios = 6", re.sub(r"(time[-_]limit(?: = |=| ))[\d.]+", r"\g<1>0.5", text))


@pytest.mark.parametrize("page", ["planners.md", "researchers.md"])
def test_the_commands_of_a_walkthrough_run(page, cli, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for study in tmp_path.glob("examples/studies/*.toml"):
        study.write_text(shortened(study.read_text()))
    text = (ROOT / "docs" / page).read_text("utf-8")
    batch, run, written = "", "", []
    for language, block in re.findall(r"```(sh|python)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            subprocess.run([sys.executable, "-c", shortened(block)], cwd=tmp_path, env=cli.env, check=True)
            continue
        for line in shortened(block).replace("\\\n", "").splitlines():
            program, *words = shlex.split(line.replace("BATCH", batch).replace("RUN", run), comments=True)
            assert program == "spanloom"
            output = cli(*words).stdout
            if words[0] in ("run", "submit") and "--dry-run" not in words:
                batch = re.findall(r"\b[0-9a-f]{10}\b", output.splitlines()[-1])[0]
            run = next(iter(re.findall(r"\b[0-9a-f]{24}\b", output)), run)
            written += re.findall(r"--out (?:\w+=)?(\S+)", line)
    assert written
    assert all((tmp_path / name).stat().st_size for name in written)


@pytest.mark.parametrize("page", ["planners.md", "researchers.md"])
def test_a_walkthrough_quotes_its_study_exactly(page):
    (quoted,) = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)
    assert any(quoted in study.read_text() for study in ROOT.glob("examples/studies/*.toml"))


def run_script(cli, *arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=cli.folder, env=cli.env, check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("page", ["README.md", "docs/usage.md"])
def test_the_script_of_a_page_runs(page, cli):
    (script,) = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert run_script(cli, "-c", shortened(script))


def test_the_producer_script_plans_the_valley(cli):
    assert "4 of 4 seeds reached" in run_script(cli, ROOT / "examples" / "producer.py")


def test_the_demo_names_cities_beats_greedy_and_writes_its_report(cli):
    demo = (ROOT / "examples" / "demo.py").read_text()
    output = run_script(cli, "-c", demo.replace("SEEDS, SECONDS, STEPS = 8, 2,", "SEEDS, SECONDS, STEPS = 2, 1,"))
    assert "Koeln" in output
    assert float(re.search(r"It saves (\S+)%", output)[1]) > 0
    assert "germany50" in (cli.folder / "demo-report.html").read_text("utf-8")


def test_every_link_between_pages_leads_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        prose = re.sub(r"```.*?```|`[^`\n]*`", "code", page.read_text("utf-8"), flags=re.DOTALL)
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)", prose):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings], anchor
