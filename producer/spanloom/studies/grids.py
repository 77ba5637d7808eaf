"""The settings of a study: each method, with each combination of its options, limits and seeds."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

from spanloom.jobs import Job, vetted
from spanloom.studies.keys import Keys
from spanloom.submitting import check_run_count
from spanloom_tasks.core import Invalid, Record, catalogue
from spanloom_tasks.core.errors import unknown
from spanloom_tasks.core.kinds import Shape

SETTINGS = ("options", "seed", "seeds", "repeat", "time_limit", "effort", "memory_limit")
"""The keys that stand at the top of the file for all methods, or under one method for it alone."""


def settings_of(study: Keys, defaults: Job) -> list[Job]:
    """A valid job, without an instance, for each setting."""
    problem = catalogue.load(defaults.problem)
    shared = {**(defaults.options or {}), **study.one("options", dict, default={})}
    jobs, declared = list[Job](), set[str]()
    for entry in study.several("methods", str, dict, default=defaults.method):
        keys = Keys({"name": entry} if isinstance(entry, str) else entry, ("name", *SETTINGS), "[[methods]]")
        method = problem.method(keys.required("name", str))
        declared |= set(method.options.fields)
        options = {name: values for name, values in shared.items() if name in method.options.fields}
        grid = _grid(method.options, options | keys.one("options", dict, default={}))
        jobs += _combinations(dataclasses.replace(defaults, method=method.name), grid, keys, study, method.randomized)
    for name in shared:
        if name not in declared:
            raise unknown("option", name, sorted(declared))
    return jobs


def _grid(declared: type[Record], options: Mapping[str, Any]) -> dict[str, list[Any]]:
    """The values to try for each option. Where an option is itself a list, they are a list of lists."""
    grid = {}
    for name, value in options.items():
        takes_list = name in declared.fields and declared.fields[name].shape is not Shape.SCALAR
        several = isinstance(value, list) and not (takes_list and not (value and isinstance(value[0], list)))
        grid[name] = value if several else [value]
        if not grid[name]:
            raise Invalid(f"the option {name} is an empty list")
    return grid


def _combinations(base: Job, grid: dict[str, list[Any]], own: Keys, study: Keys, randomized: bool) -> Iterator[Job]:
    def nearest(*names: str) -> Keys:
        return own if any(name in own for name in names) else study

    seeds, repeat = _seeds(nearest("seeds", "seed", "repeat"), study, base)
    axes = [
        nearest("time_limit").several("time_limit", float, default=base.time_limit),
        nearest("effort").several("effort", int, default=base.effort),
        *grid.values(),
        seeds if randomized else seeds[:1],
    ]
    check_run_count(math.prod(map(len, axes)))
    memory_limit = nearest("memory_limit").one("memory_limit", str, float, default=base.memory_limit)
    for time_limit, effort, *values, seed in itertools.product(*axes):
        limits = {"time_limit": time_limit, "effort": effort, "memory_limit": memory_limit}
        options = dict(zip(grid, values, strict=True))
        job = dataclasses.replace(base, options=options, seed=seed, repeat=repeat, **limits)
        try:
            vetted(job)
        except Invalid as error:
            raise Invalid(f"method {job.method}: {error}") from None
        yield job


def _seeds(keys: Keys, study: Keys, base: Job) -> tuple[list[int], int | None]:
    """The seeds of the jobs, and how often each is repeated."""
    if "seeds" not in keys:
        seed = keys.one("seed", int, default=study.one("seed", int, default=base.seed))
        return [seed], keys.one("repeat", int, default=study.one("repeat", int, default=base.repeat))
    if "seed" in keys or "repeat" in keys:
        raise Invalid("give either seeds, or repeat and seed")
    if len(seeds := keys.several("seeds", int)) == 1:
        raise Invalid(f"seeds takes a list of several; write repeat = {seeds[0]} for so many, or seed = {seeds[0]}")
    return list(dict.fromkeys(seeds)), None
