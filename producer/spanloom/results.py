"""What came of one run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

import msgspec

from spanloom_tasks.core.errors import Invalid
from spanloom_tasks.core.export import plain
from spanloom_tasks.core.integers import EXACT_IN_FLOAT, to_decimal
from spanloom_tasks.core.runs import ANSWERS, Outcome, Request
from spanloom_worker.store.records import Provenance

if TYPE_CHECKING:
    import polars

    from spanloom.solved import Solved

_JSON = msgspec.json.Encoder(enc_hook=plain)


@dataclass
class Result:
    """One flat record a run. docs/results.md gives each field's meaning."""

    run: str
    name: str | None
    problem: str
    method: str
    solved_by: str | None
    options: Mapping[str, Any]
    seed: int
    status: str
    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float
    effort: int
    replayable: bool
    message: str | None
    provenance: dict[str, Any] | None = field(repr=False)
    _arrays: dict[str, Any] | None = field(repr=False, compare=False)

    @property
    def answered(self) -> bool:
        """Whether the run has an answer, which `infeasible` is."""
        return self.status in ANSWERS

    @cached_property
    def solution(self) -> dict[str, Any] | None:
        """The solution in Python lists and numbers, its tables by column; None if there is none or it was not kept."""
        return None if self._arrays is None else {name: plain(value) for name, value in self._arrays.items()}

    def frame(self, table: str | None = None) -> "polars.DataFrame":
        """A table or list of the solution, by default its main one, with node names beside their ids."""
        from spanloom.exports.frames import result_frame

        return result_frame(self, table)

    def graph(self) -> Any:
        """The solution as a NetworkX graph on all the instance's nodes, with their columns as attributes.

        Its edges are the plan or links, or the instance's own where the solution has neither.
        """
        from spanloom.exports.graphs import graph_of

        return graph_of(self._solved())

    def to_json(self) -> str:
        """The line that `--json` prints."""
        record = vars(self) | {"objective": json_number(self.objective), "bound": json_number(self.bound)}
        record["solution"] = record.pop("_arrays")
        record.pop("_instance", None)
        return _JSON.encode(record).decode()

    def __getstate__(self) -> dict[str, Any]:
        """A copy goes without the way to its instance, which may lead through a connection."""
        return {name: value for name, value in vars(self).items() if name != "_instance"}

    def _of(self, instance: Callable[[], Mapping[str, Any]]) -> "Result":
        vars(self)["_instance"] = instance
        return self

    def _solved(self) -> "Solved":
        from spanloom.solved import Solved

        if self._arrays is None:
            raise Invalid(f"this result holds no solution (its status is {self.status})")
        if "_instance" not in vars(self):
            raise Invalid("this copy of a result has lost its instance; use the one from `solve` or from its batch")
        return Solved.of(self.problem, vars(self)["_instance"](), self._arrays)


def result_of(key: str, name: str | None, request: Request, outcome: Outcome, origin: Provenance | None) -> Result:
    provenance = None
    if origin:
        provenance = origin._asdict() | {"started": timestamp(origin.started), "finished": timestamp(origin.finished)}
    return Result(
        *(key, name, request.problem, request.method, outcome.solved_by, request.options, request.seed),
        *(outcome.status.value, outcome.objective, outcome.bound, outcome.gap, outcome.seconds, outcome.effort),
        *(outcome.replayable, outcome.message, provenance, outcome.solution),
    )


def json_number(value: float | None) -> float | str | None:
    """An integer that a float cannot hold becomes decimal text, which no JSON reader rounds."""
    return to_decimal(value) if isinstance(value, int) and abs(value) > EXACT_IN_FLOAT else value


def timestamp(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds")
