"""Random irreducible triangulations."""

from typing import Any

import numpy as np

WHEEL = [(0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)]


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Grow a wheel by putting nodes on inner edges, with flips between that make no triangle other than a face."""
    apex: dict[tuple[int, int], int] = {}
    neighbours: list[set[int]] = [set() for _ in range(max(size, 5))]

    def add(*triangles: tuple[int, int, int]) -> None:
        for a, b, c in triangles:
            for tail, head, third in (a, b, c), (b, c, a), (c, a, b):
                apex[tail, head] = third
                neighbours[tail].add(head)
                neighbours[head].add(tail)

    add(*WHEEL)
    inner, count = [(node, 4) for node in range(4)], 5
    for step, draw in enumerate(rng.random(3 * (len(neighbours) - 5)).tolist()):
        row = int(draw * len(inner))
        a, b = inner[row]
        c, d = apex[a, b], apex[b, a]
        if step % 3 == 0:
            add((a, count, c), (count, b, c), (b, count, d), (count, a, d))
            inner += [(b, count), (c, count), (d, count)]
            inner[row], count = (a, count), count + 1
        elif max(c, d) >= 4 and len(neighbours[c] & neighbours[d]) == 2:
            add((a, d, c), (d, b, c))
            inner[row] = (c, d)
        else:
            continue
        neighbours[a].remove(b)
        neighbours[b].remove(a)
        del apex[a, b], apex[b, a]
    u, v = np.array([(0, 1), (1, 2), (2, 3), (3, 0), *inner]).T
    return {"edges": {"u": u, "v": v}, "outer": [0, 1, 2, 3]}
