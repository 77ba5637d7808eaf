"""The methods. Each works with and without fixed slots, and for both goals."""

import numpy as np

from spanloom_tasks.core import Answer, Context, NoOptions, Record, field
from spanloom_tasks.routing.ring_grooming.exact import by_assignment, by_subsets
from spanloom_tasks.routing.ring_grooming.merging import merge_greedily
from spanloom_tasks.routing.ring_grooming.model import Instance, Solution
from spanloom_tasks.routing.ring_grooming.packing import colour_arcs, in_order
from spanloom_tasks.routing.ring_grooming.regrouping import regroup_pairs
from spanloom_tasks.routing.ring_grooming.ring import Plan, Ring
from spanloom_tasks.routing.ring_grooming.set_cover import cover_greedily

SUBSET_SESSIONS, REGROUPED_SESSIONS = 16, 300
MERGED_SESSIONS, MERGED_CELLS = 5_000, 1_000_000
"""`auto` merges up to this many sessions, and sessions times nodes."""


class SetCoverOptions(Record):
    max_set_size: int = field("The most sessions on one wavelength.", default=3, minimum=1)


class _Best:
    """The best plan so far, and the best bound."""

    def __init__(self, instance: Instance) -> None:
        self.ring = Ring.of(instance)
        self.value, self.bound = np.inf, float(self.ring.bound())

    def offer(self, plan: Plan, method: str | None) -> "_Best":
        if (value := plan.value(self.ring)) < self.value:
            self.plan, self.value, self.method = plan, value, method
        return self

    @property
    def proven(self) -> bool:
        return self.value <= self.bound

    def answer(self, message: str | None = None, *, replayable: bool = True) -> Answer[Solution]:
        used = np.bincount(self.plan.wavelength) > 0
        wavelength = (used.cumsum() - 1)[self.plan.wavelength]
        solution = Solution(
            wavelength=wavelength,
            slot=self.plan.slot if self.ring.fixed_slots else None,
            multiplexer_count=self.ring.multiplexers(wavelength),
            wavelength_count=int(used.sum()),
        )
        return Answer(solution, self.bound, solved_by=self.method, replayable=replayable, message=message)


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _without_highs(instance, context).answer()


def _without_highs(instance: Instance, context: Context) -> _Best:
    best = _Best(instance)
    ring, count = best.ring, best.ring.session_count
    best.offer(colour_arcs(ring), "arc-coloring")
    if ring.by_multiplexers and not best.proven and context.next_round():
        best.offer(in_order(ring, np.argsort(ring.start << 32 | ring.length, kind="stable")), None)
    if not best.proven and count <= MERGED_SESSIONS and count * ring.node_count <= MERGED_CELLS:
        best.offer(merge_greedily(ring, context)[0], "greedy-merge")
    if not best.proven and count <= SUBSET_SESSIONS and (found := by_subsets(ring, context)):
        best.offer(found[0], "exact")
        best.bound, best.method = found[1], "exact"
    if not best.proven and ring.by_multiplexers and count <= REGROUPED_SESSIONS:
        best.offer(regroup_pairs(ring, best.plan, context), None)
    return best


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    best = _without_highs(instance, context)
    if best.proven or not context.next_round():
        return best.answer()
    plan, solved = by_assignment(best.ring, int(best.value), context)
    best.bound = max(best.bound, min(best.value, solved.bound))
    if plan:
        best.offer(plan, "exact")
    return best.answer(replayable=solved.finished)


def set_cover(instance: Instance, options: SetCoverOptions, context: Context) -> Answer[Solution]:
    best = _Best(instance)
    plan, complete = cover_greedily(best.ring, options.max_set_size, context)
    return best.offer(plan, None).answer(None if complete else "stopped before all sets were listed")


def random_clusters(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    best = _Best(instance)
    return best.offer(in_order(best.ring, context.rng.permutation(best.ring.session_count)), None).answer()


def greedy_merge(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    best = _Best(instance)
    plan, complete = merge_greedily(best.ring, context)
    return best.offer(plan, None).answer(None if complete else "stopped before all merges were tried")


def arc_coloring(instance: Instance, _: NoOptions, __: Context) -> Answer[Solution]:
    best = _Best(instance)
    return best.offer(colour_arcs(best.ring), None).answer()
