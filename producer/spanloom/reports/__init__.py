"""One offline HTML file for a batch, from the store alone.

`survey` reads the runs, `sections` say what they show, `drawings` picture a solution by its roles, and `page` is the
template. Text is escaped unless it is `Markup`, which only `svg.tag` and the template make.
"""

import base64
import hashlib
from importlib import resources
from pathlib import Path

import jinja2
from markupsafe import Markup

from spanloom.batches import Batch
from spanloom.errors import Unwritable
from spanloom.exports.files import whole_file
from spanloom.reports import sections, wording
from spanloom.reports.survey import Survey
from spanloom_worker import VERSION


def write_report(batch: Batch, path: Path, instance: str | None) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise Unwritable(f"cannot write a report to {path}: the file's name must end in .html")
    with whole_file(path) as draft:
        survey = Survey(batch)
        script = "\n".join(map(_asset, ["tables.js", "maps.js", "gantt.js", "player.js"]))
        environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
        environment.filters["counted"] = wording.counted
        page = environment.from_string(_asset("report.html")).render(
            heading=sections.heading(survey),
            sections=sections.of(survey, instance),
            progress=survey.progress,
            version=VERSION,
            style=Markup(_asset("report.css")),
            script=Markup(script),
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        )
        draft.write_bytes(page.encode(errors="replace"))


def _asset(name: str) -> str:
    return (resources.files(__package__) / "page" / name).read_text("utf-8")
