"""The methods. Each leaves the checker as much time as its own tests of the closure took."""

import contextlib
import math

from spanloom_tasks.core import Answer, Context, Deadline, Invalid, NoOptions, OutOfTime
from spanloom_tasks.graphs.affine_closure.library import COUNT_QUOTA, Map, is_finite, within_time
from spanloom_tasks.graphs.affine_closure.listing import listed_closure
from spanloom_tasks.graphs.affine_closure.model import Instance, Solution, at_values
from spanloom_tasks.graphs.affine_closure.powers import Powers

UNTIMED_STAGE = 60.0
"""The seconds that `auto` gives each method when the run has no time limit."""


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    supersets, replayable = list[Map](), True
    for name, stage, share in ("commuting-powers", _powers, 0.4), ("isl", _isl, 0.4), ("enumerate", _enumerate, 0.9):
        left = context.deadline.remaining
        try:
            answer = stage(instance, Deadline(UNTIMED_STAGE if left == math.inf else share * left, context.deadline))
        except Invalid:
            continue
        except OutOfTime:
            replayable = False
            continue
        answer.solved_by, answer.replayable = name, (replayable := replayable and answer.replayable)
        if answer.solution.exact:
            return answer if name == "enumerate" else _counted(instance, answer, context)
        supersets.append(instance.read(answer.solution.closure))
    closure = supersets[0] if supersets else _ends(instance)
    if len(supersets) > 1:
        try:
            _is_closed(instance, both := closure.intersect(supersets[1]), _part(context.deadline, 0.3))
            closure = both
        except OutOfTime:
            replayable = False
    solution = Solution(closure=str(closure), exact=False, symbolic=True)
    return _counted(instance, Answer(solution, replayable=replayable), context)


def commuting_powers(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _counted(instance, _powers(instance, _part(context.deadline, 0.8)), context)


def isl(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _counted(instance, _isl(instance, _part(context.deadline, 0.8)), context)


def enumerate_pairs(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _enumerate(instance, context.deadline)


def _powers(instance: Instance, deadline: Deadline) -> Answer[Solution]:
    powers, isl_context = Powers(instance), instance.isl_context
    closure = within_time(isl_context, deadline, powers.closure)
    _is_closed(instance, closure, _part(deadline, 0.5))
    solution = Solution(closure=str(closure), exact=False, symbolic=True)
    with contextlib.suppress(OutOfTime):
        solution.powers_exact = within_time(isl_context, _part(deadline, 0.6), powers.are_exact)
    with contextlib.suppress(OutOfTime):
        solution.exact = bool(
            solution.powers_exact or within_time(isl_context, _part(deadline, 0.8), lambda: powers.unrolls(closure))
        )
        if solution.powers_exact is not None:
            return Answer(solution)
    return Answer(solution, replayable=False, message="a test of exactness did not end within the time limit")


def _isl(instance: Instance, deadline: Deadline) -> Answer[Solution]:
    closure, exact = within_time(instance.isl_context, deadline, instance.relation.transitive_closure) or (None, False)
    if not _is_closed(instance, closure, _part(deadline, 0.5)):
        closure, exact = _ends(instance), False
    return Answer(Solution(closure=str(closure), exact=bool(exact), symbolic=True))


def _enumerate(instance: Instance, deadline: Deadline) -> Answer[Solution]:
    if instance.values is None:
        raise Invalid("enumerate needs parameters, with a value for each symbol; or use isl")
    closure = listed_closure(at_values(instance.relation, instance.values), _part(deadline, 0.45))
    return Answer(Solution(closure=closure, exact=True, symbolic=False))


def _ends(instance: Instance) -> Map:
    """The coarsest answer: from anywhere that a step starts to anywhere that one ends."""
    relation = instance.relation
    return relation.from_domain_and_range(relation.domain(), relation.range())


def _is_closed(instance: Instance, closure: Map, deadline: Deadline) -> bool:
    """Whether one more step stays within it, which isl does not promise of its supersets.

    The checker will ask the same with no time limit, so no closure is returned unless this has ended in time.
    """
    relation = instance.relation
    return bool(
        within_time(
            instance.isl_context,
            deadline,
            lambda: relation.is_subset(closure) and closure.apply_range(relation).is_subset(closure),
        )
    )


def _counted(instance: Instance, answer: Answer[Solution], context: Context) -> Answer[Solution]:
    """See that the pairs can be counted in the time that is left, and say why if they have no count."""
    if instance.values is None:
        return answer
    closure = at_values(instance.read(answer.solution.closure), instance.values)

    def count() -> float:
        return closure.wrap().count_val().to_python() if is_finite(closure) else math.inf

    try:
        pairs = within_time(instance.isl_context, _part(context.deadline, 0.7), count, COUNT_QUOTA)
    except OutOfTime:
        raise OutOfTime(
            "the closure's pairs could not be counted in time; leave out parameters to get it uncounted"
        ) from None
    if pairs is None or pairs == math.inf:
        answer.message = "the closure has " + ("too many pairs to count" if pairs is None else "infinitely many pairs")
    return answer


def _part(deadline: Deadline, share: float) -> Deadline:
    return Deadline(share * deadline.remaining, deadline)
