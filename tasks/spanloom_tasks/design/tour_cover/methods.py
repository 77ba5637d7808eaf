"""Each method works from both ends of the first arc, and keeps the better tour and the lower bound."""

import numpy as np

from spanloom_tasks.core import Answer, Context, NoOptions
from spanloom_tasks.design.tour_cover.district import District, districts
from spanloom_tasks.design.tour_cover.held_karp import best_tour
from spanloom_tasks.design.tour_cover.local_search import shortened
from spanloom_tasks.design.tour_cover.model import Instance, Solution
from spanloom_tasks.design.tour_cover.nearest_first import nearest_first
from spanloom_tasks.design.tour_cover.program import Circulation

SUBSET_STOPS = 18
"""Up to this many nodes beside the root, tours are found by subsets."""

BRANCHING_ARCS, LINEAR_ARCS = 300, 5_000
"""`auto` solves the integer and the linear program up to this many arcs."""

SEARCHED_NODES = 2_000
"""The local search holds all distances, and runs up to this many nodes."""


class _Rooted:
    """The best walk through one root, at first a greedy one, and a bound on all such walks."""

    def __init__(self, district: District, context: Context) -> None:
        self.district, self.bound = district, max(district.round_trip_bound(), district.departure_bound())
        self.walk, self.length = nearest_first(district, context)
        self.method: str | None = None
        self.program: Circulation | None = None
        self.rounded = False

    def take(self, tour: list[int], method: str | None) -> None:
        self.length, self.walk, self.method = self.district.length(tour), self.district.walk(tour), method

    def offer(self, tour: list[int], method: str) -> None:
        if self.district.length(tour) <= self.length:
            self.take(tour, method)

    def shorten(self, tour: list[int], context: Context) -> None:
        if len(self.district) <= SEARCHED_NODES:
            shorter = shortened(self.district, tour, context)
            if shorter and self.district.length(shorter) < self.length:
                self.take(shorter, None)

    def round_program(self, context: Context, *, improve: bool) -> None:
        if not self.district.needs.size:
            self.rounded = True
            return
        self.program = Circulation(self.district, self.length, context)
        if (tour := self.program.rounded_tour(context)) is not None:
            (self.offer if improve else self.take)(tour, "lp-rounding")
            self.rounded = True
            if improve and not context.meets(self.length, self.floor):
                self.shorten(tour, context)

    def solve_by_subsets(self, context: Context) -> None:
        if (tour := best_tour(self.district, context)) is not None:
            self.take(tour, "exact")
            self.bound = self.length

    @property
    def floor(self) -> float:
        return max(self.bound, self.program.bound if self.program else 0)


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    roots, count = _roots(instance, context), len(instance.arcs)
    return _prove(roots, context, relax=count <= LINEAR_ARCS, branch=count <= BRANCHING_ARCS)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _prove(_roots(instance, context), context, relax=True, branch=True)


def lp_rounding(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    roots = _roots(instance, context)
    for root in roots:
        root.round_program(context, improve=False)
    answer = _answer(roots)
    if not all(root.rounded for root in roots):
        answer.message = "stopped before the linear program was solved, so the ratio is not assured"
    return answer


def _prove(roots: list[_Rooted], context: Context, *, relax: bool, branch: bool) -> Answer[Solution]:
    def settled(root: _Rooted) -> bool:
        return context.meets(min(other.length for other in roots), root.floor)

    for root in roots:
        if settled(root):
            continue
        if len(np.unique(root.district.needs)) <= SUBSET_STOPS:
            root.solve_by_subsets(context)
        elif root is min(roots, key=lambda other: other.length):
            root.shorten(np.searchsorted(root.district.nodes, root.walk).tolist(), context)
    for root in roots:
        if relax and not settled(root):
            root.round_program(context, improve=True)
    for root in roots:
        if branch and root.program and root.rounded and not settled(root):
            for tour in root.program.whole_tours(context):
                root.offer(tour, "exact")
                if settled(root):
                    break
    return _answer(roots)


def _roots(instance: Instance, context: Context) -> list[_Rooted]:
    return [_Rooted(district, context) for district in districts(instance)] if len(instance.arcs) else []


def _answer(roots: list[_Rooted]) -> Answer[Solution]:
    if not roots:
        return Answer(Solution(walk=np.empty(0, np.int64)), 0)
    best = min(roots, key=lambda root: root.length)
    return Answer(Solution(walk=best.walk), min(root.floor for root in roots), solved_by=best.method)
