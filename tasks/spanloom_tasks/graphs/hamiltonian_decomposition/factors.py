"""Splits a regular graph into 2-factors, by Petersen's theorem.

`factors[f, node]` holds the node's two neighbours in factor f. For odd degree the last factor is a perfect matching,
which holds the partner twice.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.algorithms.matching import bipartite_matching
from spanloom_tasks.core import Context, Flags, IntMatrix, Ints


def split(neighbours: IntMatrix, partner: Ints | None, context: Context) -> Ints:
    count = len(neighbours)
    nodes, factors = np.arange(count), []
    kept = neighbours > nodes[:, None]
    if partner is not None:
        kept &= neighbours != partner[:, None]
    u, v = np.nonzero(kept)[0], neighbours[kept]
    pending = [np.where(_balanced_directions(u, v, context), [u, v], [v, u])] if len(u) else []
    while pending:  # each holds arcs, of which equally many leave and enter every node
        context.check_time()
        tail, head = arcs = pending.pop()
        if len(tail) == count:
            factor = np.empty((count, 2), np.int64)
            factor[tail, 0], factor[head, 1] = head, tail
            factors.append(factor)
            continue
        if len(tail) // count % 2:
            chosen = bipartite_matching(count, count, tail, head)[tail] == head
        else:
            chosen = _balanced_directions(tail, count + head, context)
        pending += [arcs[:, chosen], arcs[:, ~chosen]]
    return np.array(factors if partner is None else [*factors, np.column_stack([partner, partner])])


def _balanced_directions(u: Ints, v: Ints, context: Context) -> Flags:
    """Whether each edge runs from `u` to `v` along closed trails that cover a graph of even degrees."""
    count = len(u)
    ends = np.argsort(np.append(u, v) * 2**20 + context.rng.integers(2**20, size=2 * count), kind="stable")
    context.check_time()
    onward = np.empty_like(ends)
    onward[ends[::2]], onward[ends[1::2]] = ends[1::2], ends[::2]
    steps = sparse.csr_array((np.ones(2 * count), np.roll(onward, count), np.arange(2 * count + 1)))
    trail = connected_components(steps, connection="strong")[1]
    return np.asarray(trail[:count] < trail[count:])
