"""Finds problems by their ids, importing only those that are asked for.

`design.delay-steiner` is the module or package `design.delay_steiner`. A module whose name starts with an underscore
is shared within its family and is no problem.
"""

import importlib
import pkgutil
from functools import cache
from typing import cast

from spanloom_tasks.core.errors import unknown
from spanloom_tasks.core.problem import AnyProblem
from spanloom_tasks.core.sources import PACKAGE


@cache
def problem_ids() -> tuple[str, ...]:
    families = [
        found.name for found in pkgutil.iter_modules([str(PACKAGE)]) if found.name not in ("core", "algorithms")
    ]
    return tuple(
        f"{family}.{module.name.replace('_', '-')}"
        for family in families
        for module in pkgutil.iter_modules([str(PACKAGE / family)])
        if not module.name.startswith("_")
    )


@cache
def load(problem_id: str) -> AnyProblem:
    ids = problem_ids()
    if problem_id not in ids:
        raise unknown("problem", problem_id, [known for known in ids if known.endswith(f".{problem_id}")] or ids)
    return cast(AnyProblem, importlib.import_module(f"spanloom_tasks.{problem_id.replace('-', '_')}").PROBLEM)
