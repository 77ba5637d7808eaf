"""The paper's algorithm 2, for stars joined by chains of even length.

The end edge of a chain goes to the star that is built first, so building a star takes one from each neighbour's order.
"""

from collections import defaultdict

import numpy as np

from spanloom_tasks.construction.relay_hire.star_path import StarPath
from spanloom_tasks.core import Context, Flags, Ints

BUILT = -9


def even_stars(path: StarPath, context: Context) -> tuple[Ints, Flags]:
    """The largest order first, and each run of equal stars from one end."""
    count = len(path.centres)
    positions = np.arange(count)
    orders = [*(path.odd_tails - 1 + (positions > 0) + (positions < count - 1)).tolist(), BUILT]
    by_order = defaultdict(list)
    for star, order in enumerate(orders):
        by_order[order].append(star)
    sequence = []
    for top in range(max(orders), 0, -1):
        context.check_time()
        for star in sorted(by_order.get(top, ())):
            if orders[star] == top:
                sequence.append(star)
                orders[star] = BUILT
                for neighbour in (star - 1, star + 1):
                    orders[neighbour] -= 1
                    by_order[orders[neighbour]].append(neighbour)
    turn = np.full(count, count)
    turn[sequence] = np.arange(len(sequence))
    return np.array(sequence, np.int64), turn[:-1] < turn[1:]
