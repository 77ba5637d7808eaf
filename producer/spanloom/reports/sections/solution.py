"""The best solution of one instance: its drawings, how good it is, and its tables."""

import itertools
import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from spanloom.exports.contents import stored_solutions
from spanloom.exports.tables import FIGURES, Columns, row_count, solution_tables
from spanloom.jobs import Job
from spanloom.local import solve_job
from spanloom.reading import read_instance, read_run
from spanloom.reports.blocks import Card, Figure, Grid, Section
from spanloom.reports.drawings import DRAWINGS
from spanloom.reports.drawings.items import items_with
from spanloom.reports.drawings.subject import BASELINE, Subject
from spanloom.reports.survey import Case, Survey
from spanloom.reports.wording import NOTHING, aligned, percent, precise, shortened, title
from spanloom.solved import Solved, edge_column, links_field
from spanloom_tasks.core import Invalid, Role, Sense, catalogue
from spanloom_tasks.core.kinds import Kind
from spanloom_tasks.core.records import Field
from spanloom_tasks.core.runs import Status

MOST_ROWS = 20_000
BASELINE_SECONDS = 60


def section(survey: Survey, case: Case, *, several: bool) -> Section | None:
    if case.best is None or case.best_setting is None:
        return None
    if case.best.status is Status.INFEASIBLE:
        result = survey.batch.result(case.best.key)
        return Section("No solution exists", f"This is proven: {result and result.message}.", subject=case.name)
    try:
        subject = _stored(survey, case.best.key)
    except Invalid as error:  # the declaration has changed since the batch was computed
        return Section("The solution", f"It cannot be shown by this version of Spanloom: {error}.", subject=case.name)
    if subject is None:
        return None
    subject.baseline = partial(_baseline, survey, case)
    drawn = [drawing for draw in DRAWINGS if (drawing := draw(subject))]
    whole = drawn[0] if drawn else Section("The solution")
    whole.panels += [panel for drawing in drawn[1:] for panel in drawing.panels]
    whole.cards += _quality(case, subject.solved.problem.sense)
    whole.panels += _tables(subject.solved, beside=[panel.span for panel in whole.panels] in ([""], ["tall"]))
    _widen_lone_tables(whole.panels)
    whole.subject, whole.definition = case.name, subject.solved.problem.definition.replace("`", "")
    whole.footnote = (
        f"Found by {survey.labels[case.best_setting]} with seed {case.best.seed} (run {case.best.key}), and checked "
        "by code that did not produce it."
    )
    whole.footnote += " No solution can beat the bound, so the gap is the most that could be gained." * bool(case.gap)
    whole.footnote += " The flag --instance of spanloom report shows another instance." * several
    return whole


def _widen_lone_tables(panels: list[Figure | Grid]) -> None:
    for wide, run in itertools.groupby(panels, lambda panel: panel.span == "wide"):
        halves = list(run)
        if not wide and len(halves) % 2 and isinstance(halves[-1], Grid) and not any(half.span for half in halves):
            halves[-1].span = "wide"


def _stored(survey: Survey, run: str) -> Subject | None:
    return next((Subject(solved, result.objective) for result, solved in stored_solutions(survey.batch, [run])), None)


def _baseline(survey: Survey, case: Case) -> Subject | None:
    """The batch's own run of the baseline if it has one, or else one computed now from the stored instance."""
    assert case.best
    own = [row for setting, rows in case.trials.items() if setting.method == BASELINE for row in rows if row.kept]
    if case.best_setting and case.best_setting.method == BASELINE and len(case.trials) == 1:
        return None
    if own:
        return _stored(survey, own[0].key)
    if all(method.name != BASELINE for method in catalogue.load(case.problem).methods):
        return None
    store = survey.batch._service.store
    instance = read_instance(store, read_run(store, survey.batch.id, case.best.key))
    result = solve_job(Job(case.problem, instance, method=BASELINE, time_limit=BASELINE_SECONDS))
    return None if result._arrays is None else Subject(result._solved(), result.objective)


def _quality(case: Case, sense: Sense) -> list[Card]:
    if case.objective is None:
        return []
    cards = [Card(precise(case.objective), "value" if sense is Sense.VALUE else f"objective, to {sense}")]
    if case.gap == 0:
        cards.append(Card("Optimal", "proven: nothing does better"))
    elif case.gap is not None:
        cards.append(Card(percent(case.gap), f"gap to the bound {precise(case.bound)}"))
    return cards


def _tables(solved: Solved, *, beside: bool) -> Iterator[Grid]:
    specs, links = solved.problem.solution.fields, links_field(solved.problem)
    placed = {items.name: items for items in items_with(solved, Role.X) if items.by_position}
    for name, table in solution_tables(solved).items():
        if name == FIGURES:
            scalars = _texts(table, specs).items()
            rows = [[title(key), cells[0], _meaning(specs[key])] for key, cells in scalars]
            yield Grid("Figures", ["Figure", "Value", "Meaning"], rows)
            continue
        spec, count = specs[name], row_count(table)
        texts = _texts(table, spec.columns.fields if spec.columns else {name: spec})
        if spec is links and (column := edge_column(solved.problem)):
            texts["edge_row"] = texts.pop(column)
        if items := placed.get(title(name)):
            texts = {"item": [items.label(row) for row in range(min(count, MOST_ROWS))]} | texts
        if count:
            rows = [list(row) for row in zip(*texts.values(), strict=True)]
            span = "" if (beside or len(texts) <= 3) and spec.role is not Role.PLAN else "wide"
            caption = _meaning(spec)
            yield Grid(title(name), list(map(title, texts)), rows, caption=caption, total=count, span=span)


def _meaning(spec: Field) -> str:
    """Without what it says to someone who hands in a solution of their own."""
    return spec.meaning.replace("`", "").partition(" If given, ")[0]


def _texts(table: Columns, specs: Mapping[str, Field]) -> dict[str, list[str]]:
    """Each column as text, with names in place of ids."""
    texts = {}
    for name, cells in table.items():
        if name.endswith("_name") and name not in specs:
            continue
        spec, shown = specs.get(name), cells[:MOST_ROWS]
        if spec and spec.role is Role.PROGRESS and cells and cells[-1] > 0:
            texts["demand_connected"] = [f"{math.floor(1000 * cell / cells[-1] + 1e-6) / 10:.1f}%" for cell in shown]
            continue
        names = table.get(f"{name}_name") or [None] * len(shown)
        plain = aligned(shown) if spec and spec.kind is Kind.NUMBER else map(_text, shown)
        texts[name] = [label or text for text, label in zip(plain, names, strict=False)]
    return texts


def _text(cell: Any) -> str:
    if cell is None:
        return NOTHING
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return shortened(str(cell), 2000)
