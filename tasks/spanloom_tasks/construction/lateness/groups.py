"""What must be joined once a stage is done, and a lower bound on its length.

The pairs so far fall into groups of nodes, ranked by falling size, each with one node as its root. Direct each tree of
a plan away from the best-ranked root in it. Then an arc enters every set that holds a node of some group and no root of
that rank or better.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.algorithms.rooted_tree import spanning_forest
from spanloom_tasks.construction.lateness.network import Network
from spanloom_tasks.core import Deadline, Flags, Floats, Ints, kernel

BANDS = 16
SLOTS_A_SLICE = 1_000_000
ROUNDING = 1e-12


class Groups(NamedTuple):
    rank: Ints
    """The rank of each node's group, or -1."""
    roots: Ints


def groups_at(network: Network, stage: int) -> Groups:
    forest = spanning_forest(network.node_count, network.stage_u[: stage + 1], network.stage_v[: stage + 1])
    starts = forest.parent[forest.order] < 0
    component = starts.cumsum() - 1
    size = np.bincount(component)
    ranked = np.argsort(-size, kind="stable")[: np.count_nonzero(size > 1)]
    rank_of, rank = np.full(len(size), -1), np.empty(network.node_count, np.int64)
    rank_of[ranked] = np.arange(len(ranked))
    rank[forest.order] = rank_of[component]
    return Groups(rank, forest.order[starts][ranked])


def ascent_bound(network: Network, late: Floats, deadline: Deadline) -> float:
    """Bound the stages at which a good plan is latest, one from each of a few bands."""
    bands = np.array_split(np.arange(len(late)), min(BANDS, len(late)))
    bound = network.floor
    for stage in sorted((band[late[band].argmax()] for band in bands), key=lambda stage: -late[stage]):
        if late[stage] > bound and not deadline.passed:
            length = least_length(network, groups_at(network, stage), deadline)
            bound = max(bound, length * (1 - ROUNDING) - network.due[stage])
    return bound


def least_length(network: Network, groups: Groups, deadline: Deadline) -> float:
    """A bound on the shortest forest that joins each group, by Wong's dual ascent with the smallest cuts first."""
    growing = groups.rank >= 0
    attracts = growing.copy()
    growing[groups.roots] = False
    items = np.flatnonzero(growing)
    keys, slack = np.zeros(len(items)), network.length[network.graph.edge]
    size, total = len(items), 0.0
    while size and not deadline.passed:
        size, gain = _ascend(network, groups.rank, attracts, slack, keys, items, size)
        total += gain
    return total


@kernel
def _ascend(
    network: Network, rank: Ints, attracts: Flags, slack: Floats, keys: Floats, items: Ints, size: int
) -> tuple[int, float]:
    """One slice. A slot's `slack` is that of the arc into its node. Returns the heap's size and the bound's gain."""
    first, head, _ = network.graph
    seen, inside, cut = np.zeros(len(rank), np.int64), np.zeros(len(rank), np.int64), np.zeros(len(head), np.int64)
    gain, work, visit = 0.0, 0, 0
    while size and work < SLOTS_A_SLICE:
        terminal, visit = items[0], visit + 1
        size = pop(keys, items, size)
        inside[0], seen[terminal] = terminal, visit
        found, done, arcs = 1, 0, 0
        while done < found and attracts[terminal]:
            for slot in range(first[inside[done]], first[inside[done] + 1]):
                other, work = head[slot], work + 1
                if slack[slot] > 0:
                    cut[arcs], arcs = slot, arcs + 1
                elif seen[other] != visit:
                    inside[found], seen[other], found = other, visit, found + 1
                    if attracts[other] and rank[other] <= rank[terminal]:
                        attracts[terminal] = False  # whatever reaches the other reaches this one too
            done += 1
        if attracts[terminal]:
            entering, step = 0, np.inf
            for index in range(arcs):
                if seen[head[cut[index]]] != visit:
                    step, cut[entering], entering = min(step, slack[cut[index]]), cut[index], entering + 1
            if not size or entering <= 1.25 * keys[0]:
                gain += step
                for index in range(entering):
                    slack[cut[index]] -= step
            size = push(keys, items, size, float(entering), terminal)
    return size, gain
