"""The paper's algorithm 3, for stars joined by chains of odd length above 1.

With the even matching on a chain, its end edges belong to the stars. With the odd matching they do not, and one more
edge is matched. Let `hires[j]` count the hires that unlock at least j edges, and `parts[j]` the residual components of
at least j edges. The cost is then the sum of c (c + 1) / 2 over all those counts c, so a profit takes a few steps.
"""

from collections import defaultdict

import numpy as np

from spanloom_tasks.construction.relay_hire.star_path import StarPath
from spanloom_tasks.core import Context, Flags, Ints, kernel

Kind = tuple[int, int]
"""A chain's two stars. Each is its order if above 1, and else minus the edges of the residual component that it
becomes once its order falls to 0."""


def odd_stars(path: StarPath, context: Context) -> tuple[Ints, Flags]:
    """Switch the chain of greatest profit to its odd matching, while there is any profit. Then go by falling order."""
    count = len(path.centres)
    positions = np.arange(count)
    start = path.odd_tails - 1 + (positions > 0) + (positions < count - 1)
    pairs = path.pairs + int((path.chains // 2).sum())
    hires = np.bincount(start, minlength=2)[::-1].cumsum()[::-1].copy()
    parts = np.zeros(path.even_tails.max(initial=0) + 4, np.int64)
    hires[1], parts[1] = hires[1] + path.even_tails.sum() + pairs, pairs
    orders, hanging = start.tolist(), path.even_tails.tolist()
    even = [True] * len(path.chains)

    def kind(chain: int) -> Kind:
        a, b = (orders[star] if orders[star] > 1 else -hanging[star] - 1 for star in (chain, chain + 1))
        return min(a, b), max(a, b)

    chains = _ChainsByKind(3 * len(even))
    for chain in reversed(range(len(even))):
        chains.add(kind(chain), chain)
    while (best := _most_profitable(chains.kinds[: len(chains.slots)], chains.sizes, hires, parts)) >= 0:
        context.check_time()
        a, b = chains.kinds[best].tolist()
        chain = chains.take(best)
        if not even[chain] or kind(chain) != (a, b):
            continue
        _switch(a, b, hires, parts, 1)
        even[chain] = False
        for star, next_chain in ((chain, chain - 1), (chain + 1, chain + 1)):
            orders[star] -= 1
            hanging[star] += 1
            if 0 <= next_chain < len(even) and even[next_chain]:
                chains.add(kind(next_chain), next_chain)
    final = np.array(orders, np.int64)
    return np.argsort(-final, kind="stable")[: np.count_nonzero(final)], np.array(even, np.bool_)


class _ChainsByKind:
    """Chains of one kind have one profit. A chain stays under its old kind too, and is passed over when taken."""

    def __init__(self, room: int) -> None:
        self.slots: dict[Kind, int] = {}
        self.kinds, self.sizes = np.zeros((room, 2), np.int64), np.zeros(room, np.int64)
        self._members: dict[int, list[int]] = defaultdict(list)

    def add(self, kind: Kind, chain: int) -> None:
        if kind not in self.slots:
            self.kinds[len(self.slots)] = kind
        slot = self.slots.setdefault(kind, len(self.slots))
        self._members[slot].append(chain)
        self.sizes[slot] += 1

    def take(self, slot: int) -> int:
        self.sizes[slot] -= 1
        return self._members[slot].pop()


@kernel
def _most_profitable(kinds: Ints, sizes: Ints, hires: Ints, parts: Ints) -> int:
    best, most = -1, 0
    for slot in range(len(kinds)):
        if sizes[slot]:
            profit = -_switch(kinds[slot, 0], kinds[slot, 1], hires, parts, 1)
            _switch(kinds[slot, 0], kinds[slot, 1], hires, parts, -1)
            if profit > most:
                best, most = slot, profit
    return best


@kernel
def _switch(a: int, b: int, hires: Ints, parts: Ints, sign: int) -> int:
    """Count a chain of kind (a, b) as switched, or with a sign of -1 undo that. Returns the change in cost."""
    change = _add(hires, 1, sign) + _add(parts, 1, -sign)
    for star in (a, b):
        change += _add(hires, max(star, 1), -sign)
        for edges in range(1, 1 - star):
            change += _add(parts, edges, sign)
    return change


@kernel
def _add(counts: Ints, index: int, step: int) -> int:
    counts[index] += step
    return int(counts[index] if step > 0 else -counts[index] - 1)
