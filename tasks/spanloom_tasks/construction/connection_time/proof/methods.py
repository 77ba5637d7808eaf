"""The exact methods as a run sees them, and the bound for runs that search."""

import math
from functools import partial

import numpy as np

from spanloom_tasks.construction.connection_time.floor import floor
from spanloom_tasks.construction.connection_time.greedy import greedy_plan
from spanloom_tasks.construction.connection_time.network import Network, cost
from spanloom_tasks.construction.connection_time.pairwise.annealing import Search
from spanloom_tasks.construction.connection_time.proof import routes
from spanloom_tasks.construction.connection_time.proof.clusters import cluster_bound
from spanloom_tasks.construction.connection_time.proof.curve import Curve
from spanloom_tasks.construction.connection_time.proof.findings import Findings
from spanloom_tasks.construction.connection_time.proof.moats import add_moat_lines
from spanloom_tasks.construction.connection_time.proof.routes import Route
from spanloom_tasks.construction.connection_time.proof.sweeps import add_flow_lines, within_reach
from spanloom_tasks.core import Context, Deadline, Ints, Invalid

Planned = tuple[Ints, float, str]
"""A plan, a bound, and the method that found the plan."""

IN_NO_TIME, AT_ONCE, LONG, LONGEST = 0.05, 2.0, 5.0, 120.0
"""Forecasts in seconds: for an exact method that is never cut short; that `auto` follows; that is given a search to
fall back on; and that may serve `auto` as its bound."""

BOUND_SHARE, PROOF_SHARE, FALLBACK_SHARE = 0.2, 0.9, 0.05
"""Of the time limit: for the bound beside a search; for an exact method in its place; for one to fall back on."""

WARM_UP = 50
"""The rounds of a search to fall back on, before the exact method starts."""

FEW_CELLS = 20_000
"""With no more prices than this the flows soon beat the moats, which then need not even be compiled."""

SECONDS_PER_PAIR, GRACE = 1e-7, 0.15
"""The least that a bound takes, and the seconds by which it may run over to have anything to show."""

NO_PLAN = np.empty(0, np.int64)


def tree_dp(network: Network, context: Context) -> Planned:
    if not network.node_count:
        return NO_PLAN, 0.0, "tree-dp"
    if route := routes.by_subtrees(network):
        return _solve(route, network, context)
    raise Invalid("tree-dp needs a tree, but this network has a cycle once built edges are contracted; use auto")


def few_pairs(network: Network, context: Context) -> Planned:
    if not network.node_count:
        return NO_PLAN, 0.0, "few-pairs"
    return _solve(routes.by_pair_orders(network), network, context)


def exact(network: Network, context: Context) -> Planned:
    if not network.node_count:
        return NO_PLAN, 0.0, "exact"
    return _solve(routes.quickest(network, math.inf), network, context)


def solve_if_small(network: Network, context: Context) -> Planned | None:
    """The answer of an exact method, if one should end at once."""
    if not network.node_count:
        return NO_PLAN, 0.0, "exact"
    route = routes.quickest(network, AT_ONCE)
    return _follow(route, network, context, searching=True) if route.seconds <= AT_ONCE else None


def share_bound(network: Network, context: Context) -> None:
    """Give the bound its share of the run's time; or most of it, where that should be enough to find the optimum."""
    context.share_bound(partial(lower_bound, network), BOUND_SHARE)
    if context.deadline.remaining < math.inf:
        seconds = min(LONGEST, context.deadline.remaining * PROOF_SHARE / 1.5)
        route = routes.quickest(network, seconds) if seconds > AT_ONCE else None
        if route and route.seconds <= seconds and _fits(route, context):
            context.share_bound(partial(_optimum, route), PROOF_SHARE)


def lower_bound(network: Network, deadline: Deadline) -> tuple[float, bool]:
    """The best bound to be had by the deadline. It is never called final, since an exact method might yet beat it."""
    if SECONDS_PER_PAIR * len(network.pair_u) > deadline.remaining + GRACE:
        return 0.0, False
    quick = cluster_bound(network, Deadline(deadline.remaining / 10, deadline))
    if deadline.passed:
        return quick, False
    curve = Curve(network, quick)
    if curve.cells > FEW_CELLS or not within_reach(curve, deadline):
        add_moat_lines(curve, deadline)
    if within_reach(curve, deadline):
        add_flow_lines(curve, deadline)
    return max(quick, curve.bound()), False


def _optimum(route: Route, deadline: Deadline) -> tuple[float, bool]:
    return route.run(lambda: not deadline.passed).bound, not deadline.passed


def _fits(route: Route, context: Context) -> bool:
    try:
        context.require_memory(2 * route.memory, "use search")
    except (Invalid, MemoryError):
        return False
    return True


def _solve(route: Route, network: Network, context: Context) -> Planned:
    context.require_memory(route.memory, "use auto")
    return _follow(route, network, context, searching=route.seconds > LONG)


def _follow(route: Route, network: Network, context: Context, searching: bool) -> Planned:
    """Run an exact method. If it may be cut short, have a plan and a bound ready first."""
    if route.seconds <= IN_NO_TIME:
        plan, bound = route.run(lambda: True)
        return NO_PLAN if plan is None else plan, bound, route.name
    spare, least = greedy_plan(network, context), floor(network)
    search = Search(network, spare, context) if searching else None

    def proceed() -> bool:
        if search and route.seconds > LONG:
            search.run(least, 1)
        return context.next_round()

    if search:
        search.run(least, WARM_UP)
    if route.seconds > LONG:
        context.share_bound(partial(lower_bound, network), FALLBACK_SHARE)
    else:
        context.share_bound(lambda deadline: (cluster_bound(network, deadline), False), FALLBACK_SHARE / 10)
    plan, bound = route.run(proceed) if proceed() else Findings()
    if plan is not None and context.meets(cost(network, plan), bound):
        return plan, bound, route.name
    plans = [(search.best(), "search") if search else (spare, "greedy")]
    plans += [] if plan is None else [(plan, route.name)]
    plan, name = min(plans, key=lambda entry: cost(network, entry[0]))
    return plan, max(bound, least), name
