"""What to run."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from spanloom.settings import memory_size
from spanloom_tasks.core import Invalid, catalogue, shown
from spanloom_tasks.core.export import plain
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.core.runs import Request, repetition_seed
from spanloom_worker.codec import Blob


@dataclass(slots=True)
class Job:
    """One instance and how to solve it: one run, or `repeat` runs with seeds that follow from `seed`.

    Attributes:
        instance: Anything that `spanloom.read` takes.
        time_limit: Seconds a run; 10 unless `effort` is given.
        effort: Rounds of search. With the seed, it fixes the solution exactly.
        memory_limit: Such as `"2GB"`; a bare number means megabytes.
    """

    problem: str
    instance: Any
    _: KW_ONLY
    name: str | None = None
    method: str = "auto"
    options: Mapping[str, Any] | None = None
    seed: int = 0
    repeat: int | None = None
    time_limit: float | None = None
    effort: int | None = None
    memory_limit: float | str | None = None


class Layers(tuple[Blob, ...]):
    """As a job's instance: one that is encoded already, followed by changes that replace its fields or columns."""


@dataclass(slots=True)
class Unusable:
    """As a job's instance: why the job could not be read. Its run ends `invalid`."""

    fault: str


def request_of(job: Job) -> Request:
    """The job's request, with its own seed. Raises `Invalid` for a value of the wrong type or range."""
    memory = None if job.memory_limit is None else memory_size(job.memory_limit)
    numbers: list[Any] = [job.seed, job.time_limit, job.effort]
    seed, time_limit, effort = [number.item() if isinstance(number, np.generic) else number for number in numbers]
    options = {} if job.options is None else plain(job.options)
    request = Request(job.problem, job.method, options, seed, time_limit, effort, memory)
    request.validate()
    if job.repeat is not None and (type(plain(job.repeat)) is not int or job.repeat < 1):
        raise Invalid(f"repeat must be a whole number from 1, not {shown(job.repeat)}")
    return request


def vetted(job: Job) -> Request:
    """As `request_of`, raising also for an unknown problem, method or option."""
    request = request_of(job)
    parse(catalogue.load(job.problem).method(job.method).options, request.options, what="option")
    return request


def seeds_of(job: Job) -> range:
    """The seed of each of a valid job's runs. A method that never uses chance runs once."""
    if job.repeat is None or not catalogue.load(job.problem).method(job.method).randomized:
        return range(job.seed, job.seed + 1)
    first = repetition_seed(int(job.seed), 0)
    return range(first, first + job.repeat)
