"""The integer model: nested powers, and for each source a flow that they must carry."""

import numpy as np

from spanloom_tasks.algorithms.amounts import solver_unit
from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.core import Context, Floats, Ints
from spanloom_tasks.wireless._levels import Levels
from spanloom_tasks.wireless.k_inconnected.network import Network

SHARE_FOR_SEARCH = 2 / 3
"""The integer search starts only if the relaxation has left it this share of the time."""


def useful_arcs(network: Network, ceiling: float) -> Ints:
    """The arcs that a solution of at most this total power can use."""
    floors = network.floors()
    affordable = floors.sum() + network.surcharges(floors) <= ceiling * (1 + 1e-9)
    return np.flatnonzero(affordable & (network.tail != network.root))


def best_reach(network: Network, arcs: Ints, start: Floats, context: Context) -> tuple[Floats, float, bool]:
    """How far each arc is within its tail's reach, a bound, and whether HiGHS finished.

    The shares are whole if HiGHS beat the powers `start`, and otherwise those of the relaxation.
    """
    tail, cost = network.tail[arcs], network.cost[arcs]
    model = Model(mip_heuristic_run_feasibility_jump=False)  # it ignores the time limit, and `start` is better
    levels, unit = Levels(tail, cost), solver_unit(float(start.sum()))
    certain = cost <= network.floors()[tail]
    reach = model.variables(len(arcs), levels.increment / unit, lower=certain, upper=1)
    levels.nest(model, reach)
    for source in network.sources.tolist():
        context.check_time()
        _add_flow(model, network, arcs, levels, reach, source)
    # HiGHS overruns a limit that falls within the root of its search, so the relaxation shows whether there is time.
    before = context.deadline.remaining
    relaxed = model.solve(context.deadline)
    if relaxed.values is None:
        return np.zeros(len(arcs)), 0.0, False
    share, bound = relaxed.values[reach].round(6).clip(0, 1), relaxed.bound * unit
    if context.deadline.remaining < before * SHARE_FOR_SEARCH:
        return share, bound, False
    model.make_integer(reach)
    solved = model.solve(context.deadline, (cost <= start[tail]).astype(float))
    if solved.values is not None and solved.objective * unit < start.sum() * (1 - 1e-12):
        share = solved.values[reach].round()
    return share, max(bound, solved.bound * unit), solved.finished


def _add_flow(model: Model, network: Network, arcs: Ints, levels: Levels, reach: Ints, source: int) -> None:
    """A variable holds the flow on an arc and on its tail's later arcs together.

    A relay carries one unit in all, so its reach limits that whole sum, which is far tighter than a limit on each arc.
    """
    tail, head, rows = network.tail[arcs], network.head[arcs], np.arange(len(arcs))
    onward = model.variables(len(arcs))
    model.rows(len(arcs), *levels.drops(rows, onward, 1), lower=0, upper=head != source)
    model.rows(len(arcs), (rows, onward, 1), (rows, reach, np.where(tail == source, -network.path_count, -1)), upper=0)
    own = np.flatnonzero(tail == source)
    steps = np.arange(len(own))
    terms = (steps, onward[own], 1), (steps[:-1], onward[own[1:]], -1), (steps, reach[own], -1)
    model.rows(len(own), *terms, upper=0)
    supply = np.zeros(network.node_count)
    supply[source], supply[network.root] = network.path_count, -network.path_count
    leaving = tail[levels.lowest], onward[levels.lowest], 1
    model.rows(network.node_count, leaving, *levels.drops(head, onward, -1), lower=supply, upper=supply)
