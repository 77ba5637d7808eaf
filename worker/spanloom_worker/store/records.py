"""A run and a result as they are stored: a line of text for the Lua scripts, then msgpack."""

import sys
from dataclasses import dataclass
from typing import Any, NamedTuple

from spanloom_tasks.core.runs import Outcome, Request, Status
from spanloom_worker import codec

KEY_LENGTH = 24


@dataclass(slots=True)
class Run:
    request: Request
    layers: list[str]
    """The digests of the instance and of the changes laid over it."""
    name: str | None = None
    fault: str | None = None
    """Why the job could not be read. Such a run ends `invalid`."""

    def encode(self, version: str) -> tuple[str, bytes]:
        """The run's key and its stored form. Runs that differ only in their seeds form a group."""
        request = self.request
        seconds = None if request.seconds is None else float(request.seconds)
        body = [request.problem, request.method, request.options, seconds, request.effort, request.memory_limit]
        layers = ",".join(self.layers)
        group = codec.digest(codec.encode([version, layers, body, self.fault]), 12)
        head = f"{group} {request.seed:016x} {layers}\n".encode()
        return codec.digest(head, KEY_LENGTH // 2), head + codec.encode([*body, self.name, self.fault])

    @classmethod
    def decode(cls, stored: bytes) -> "Run":
        head, _, body = stored.partition(b"\n")
        _, seed, layers = head.decode().split(" ")
        problem, method, options, seconds, effort, memory_limit, name, fault = codec.decode(body)[:8]
        request = Request(problem, method, options, int(seed, 16), seconds, effort, memory_limit)
        return cls(request, layers.split(",") if layers else [], name, fault)


class Provenance(NamedTuple):
    version: str
    solver_version: str
    host: str
    attempt: int
    started: float
    finished: float


@dataclass(slots=True)
class StoredResult:
    outcome: Outcome
    """Without its solution, which is a blob."""
    provenance: Provenance
    sign: int = 1
    """-1 where more is better."""
    solution: str = ""
    """The solution's digest, if there was one."""
    kept: bool = False
    """Whether the solution is still stored."""

    def encode(self) -> bytes:
        outcome = self.outcome
        rank, bound = _signed(outcome.objective, self.sign), _signed(outcome.bound, self.sign)
        head = f"{outcome.status} {rank} {bound} {outcome.seconds} {'+' if self.kept else '-'}{self.solution}\n"
        figures = [outcome.objective, outcome.bound, outcome.gap, outcome.solved_by, outcome.seconds, outcome.effort]
        return head.encode() + codec.encode(
            [*figures, outcome.replayable, outcome.message, self.sign, list(self.provenance)]
        )

    @classmethod
    def decode(cls, stored: bytes) -> "StoredResult":
        head, _, body = stored.partition(b"\n")
        status, _, _, _, solution = head.decode().split(" ")
        values = codec.decode(body)
        outcome = Outcome(Status(status), *values[:8])
        return cls(outcome, Provenance(*values[9]), values[8], solution[1:], solution[0] == "+")


def merged(layers: list[Any]) -> Any:
    """An instance with its changes: each replaces fields, or columns of a table that is given by column."""
    instance = layers[0]
    for changes in layers[1:]:
        instance = dict(instance)
        for name, value in changes.items():
            both_tables = isinstance(value, dict) and isinstance(instance.get(name), dict)
            instance[name] = instance[name] | value if both_tables else value
    return instance


def _signed(value: float | None, sign: int) -> str:
    if value is None:
        return "none"
    limit = sys.float_info.max / 2  # a count may pass what a float can hold
    return repr(float(sign * max(-limit, min(limit, value))))
