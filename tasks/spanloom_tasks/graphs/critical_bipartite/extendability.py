"""The paper's reduction to the extendability of a graph with a perfect matching."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow

from spanloom_tasks.core import Answer, Context, Invalid, NoOptions
from spanloom_tasks.graphs.critical_bipartite.augmenting import Shop
from spanloom_tasks.graphs.critical_bipartite.model import Instance, Solution

ARC_LIMIT = 2_000_000


def extendability(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    shop = Shop(instance)
    count = len(shop.machines)
    if (arcs := len(instance.edges) + shop.spares * count) > ARC_LIMIT and shop.spares:
        raise Invalid(f"with its dummy jobs the graph has {arcs:,} edges, too many for extendability; use augmenting")
    digraph, tolerance, pivot = _alternating_digraph(shop), shop.spares, 0
    # A cut of fewer arcs than there are pivots spares the matched arc of one, and so parts that pivot from some node.
    while pivot < tolerance:
        for other in range(count):
            for source, sink in {(pivot, other), (other, pivot)}:
                context.check_time()
                tolerance = min(tolerance, int(maximum_flow(digraph, source, count + sink).flow_value))
        pivot += 1
    return Answer(shop.solution(context, tolerance), bound=tolerance)


def _alternating_digraph(shop: Shop) -> Any:
    """Node i is the job, real or dummy, that is matched to machine i. The machines follow."""
    count, edges = len(shop.machines), shop.suited.tocoo()
    idle = np.setdiff1d(np.arange(count), shop.machine_of)
    job = np.append(shop.machine_of[edges.row], idle.repeat(count))
    machine = np.append(edges.col, np.tile(np.arange(count), len(idle)))
    ends = np.where(job == machine, [count + machine, job], [job, count + machine]).astype(np.int32)
    return sparse.csr_array((np.ones(len(job), np.int32), tuple(ends)), shape=(2 * count, 2 * count))
