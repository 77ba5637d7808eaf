"""Cut a part off as soon as enough nodes have gathered, going up the tree."""

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import RootedTree, spanning_forest
from spanloom_tasks.core import Answer, Context, Ints, NoOptions, kernel
from spanloom_tasks.trees.bounded_partition.exact import exact
from spanloom_tasks.trees.bounded_partition.model import Instance, Solution

MOST_ROOTS, ROOTING_WORK = 50, 20_000_000
"""The most roots to try, and the most nodes to visit over all of them."""


def greedy(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    """Parts of Q to max(1, 3Q - 3) nodes for Q = `min_size`, in O(n). Hands over to `exact` if one is too large.

    Only the part that takes what is left at the root can exceed 2Q - 2 nodes, so other roots are worth trying first.
    """
    count, edges = len(instance.nodes), instance.edges
    tries = max(1, min(MOST_ROOTS, count, ROOTING_WORK // count))
    for root in (np.arange(tries) * count // tries).tolist():
        tree = spanning_forest(count, edges.u, edges.v, root) if root else instance.tree
        solution = _partition(instance, tree, context)
        if np.bincount(solution.parts).max() <= instance.largest:
            return Answer(solution, solved_by="greedy")
    return exact(instance, options, context)


def _partition(instance: Instance, tree: RootedTree, context: Context) -> Solution:
    parts, representatives = np.full(len(tree.order), -1), np.empty(instance.part_counts()[-1], np.int64)
    context.check_time()
    count = _cut_parts(tree, instance.min_size, parts, representatives)
    context.check_time()
    if (left_over := parts < 0).any():
        adjacent = parts[~left_over & left_over[tree.parent]]
        parts[left_over] = adjacent[np.bincount(parts[~left_over])[adjacent].argmin()]
    return Solution(parts=parts, representatives=representatives[:count])


@kernel
def _cut_parts(tree: RootedTree, least: int, parts: Ints, representatives: Ints) -> int:
    """Label all nodes but those left over around the root, and return the number of parts."""
    order = tree.order
    passed_up, count = np.zeros(len(order), np.int64), 0  # by place in `order`
    for place in range(len(order) - 1, -1, -1):
        node, gathered = order[place], 0
        unlabelled = tree.first_child[node]
        for child in range(unlabelled, tree.end_child[node]):
            gathered += passed_up[child]
            if gathered >= least:
                for member in range(unlabelled, child + 1):
                    if passed_up[member]:
                        parts[order[member]] = count
                representatives[count] = node
                count, gathered, unlabelled = count + 1, 0, child + 1
        if gathered + 1 >= least:
            parts[node], representatives[count] = count, node
            count += 1
        else:
            passed_up[place] = gathered + 1
    for node in order[1:]:
        if parts[node] < 0:
            parts[node] = parts[tree.parent[node]]
    return count
