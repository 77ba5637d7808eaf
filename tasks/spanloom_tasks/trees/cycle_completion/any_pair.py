"""When any link may be added: split the tree into the fewest paths of three nodes or more.

Both methods decide for each node whether it is `joined`, that is, on the same path as its parent.
"""

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.algorithms.rooted_tree import RootedTree
from spanloom_tasks.core import Answer, Context, Flags, Infeasible, IntMatrix, Ints, Invalid, NoOptions, kernel
from spanloom_tasks.trees.cycle_completion.model import NO_COVER, Instance, Links, Solution

ALONE, TWO, LONG, THROUGH = range(4)
"""The path at a node: it ends there with 1, 2 or more nodes, or it runs through two children."""


def any_pair_dp(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    """Keep, for each node and each state of its path, the fewest finished rings below it. O(n)."""
    _require_any_pair(instance, "any-pair-dp")
    tree, count = instance.tree, len(instance.nodes)
    rings, moves = np.full((count, 4), count), np.empty((count, 4), np.int8)  # `count` rings stands for impossible
    rings[:, ALONE] = 0
    for start, stop in slices(count - 1, context):
        _fold_children(tree.order[count - stop : count - start], tree.parent, rings, moves)
    root = rings[tree.order[0]]
    state = LONG if root[LONG] <= root[THROUGH] else THROUGH
    if root[state] >= count:
        raise Infeasible(NO_COVER)
    links = _closing_links(tree, _trace(tree.order, tree.parent, moves, state))
    return Answer(Solution(links=links), bound=_objective(instance, int(root[state]) + 1), solved_by="any-pair-dp")


def greedy(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    """Split the tree into the fewest paths of any length. That is optimal if none is too short, and else no guide."""
    _require_any_pair(instance, "greedy")
    context.check_time()
    joined = np.zeros(len(instance.nodes), np.bool_)
    if not _join_shortest(instance.tree, joined):
        # The paper gives up here, though such a tree may well have a solution.
        return any_pair_dp(instance, options, context)
    return Answer(
        Solution(links=_closing_links(instance.tree, joined)), bound=_objective(instance, int((~joined).sum()))
    )


def _require_any_pair(instance: Instance, method: str) -> None:
    if instance.candidates is not None:
        raise Invalid(f"{method} is for instances without candidates; use sparse-dp")


def _objective(instance: Instance, rings: int) -> int:
    return rings if instance.criterion == "sum" else 1


@kernel
def _fold_children(nodes: Ints, parent: Ints, rings: IntMatrix, moves: NDArray[np.int8]) -> None:
    """Fold each node into its parent, last first. A move is 4 times the parent's state before, plus the node's."""
    for node in nodes[::-1]:
        above = parent[node]
        closed = LONG if rings[node, LONG] <= rings[node, THROUGH] else THROUGH
        for state in range(THROUGH, -1, -1):  # a join only raises the state, so this reads no new value
            so_far = rings[above, state]
            rings[above, state] = min(so_far + rings[node, closed] + 1, len(parent))
            moves[node, state] = 4 * state + closed
            for own in range(ALONE, THROUGH if state != THROUGH else ALONE):
                after = min(own + 1, LONG) if state == ALONE else THROUGH
                if so_far + rings[node, own] < rings[above, after]:
                    rings[above, after], moves[node, after] = so_far + rings[node, own], 4 * state + own


@kernel
def _trace(order: Ints, parent: Ints, moves: NDArray[np.int8], root_state: int) -> Flags:
    joined, state = np.zeros(len(order), np.bool_), np.empty(len(order), np.int8)
    state[order[0]] = root_state
    for node in order[1:]:
        after = state[parent[node]]
        state[parent[node]], state[node] = moves[node, after] >> 2, moves[node, after] & 3
        joined[node] = state[parent[node]] != after
    return joined


@kernel
def _join_shortest(tree: RootedTree, joined: Flags) -> bool:
    """Join each node to the two shortest paths that end at its children. False if a path stays too short."""
    order = tree.order
    length = np.zeros(len(order), np.int64)  # of the path that ends at each place in `order`; 0 if it runs through
    for place in range(len(order) - 1, -1, -1):
        shortest, second, too_short = -1, -1, 0
        for child in range(tree.first_child[order[place]], tree.end_child[order[place]]):
            too_short += 0 < length[child] < 3
            if length[child] and (shortest < 0 or length[child] < length[shortest]):
                shortest, second = child, shortest
            elif length[child] and (second < 0 or length[child] < length[second]):
                second = child
        if too_short > 2:
            return False
        if shortest >= 0:
            joined[order[shortest]] = True
        if second >= 0:
            joined[order[second]] = True
        else:
            length[place] = 1 + (length[shortest] if shortest >= 0 else 0)
    return not 0 < length[0] < 3


def _closing_links(tree: RootedTree, joined: Flags) -> Links:
    u, v = _path_ends(tree.order, tree.parent, joined, int((~joined).sum()))
    return Links(u=u, v=v, weight=np.ones(len(u)))


@kernel
def _path_ends(order: Ints, parent: Ints, joined: Flags, paths: int) -> tuple[Ints, Ints]:
    """Going down, a path starts with both ends at its top, and a joined node takes over an end from its parent."""
    u, v, path, found = np.empty(paths, np.int64), np.empty(paths, np.int64), np.empty(len(order), np.int64), 0
    for node in order:
        if joined[node]:
            path[node] = path[parent[node]]
            ends = v if v[path[node]] == parent[node] else u
            ends[path[node]] = node
        else:
            path[node], u[found], v[found] = found, node, node
            found += 1
    return u, v
