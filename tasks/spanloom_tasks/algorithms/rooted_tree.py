"""A rooted tree or forest as arrays. A loop over `order` goes down it, and a loop backwards goes up."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.core import Ints, Invalid, Labels, kernel, shown

BATCH = 256


class RootedTree(NamedTuple):
    """The children of node a are `order[first_child[a] : end_child[a]]`. All but `order` are indexed by node."""

    order: Ints
    """The nodes breadth first, one component after another. Parents come before their children."""
    parent: Ints
    """-1 at a root."""
    edge: Ints
    """The row of the edge to the parent; -1 at a root."""
    first_child: Ints
    end_child: Ints


def rooted_tree(ids: Labels, u: Ints, v: Ints, root: int = 0, table: str = "edges") -> RootedTree:
    """Hang a user's tree from `root`, in O(n). `Invalid` says, by `ids` and rows of `table`, why it is no tree."""
    if not len(ids):
        raise Invalid("the tree has no nodes")
    tree = spanning_forest(len(ids), u, v, root)
    roots = np.flatnonzero(tree.parent < 0)
    if len(u) == len(ids) - 1 and len(roots) == 1:
        return tree
    require_simple(ids, u, v, table)
    spare = np.setdiff1d(np.arange(len(u)), tree.edge, assume_unique=True)
    if len(spare):
        cycle = _named_cycle(ids, tree, u[spare[0]], v[spare[0]])
        raise Invalid(f"{table}, row {spare[0]}: not a tree, as this edge closes the cycle {cycle}")
    apart = f"no path joins {shown(ids[roots[0]])} and {shown(ids[roots[1]])}"
    raise Invalid(f"{table}: not a tree, as there are {len(roots)} components; {apart}")


def require_no_loop(ids: Labels, u: Ints, v: Ints, table: str = "edges") -> None:
    if (loops := u == v).any():
        row = loops.argmax()
        raise Invalid(f"{table}, row {row}: a loop, from {shown(ids[u[row]])} to itself")


def require_simple(ids: Labels, u: Ints, v: Ints, table: str = "edges") -> None:
    """Raise `Invalid` if an undirected graph has a loop or a repeated edge."""
    require_no_loop(ids, u, v, table)
    pairs = np.minimum(u, v) * len(ids) + np.maximum(u, v)
    ranked = np.sort(pairs)
    if (repeats := ranked[1:] == ranked[:-1]).any():
        first, row = np.flatnonzero(pairs == ranked[repeats.argmax()])[:2]
        ends = f"{shown(ids[u[row]])} and {shown(ids[v[row]])}"
        raise Invalid(f"{table}, row {row}: a repeated edge; row {first} already joins {ends}")


def spanning_forest(node_count: int, u: Ints, v: Ints, root: int = 0) -> RootedTree:
    """A breadth-first forest of any undirected graph, in O(n + m). Other components hang from their first nodes."""
    forest = RootedTree(*(np.full(node_count, -1) for _ in RootedTree._fields))
    _grow(adjacency(node_count, u, v, False), int(root), forest)
    return forest


@kernel
def _grow(graph: Adjacency, root: int, forest: RootedTree) -> None:
    """Take the queue in batches. Their loads and stores have loops of their own, where cache misses overlap."""
    order, parent, edge, first_child, end_child = forest
    seen, batch = np.zeros(len(order), np.bool_), np.empty((4, BATCH), np.int64)
    start, stop, neighbour, first = batch[0], batch[1], batch[2], batch[3]
    done = found = unseen = 0
    while done < len(order):
        if done == found:
            while seen[root]:
                root, unseen = unseen, unseen + 1
            order[found], seen[root] = root, True
            found += 1
        size = min(found - done, BATCH)
        for item in range(size):
            start[item], stop[item] = graph.first[order[done + item]], graph.first[order[done + item] + 1]
        for item in range(size):
            neighbour[item] = graph.head[start[item]] if start[item] < stop[item] else -1
        for item in range(size):
            first[item] = found
            for slot in range(start[item], stop[item]):
                child = neighbour[item] if slot == start[item] else graph.head[slot]
                if not seen[child]:
                    order[found], seen[child], parent[child], edge[child] = child, True, order[done + item], slot
                    found += 1
        for item in range(size):
            node = order[done + item]
            first_child[node], end_child[node] = first[item], first[item + 1] if item + 1 < size else found
        done += size
    for node in range(len(order)):
        if edge[node] >= 0:
            edge[node] = graph.edge[edge[node]]


@kernel
def subtree_sizes(tree: RootedTree) -> Ints:
    """How many nodes each node's subtree has, itself included."""
    sizes = np.zeros(len(tree.order), np.int64)
    for node in tree.order[::-1]:
        sizes[node] += 1
        if tree.parent[node] >= 0:
            sizes[tree.parent[node]] += sizes[node]
    return sizes


@kernel
def preorder_numbers(tree: RootedTree, sizes: Ints) -> Ints:
    """Each node's depth-first number. The subtree of a holds the `sizes[a]` numbers from its own on."""
    numbers = np.empty(len(sizes), np.int64)
    next_root = 0
    for node in tree.order:
        if tree.parent[node] < 0:
            numbers[node] = next_root
            next_root += sizes[node]
        number = numbers[node] + 1
        for position in range(tree.first_child[node], tree.end_child[node]):
            numbers[tree.order[position]] = number
            number += sizes[tree.order[position]]
    return numbers


def random_tree(node_count: int, rng: np.random.Generator) -> dict[str, Ints]:
    """The columns `u` and `v` of a random recursive tree: each node v from 1 on hangs on an earlier node u."""
    later = np.arange(1, node_count)
    return {"u": rng.integers(later), "v": later}


def _named_cycle(ids: Labels, tree: RootedTree, a: int, b: int) -> str:
    left, right = [a], [b]
    for climb in left, right:
        while tree.parent[climb[-1]] >= 0:
            climb.append(tree.parent[climb[-1]])
    while min(len(left), len(right)) > 1 and left[-2] == right[-2]:
        del left[-1], right[-1]
    cycle = left + right[-2::-1]
    names = ", ".join(shown(ids[node]) for node in cycle[:8])
    return names if len(cycle) <= 8 else f"{names}, ... of {len(cycle)} nodes"
