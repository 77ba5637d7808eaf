"""The lists as the methods use them."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import Infeasible, Ints
from spanloom_tasks.graphs.edge_list_coloring.model import Instance


class Lists(NamedTuple):
    """Edge e may take `colors[start[e] : start[e] + length[e]]`, which ascend, and are places in `palette`."""

    start: Ints
    length: Ints
    colors: Ints
    palette: Ints

    def of(self, edge: int) -> list[int]:
        return self.colors[self.start[edge] : self.start[edge] + self.length[edge]].tolist()  # type: ignore[no-any-return]


def gather(instance: Instance) -> Lists:
    """Raises `Infeasible` if a list is empty."""
    count, table = len(instance.edges), instance.lists
    if table is None:
        palette = np.arange(min(instance.color_count or 0, 2 * instance.degrees.max()))  # more cannot be blocked
        lists = Lists(np.zeros(count, np.int64), np.full(count, len(palette)), palette, palette)
    else:
        palette, rank = np.unique(table.color, return_inverse=True)
        keys = np.sort(table.edge * len(palette) + rank)
        edge, colors = np.divmod(keys[np.diff(keys, prepend=-1) > 0], max(len(palette), 1))
        length = np.bincount(edge, minlength=count)
        lists = Lists(length.cumsum() - length, length, colors, palette)
    if not lists.length.all():
        raise Infeasible(f"the edge in row {lists.length.argmin()} has no colour to choose from")
    return lists
