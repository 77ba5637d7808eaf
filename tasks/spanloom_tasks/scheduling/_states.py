"""Dynamic programs that take the jobs in turn and keep a sparse list of undominated states.

States are the columns of an integer matrix. To trim, compare the `cells` of a coordinate instead of its values.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from spanloom_tasks.core import Flags, IntMatrix, Ints, kernel
from spanloom_tasks.scheduling._best import Allowance

SORT_WORK = 15
"""The units of work in sorting a state by one coordinate."""

STEP_WORK = 20_000
"""The units of work in a step's calls to NumPy, however few the states."""

Move = tuple[int, Ints, IntMatrix]
"""A move's number, the states that make it, and what they become."""


def cells(values: Ints, growth: float) -> Ints:
    """The place of each value on a grid whose cells grow by the factor 1 + `growth`. 0 has a cell of its own."""
    if growth < 1e-12:  # finer than logarithms can tell
        return values
    return np.where(values > 0, np.log(np.maximum(values, 1)) / math.log1p(growth) + 1, 0).astype(np.int64)


def undominated(coordinates: Sequence[Ints]) -> Ints:
    """The states left once each is dropped that another matches or beats, less being better.

    The last three coordinates are compared by size. Any before them must be equal for one state to beat another.
    """
    order = np.lexsort(coordinates[::-1])
    new_group = np.zeros(len(order), np.bool_)
    for coordinate in coordinates[:-3]:
        new_group[1:] |= np.diff(coordinate[order]) != 0
    rank = np.zeros(len(order), np.int64)
    if len(coordinates) > 2:
        rank = np.unique(coordinates[-2], return_inverse=True)[1][order]
    tree = np.full((rank.max(initial=0) + 2, 2), -1)
    kept = np.empty(len(order), np.bool_)
    _sweep(new_group, rank, coordinates[-1][order], tree, kept)
    return order[kept]


@kernel
def _sweep(new_group: Flags, rank: Ints, value: Ints, tree: IntMatrix, kept: Flags) -> None:
    """A Fenwick tree holds the least value up to each rank, stamped with its group."""
    group = 0
    for state in range(len(rank)):
        group += new_group[state]
        node = rank[state] + 1
        while node > 0 and (tree[node, 0] != group or tree[node, 1] > value[state]):
            node &= node - 1
        kept[state] = node == 0
        node = rank[state] + 1 if node == 0 else len(tree)
        while node < len(tree) and (tree[node, 0] != group or tree[node, 1] > value[state]):
            tree[node, 0], tree[node, 1] = group, value[state]
            node += node & -node


class Trail:
    """Remembers how each state was reached, in a few bits a step.

    A state carries a tag: its ancestor's place in the last snapshot of all tags, followed by its moves since.
    """

    def __init__(self, move_count: int) -> None:
        self.bits = max(1, (move_count - 1).bit_length())
        self.memory = 0
        self._span, self._steps = 32 // self.bits, 0
        self._snapshots: list[Ints] = []

    def shifted(self, tags: Ints) -> Ints:
        """Begin a step: the tags, with room for a move to be added."""
        if self._steps % self._span == 0:
            self._snapshots.append(tags.copy())
            self.memory += tags.nbytes
            tags = np.arange(len(tags))
        self._steps += 1
        return tags << self.bits

    def moves(self, tag: int) -> Ints:
        """The move of each step on the way to the state with this tag."""
        moves = np.empty(self._steps, np.int64)
        for step in reversed(range(self._steps)):
            tag, moves[step] = divmod(tag, 1 << self.bits)
            if step % self._span == 0:
                tag = int(self._snapshots[step // self._span][tag])
        return moves


class Frontier:
    """The states after the steps so far."""

    def __init__(self, start: Sequence[int], move_count: int, allowance: Allowance) -> None:
        self.states = np.array(start, np.int64)[:, None]
        self._tags, self._trail = np.zeros(1, np.int64), Trail(move_count)
        self._move_count, self._allowance = move_count, allowance

    def __len__(self) -> int:
        return len(self._tags)

    def advance(self, expand: Callable[..., Sequence[Move]], *job: object) -> None:
        """Replace the states by all that `expand(states, *job)` makes of them."""
        entries = (self.states.size + len(self)) * self._move_count
        self._allowance.spend(STEP_WORK + 2 * entries, self._trail.memory + 48 * entries)
        moves, tags = expand(self.states, *job), self._trail.shifted(self._tags)
        self.states = np.concatenate([states for _, _, states in moves], axis=1)
        self._tags = np.concatenate([tags[parents] + move for move, parents, _ in moves])

    def keep(self, which: Ints | Flags) -> None:
        self.states, self._tags = self.states[:, which], self._tags[which]

    def prune(self, coordinates: Sequence[Ints]) -> None:
        """Keep the states that are `undominated` in these coordinates."""
        self._allowance.spend(SORT_WORK * len(self) * (len(coordinates) + 1))
        self.keep(undominated(coordinates))

    def moves(self, state: int) -> Ints:
        return self._trail.moves(int(self._tags[state]))
