"""The one solve path: validate, run the method, check, and assign the status."""

import logging
import math
from typing import Any

from spanloom_tasks.core import bounds, catalogue, clock
from spanloom_tasks.core.bounds import BoundKeeper, Sense
from spanloom_tasks.core.context import Context, Watcher
from spanloom_tasks.core.errors import Infeasible, Invalid, NotFound, OutOfTime, Refused
from spanloom_tasks.core.export import check_structure, export
from spanloom_tasks.core.integers import plain_number
from spanloom_tasks.core.parsing import parse
from spanloom_tasks.core.problem import Answer, AnyProblem
from spanloom_tasks.core.records import Record
from spanloom_tasks.core.runs import ANSWERS, Outcome, Request, Status

log = logging.getLogger(__name__)

OVERSHOOT = 1e-7
"""How far, relatively, rounding errors may carry a bound past the objective. Any more is a fault."""

_ENDINGS: dict[type[Exception], Status] = {
    Invalid: Status.INVALID,
    Infeasible: Status.INFEASIBLE,
    OutOfTime: Status.TIMEOUT,
    NotFound: Status.FAILED,
}


def solve(
    request: Request,
    data: Any,
    *,
    problem: AnyProblem | None = None,
    watcher: Watcher | None = None,
    keeper: BoundKeeper | None = None,
) -> Outcome:
    """Do one run. Whatever goes wrong in it becomes a status and a message, never an exception."""
    started, context = clock.now(), None
    try:
        request.validate()
        problem = problem or catalogue.load(request.problem)
        method = problem.method(request.method)
        options = parse(method.options, request.options, what="option")
        started = clock.now()
        context = Context(
            problem.sense,
            request.seed,
            time_limit=request.seconds,
            effort=request.effort,
            memory_limit=request.memory_limit,
            watcher=watcher,
            keeper=keeper,
        )
        if watcher:
            watcher.started(context.deadline)
        instance = parse(problem.instance, data)
        context.whole = problem.whole(instance)
        answer = method.run(instance, options, context)
        outcome = _judge(problem, instance, answer, context)
        outcome.solved_by = answer.solved_by or method.name
    except Exception as error:
        outcome = _ended_by(error)
    outcome.effort = context.rounds if context else 0
    outcome.seconds = round(clock.now() - started, 6)
    return outcome


def check(problem: AnyProblem, data: Any, solution: Any) -> float | None:
    """The objective of a user's solution. Raises `Invalid` for a bad instance and `Refused` for a bad solution."""
    instance = parse(problem.instance, data)
    try:
        parsed = parse(problem.solution, solution, instance=instance)
    except Invalid as error:
        raise Refused(str(error)) from None
    return _objective(problem, instance, parsed)


def _objective(problem: AnyProblem, instance: Record, solution: Record) -> float | None:
    objective = problem.check(instance, solution)
    if objective is not None and not abs(objective) < math.inf:
        raise Invalid("the objective overflows; use larger units")
    return None if objective is None else plain_number(objective)


def _judge(problem: AnyProblem, instance: Record, answer: Answer[Any], context: Context) -> Outcome:
    try:
        check_structure(answer.solution, instance)
    except Invalid as error:
        raise Refused(str(error)) from None
    objective = _objective(problem, instance, answer.solution)
    outcome = Outcome(Status.SOLVED, objective, replayable=answer.replayable, message=answer.message)
    outcome.solution = export(answer.solution, instance)
    if objective is None or problem.sense is Sense.VALUE:
        return outcome
    outcome.status = Status.FEASIBLE
    bound = bounds.tighter(
        problem.sense, answer.bound, context.shared and context.shared.value, objective if answer.proven else None
    )
    if bound is None:
        return outcome
    met = context.meets(objective, bound)
    bound = plain_number(bounds.rounded(problem.sense, bound) if context.whole else bound)
    if met:
        if bounds.gap(objective, bound) > OVERSHOOT and abs(objective - bound) > 1e-9:
            raise Refused(f"its objective {objective} is better than the bound {bound}")
        outcome.status, bound = Status.OPTIMAL, objective
    outcome.bound, outcome.gap = bound, bounds.gap(objective, bound)
    return outcome


def _ended_by(error: Exception) -> Outcome:
    if status := _ENDINGS.get(type(error)):
        return Outcome(status, message=str(error), replayable=status in ANSWERS or status is Status.INVALID)
    if isinstance(error, MemoryError):
        return Outcome(Status.MEMORY, message="out of memory" + (f": {error}" if str(error) else ""))
    if isinstance(error, Refused):
        return Outcome(Status.FAILED, message=f"the checker refused the method's answer: {error}")
    log.debug("a method crashed", exc_info=error)
    return Outcome(Status.FAILED, message=f"the method crashed: {type(error).__name__}: {error}")
