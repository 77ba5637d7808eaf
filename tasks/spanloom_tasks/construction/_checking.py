"""What the checkers of one crew's schedule share. No method uses it."""

import numpy as np

from spanloom_tasks.construction._network import Edges
from spanloom_tasks.construction._schedule import Steps
from spanloom_tasks.core import Flags, Floats, Ints, Refused, kernel

SLACK = 1e-9
"""How far, relatively, a stated figure may lie from the one that the checker computes."""

_FAULTS = (
    "builds an edge that already stands",
    "names other ends than its edge has",
    "does not start when the step before it finishes",
    "does not last as long as its edge takes",
)


def opening_times(edges: Edges, steps: Steps) -> Floats:
    """The time after 0, 1, 2... steps, from the edges' lengths. Refuses steps that disagree with the edges."""
    times = np.zeros(len(steps.edge) + 1)
    stated = steps.edge, steps.u, steps.v, steps.start, steps.finish
    step, fault = _first_fault(edges.u, edges.v, edges.length, edges.built.copy(), *stated, times)
    if step >= 0:
        raise Refused(f"row {step} of the schedule {_FAULTS[fault]}")
    return times


@kernel
def merges(u: Ints, v: Ints, built: Flags, rows: Ints, node_count: int) -> tuple[Ints, Ints, Ints]:
    """How the components merge: each node's parent, the steps done when it got it, and the nodes in that order.

    The smaller component goes under the larger, so no node is deeper than log n. A root is its own parent.
    """
    parent, since = np.empty(node_count, np.int64), np.empty(node_count, np.int64)
    size, merged, count = np.empty(node_count, np.int64), np.empty(node_count, np.int64), 0
    for node in range(node_count):
        parent[node], since[node], size[node] = node, len(rows) + 1, 1
    for index in range(len(u) + len(rows)):
        done = max(0, index - len(u) + 1)
        row = rows[done - 1] if done else index
        if done or built[row]:
            a, b = u[row], v[row]
            while parent[a] != a or parent[b] != b:
                a, b = parent[a], parent[b]
            if a != b:
                a, b = (a, b) if size[a] <= size[b] else (b, a)
                parent[a], since[a], merged[count] = b, done, a
                size[b] += size[a]
                count += 1
    return parent, since, merged[:count]


@kernel
def steps_until_joined(parent: Ints, since: Ints, pair_u: Ints, pair_v: Ints) -> Ints:
    """For each pair, the steps done when its ends meet in the `merges`, or -1 if they never do."""
    steps = np.zeros(len(pair_u), np.int64)
    for pair in range(len(pair_u)):
        a, b = pair_u[pair], pair_v[pair]
        while a != b:
            if since[a] > since[b]:
                a, b = b, a
            if parent[a] == a:
                steps[pair] = -1
                break
            steps[pair], a = since[a], parent[a]
    return steps


@kernel
def _first_fault(
    u: Ints,
    v: Ints,
    length: Floats,
    stands: Flags,
    rows: Ints,
    a: Ints,
    b: Ints,
    start: Floats,
    finish: Floats,
    times: Floats,
) -> tuple[int, int]:
    for step in range(len(rows)):
        row = rows[step]
        times[step + 1] = times[step] + length[row]
        if stands[row]:
            return step, 0
        if not ((a[step] == u[row] and b[step] == v[row]) or (a[step] == v[row] and b[step] == u[row])):
            return step, 1
        if not abs(start[step] - times[step]) <= SLACK * times[step]:
            return step, 2
        if not abs(finish[step] - times[step + 1]) <= SLACK * times[step + 1]:
            return step, 3
        stands[row] = True
    return -1, 0
