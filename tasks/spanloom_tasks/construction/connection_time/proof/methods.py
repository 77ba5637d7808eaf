"""The exact methods as a run sees them, and the bound for runs that search."""

from collections.abc import Callable
from functools import partial

import numpy as np

from spanloom_tasks.construction.connection_time.floor import floor
from spanloom_tasks.construction.connection_time.greedy import greedy_plan
from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.construction.connection_time.proof import routes
from spanloom_tasks.construction.connection_time.proof.clusters import cluster_bound
from spanloom_tasks.construction.connection_time.proof.routes import Route
from spanloom_tasks.core import Context, Deadline, Ints, Invalid

Planned = tuple[Ints, float, str]
"""A plan, a bound, and the method that found them."""

AT_ONCE = 1.0
"""`auto` takes an exact method that should end within these seconds."""

IN_NO_TIME = 0.02
"""A method that should end within these seconds is never cut short."""

BOUND_SHARE = 0.25


def tree_dp(network: Network, context: Context) -> Planned:
    fault = "tree-dp needs a tree, but this network has a cycle once built edges are contracted; use auto"
    return _solve(network, context, "tree-dp", routes.by_subtrees, fault)


def few_pairs(network: Network, context: Context) -> Planned:
    return _solve(network, context, "few-pairs", routes.by_pair_orders, "")


def exact(network: Network, context: Context) -> Planned:
    return _solve(network, context, "exact", routes.quickest, "")


def solve_if_small(network: Network, context: Context) -> Planned | None:
    """The answer of an exact method, if one should end at once."""
    if not network.node_count:
        return np.empty(0, np.int64), 0.0, "exact"
    route = routes.quickest(network, AT_ONCE)
    return _follow(route, network, context) if route else None


def share_bound(network: Network, context: Context) -> None:
    """Give the bound its share of the run's time."""
    context.share_bound(partial(lower_bound, network), BOUND_SHARE)


def lower_bound(network: Network, deadline: Deadline) -> tuple[float, bool]:
    """The best bound to be had by the deadline, and whether more time would be of no use."""
    return cluster_bound(network, deadline), False


def _solve(
    network: Network, context: Context, name: str, choose: Callable[[Network], Route | None], fault: str
) -> Planned:
    if not network.node_count:
        return np.empty(0, np.int64), 0.0, name
    route = choose(network)
    if route is None:
        raise Invalid(fault)
    context.require_memory(route.memory, "use auto")
    return _follow(route, network, context)


def _follow(route: Route, network: Network, context: Context) -> Planned:
    plan, bound = route.run(context.next_round if route.seconds > IN_NO_TIME else lambda: True)
    if plan is None:
        plan = greedy_plan(network, context)
    return plan, max(bound, floor(network)), route.name
