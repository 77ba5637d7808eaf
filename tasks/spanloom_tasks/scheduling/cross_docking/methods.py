"""The paper's three heuristics, its special cases, and the searches."""

import numpy as np

from spanloom_tasks.core import Answer, Context, Invalid, NoOptions
from spanloom_tasks.scheduling._rounds import in_rounds
from spanloom_tasks.scheduling.cross_docking import branching, special
from spanloom_tasks.scheduling.cross_docking.listing import ListSearch, unload
from spanloom_tasks.scheduling.cross_docking.model import Instance, Solution
from spanloom_tasks.scheduling.cross_docking.subsets import best_loading_order
from spanloom_tasks.scheduling.cross_docking.terminal import Terminal

MOST_TASKS, MOST_OUTBOUND = 18, 20
"""The sizes to which `auto` uses the branch and bound, and the DP over outbound jobs."""
MOST_SEARCHED = 100_000
"""Among more tasks, single changes to the list gain too little."""
PATIENCE = 20
"""The search on the list ends after this many moves in vain for each pair of tasks."""


def johnson_parallel(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if not (terminal := Terminal(instance)).has_equal_speeds:
        other = "johnson-open" if terminal.is_open_shop else "johnson-uniform"
        raise Invalid(f"johnson-parallel needs docks of equal speeds; use {other}")
    return _johnson(terminal, context)


def johnson_uniform(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if instance.operations is not None:
        raise Invalid("johnson-uniform needs inbound with speeds; for operations use johnson-open")
    return _johnson(Terminal(instance), context)


def johnson_open(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if instance.operations is None:
        raise Invalid("johnson-open needs operations; for inbound with speeds use johnson-uniform")
    return _johnson(Terminal(instance), context)


def special_case(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if answer := _special(Terminal(instance), context):
        return answer
    raise Invalid(f"special-case serves only {special.CASES}; use auto or exact")


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    terminal = Terminal(instance)
    return _special(terminal, context) or _searched(terminal, context, insist=False)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    terminal = Terminal(instance)
    return _special(terminal, context) or _searched(terminal, context, insist=True)


def _johnson(terminal: Terminal, context: Context) -> Answer[Solution]:
    return Answer(terminal.solution(unload(terminal, terminal.johnson_list(), context)), terminal.bound())


def _special(terminal: Terminal, context: Context) -> Answer[Solution] | None:
    visits = special.special_case(terminal, context)
    return visits and Answer(terminal.solution(visits), proven=True, solved_by="special-case")


def _searched(terminal: Terminal, context: Context, *, insist: bool) -> Answer[Solution]:
    """Each step runs only while a gap is left. To `insist` is to use an exact method at any size that fits."""
    search, bound = ListSearch(terminal, context), terminal.bound()

    def gap_left() -> bool:
        return not context.meets(search.makespan, bound)

    if gap_left() and context.next_round():
        search.try_outbound_johnson()
    outbound, tasks = len(terminal.loading), int(np.count_nonzero(terminal.task_work))
    by_outbound = len(terminal.speeds) == 1 and outbound <= max(tasks, MOST_OUTBOUND)
    if gap_left() and insist:
        size = 48 * 2.0 ** min(outbound, 100) if by_outbound else branching.memory(terminal)
        context.require_memory(size, "use auto")
    if not by_outbound and (insist or tasks <= MOST_TASKS):
        bound = _branch(terminal, search, bound, context) if gap_left() else bound
    elif gap_left() and (insist or outbound <= MOST_OUTBOUND):
        found = in_rounds(best_loading_order(terminal), context)
        if found is not None:
            search.try_list(terminal.list_for(found[0]))
            bound = max(bound, found[1])
    patience = PATIENCE * tasks**2 if tasks <= MOST_SEARCHED else 0
    while gap_left() and search.idle_moves < patience and context.next_round():
        search.advance()
    return Answer(terminal.solution(search.best), bound)


def _branch(terminal: Terminal, search: ListSearch, bound: float, context: Context) -> float:
    """Improve the search's best unloading, and return the bound proven. The list gets one round in eight."""
    tree = branching.Branching(terminal, search.tasks)
    if (floor := in_rounds(tree.prepare(), context)) is None:
        return bound
    bound = max(bound, floor)
    while not context.meets(search.makespan, bound) and context.next_round():
        if context.rounds % 8 == 0:
            search.advance()
        elif visits := tree.advance(search.makespan - max(0.5 * context.whole, 1e-11 * search.makespan)):
            search.offer(visits)
        elif tree.exhausted:
            return search.makespan
    return bound
