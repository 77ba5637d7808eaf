"""A node's power as nested variables, one for each of its arcs in order of cost: it reaches at least that far."""

import numpy as np

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.core import Floats, Ints


class Levels:
    """Of arcs that are sorted by tail, and then by cost."""

    def __init__(self, tail: Ints, cost: Floats) -> None:
        self.lowest = np.diff(tail, prepend=-1) != 0
        """Whether each arc is the first of its tail."""
        self.followed = np.flatnonzero(~self.lowest) - 1
        """The arcs that are not the last of their tail."""
        self.increment = np.where(self.lowest, cost, np.diff(cost, prepend=0))

    def nest(self, model: Model, variables: Ints) -> None:
        """Let no variable exceed the one before it at the same node."""
        rows = np.arange(len(self.followed))
        model.rows(len(rows), (rows, variables[self.followed], 1), (rows, variables[self.followed + 1], -1), lower=0)

    def drops(self, rows: Ints, variables: Ints, sign: int) -> list[tuple[Ints, Ints, int]]:
        """The terms that add to each arc's row by how much its variable exceeds the next one, if there is one."""
        return [(rows, variables, sign), (rows[self.followed], variables[self.followed + 1], -sign)]
