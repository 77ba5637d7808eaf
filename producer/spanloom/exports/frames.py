"""The tables of a run or a batch as Polars frames."""

from typing import TYPE_CHECKING

from spanloom.batches import Batch
from spanloom.exports.contents import pieces
from spanloom.exports.outputs import problems_of
from spanloom.exports.sheets import frame_of
from spanloom.exports.tables import RUNS, SUMMARY, solution_tables, table_names
from spanloom.results import Result
from spanloom_tasks.core.errors import unknown

if TYPE_CHECKING:
    import polars


def result_frame(result: Result, table: str | None) -> "polars.DataFrame":
    tables = solution_tables(result._solved())
    table = next(iter(tables), "") if table is None else table
    if table not in tables:
        raise unknown("table", table, tables)
    return frame_of([tables[table]])


def batch_frame(batch: Batch, table: str) -> "polars.DataFrame":
    if table not in (RUNS, SUMMARY):
        known = [name for problem in problems_of(batch) for name in table_names(problem)]
        if table not in known:
            raise unknown("table", table, dict.fromkeys([RUNS, SUMMARY, *known]))
    return frame_of(piece for _, piece in pieces(batch, table))
