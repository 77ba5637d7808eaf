"""The paper's two heuristics, the bound, and the methods that build on them."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spanloom_tasks.core import Answer, Context, NoOptions, OutOfTime, Sense
from spanloom_tasks.wireless._radios import Powers
from spanloom_tasks.wireless.k_inconnected.exact import best_reach, useful_arcs
from spanloom_tasks.wireless.k_inconnected.model import Instance, Paths, Solution
from spanloom_tasks.wireless.k_inconnected.network import Network, Route
from spanloom_tasks.wireless.k_inconnected.router import Router

AUTO_EXACT_FLOWS = 10_000
"""`auto` tries the integer model if it has at most this many flow variables."""
BYTES_PER_FLOW = 10_000


@dataclass
class Plan:
    """The best routes so far, one for each source, and what is known of them."""

    network: Network
    routes: list[Route]
    solved_by: str
    bound: float = 0.0
    proven: bool = False
    replayable: bool = True

    @property
    def power(self) -> float:
        return self.network.total_power(self.routes)

    def offer(self, routes: list[Route], solved_by: str) -> bool:
        better = self.network.total_power(routes) < self.power * (1 - 1e-12)
        if better:
            self.routes, self.solved_by = routes, solved_by
        return better

    def answer(self) -> Answer[Solution]:
        powers = Powers(node=np.arange(self.network.node_count), power=self.network.powers(self.routes))
        solution = Solution(powers=powers, paths=_paths(self.network, self.routes))
        return Answer(solution, self.bound, self.proven, self.solved_by, self.replayable)


def min_weight_paths(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    plan, _router = _by_weight(instance, context)
    _add_bound(plan, context)
    return plan.answer()


def min_energy_paths(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    plan, router = _by_weight(instance, context)
    plan = Plan(plan.network, _by_energy(plan, router), "min-energy-paths")
    _add_bound(plan, context)
    return plan.answer()


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    plan, router = _by_weight(instance, context)
    _improve(plan, router, context)
    if _flow_count(plan) <= AUTO_EXACT_FLOWS:
        _prove(plan, context)
    return plan.answer()


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    plan, router = _by_weight(instance, context)
    if len(plan.routes) > 1:
        context.require_memory(BYTES_PER_FLOW * _flow_count(plan), "use auto")
    _improve(plan, router, context)
    _prove(plan, context)
    plan.solved_by = "exact"
    return plan.answer()


def _by_weight(instance: Instance, context: Context) -> tuple[Plan, Router]:
    network = Network(instance, context)
    router = Router(network, network.cost, context)
    routes = [router.least_weight(source) for source in network.sources.tolist()]
    return Plan(network, routes, "min-weight-paths"), router


def _by_energy(plan: Plan, router: Router) -> list[Route]:
    return list(map(router.least_energy, plan.network.sources.tolist(), plan.routes))


def _add_bound(plan: Plan, context: Context) -> None:
    """The powers that the sources need in any case, and the most that one source needs on top of them."""
    network = plan.network
    floors = network.floors()
    plan.bound = base = float(floors.sum())
    if context.deadline.passed:
        return
    router = Router(network, network.surcharges(floors), context)
    extras = np.array(list(map(router.energy, network.sources.tolist(), plan.routes)))
    with contextlib.suppress(OutOfTime):
        for index in np.argsort(-extras).tolist():
            if base + extras[index] <= plan.bound:
                break
            source = int(network.sources[index])
            plan.bound = max(plan.bound, base + router.energy(source, router.least_energy(source, plan.routes[index])))


def _improve(plan: Plan, router: Router, context: Context) -> None:
    """The better heuristic, rerouted. A step that the time limit cuts short is not counted as a round."""
    _add_bound(plan, context)
    with contextlib.suppress(OutOfTime):
        if not context.meets(plan.power, plan.bound):
            routes = _by_energy(plan, router)
            if context.next_round():
                plan.offer(routes, "min-energy-paths")
                for power in _reroute(plan, context):
                    context.report(power)


def _reroute(plan: Plan, context: Context) -> Iterator[float]:
    """Give each source in turn its best paths at the powers that the others need, until none gains. Yields totals."""
    network, index, idle = plan.network, 0, 0
    while idle < len(plan.routes) and not context.meets(plan.power, plan.bound):
        before, after = plan.routes[:index], plan.routes[index + 1 :]
        router = Router(network, network.surcharges(network.powers(before + after)), context)
        route = router.least_energy(int(network.sources[index]), plan.routes[index])
        if not context.next_round():
            return
        idle = 1 if plan.offer([*before, route, *after], "auto") else idle + 1
        index = (index + 1) % len(plan.routes)
        yield plan.power


def _flow_count(plan: Plan) -> int:
    return len(useful_arcs(plan.network, plan.power)) * len(plan.routes)


def _prove(plan: Plan, context: Context) -> None:
    network = plan.network
    if context.meets(plan.power, plan.bound) or not context.next_round():
        return
    plan.replayable = False
    with contextlib.suppress(OutOfTime):
        arcs = useful_arcs(network, plan.power)
        share, bound, finished = best_reach(network, arcs, network.powers(plan.routes), context)
        unpaid = network.cost.copy()
        unpaid[arcs] *= 1 - share
        # The paths are read off even when HiGHS has used all the time.
        router = Router(network, unpaid, Context(Sense.MINIMIZE))
        rounded = Plan(network, [router.least_weight(source) for source in network.sources.tolist()], "exact")
        if not finished:
            with contextlib.suppress(OutOfTime):
                for power in _reroute(rounded, context):
                    context.report(min(power, plan.power))
        plan.offer(rounded.routes, "exact")
        plan.bound, plan.proven, plan.replayable = max(plan.bound, bound), finished, finished
        if finished:
            plan.solved_by = "exact"


def _paths(network: Network, routes: list[Route]) -> Paths:
    arcs = np.concatenate([np.empty(0, np.int64), *routes])
    ends = np.flatnonzero(network.head[arcs] == network.root) + 1
    lengths = np.diff(ends, prepend=0) + 1
    number = np.arange(len(ends)).repeat(lengths)
    source, path = np.divmod(number, min(network.path_count, network.node_count))
    step = np.arange(len(number)) - (lengths.cumsum() - lengths)[number]
    node = np.insert(network.tail[arcs], ends, network.root)
    return Paths(source=network.sources[source], path=path, step=step, node=node)
