"""A Lagrangian lower bound, for any durations and rates.

Lay the relays end to end along the axis of the rate on hire. An edge costs its duration times the point where the last
relay that it needs ends. Now let relays overlap, but charge a rent for each point taken, which falls along the axis.
The true layout pays exactly the whole axis's rent, so the relaxed optimum less that rent is a bound. With a convex rent
that is linear between a few levels, a relay's middle may as well lie on a level, and a tree program picks one for each.
"""

from collections.abc import Iterator

import numpy as np

from spanloom_tasks.construction.relay_hire.backbone import LEAF, Backbone, touching, waiting_leaves
from spanloom_tasks.core import Floats, Ints, kernel

STEPS = 80
MOST_CELLS = 3_000_000
"""Nodes times levels, as long as that leaves a few levels."""
ROUNDING = 1e-12


class Relaxation:
    """The rent falls at `prices[j]` between `levels[j]` and `levels[j + 1]`. The last price is 0."""

    def __init__(self, tree: Backbone) -> None:
        self.tree, self.bound, self.finished = tree, 0.0, False
        self.levels, self.prices = np.zeros(1), np.zeros(1)

    def steps(self) -> Iterator[Ints | None]:
        """Raise the bound by Frank-Wolfe steps on the levels. Most steps suggest an order of hire."""
        yield from self._choose_prices()
        levels, prices = self.levels, self.prices
        for step in range(STEPS):
            bound, unspent, spent, through = relaxed_optimum(self.tree, levels, prices)
            if bound > self.bound:
                self.bound, self.levels = bound, levels
            choice, unlocked = _choices(self.tree, levels, unspent, spent, through)
            rate = np.bincount(choice, self.tree.rate, len(levels))
            target = rate.cumsum()[:-1] + (unlocked - prices * rate)[1:] / -np.diff(prices)
            levels = _rising(levels[1:] + (target - levels[1:]) / (step + 8))
            yield np.argsort(choice, kind="stable")
        self.finished = True

    def _choose_prices(self) -> Iterator[None]:
        """Start from the best set of relays at each price apart, and keep the prices at which it grows most."""
        count = int(np.clip(MOST_CELLS // len(self.tree.rate), 6, 40))
        grid, totals = _price_grid(self.tree, 240), []
        for price in grid:
            totals.append(_priced_optimum(self.tree, price))
            if len(totals) % (MOST_CELLS // len(self.tree.rate) + 1) == 0:
                yield
        if len(grid) > 1:
            hired = np.diff(totals) / np.diff(grid)
            self.bound = _hull_area(grid, np.array(totals))
            growth = np.diff(_rising(hired))
            share = (growth + growth.mean() / 4).cumsum()
            kept = np.unique([0, *np.searchsorted(share, np.linspace(0, share[-1], count)), len(grid) - 1])
            self.prices = grid[kept]
            self.levels = _rising(np.diff(np.array(totals)[kept]) / np.diff(self.prices))


def _hull_area(grid: Floats, totals: Floats) -> float:
    """The bound if the sets of relays need not be nested: half the integral, over the price, of the squared rate hired.

    That rate is the slope of the `_priced_optimum`, and its mean over an interval squares to at most its mean square.
    """
    rise = np.maximum(0, totals[:-1] * (1 - ROUNDING) - totals[1:])
    return float((rise / -np.diff(grid) * rise).sum() / 2)


def _rising(levels: Floats) -> Floats:
    return np.maximum.accumulate(np.append(0.0, levels))


def _price_grid(tree: Backbone, count: int) -> Floats:
    """At most `count` falling prices, spread over the durations that a unit of rate may unlock, and then 0."""
    with np.errstate(all="ignore"):
        worth = np.unique(touching(tree) / tree.rate)
    worth = worth[(worth > 1e-30) & (worth < 1e30)]
    pool = np.unique((np.outer(_thinned(worth, count), np.arange(2, 25)) / 24).astype(np.float32))
    return np.append(_thinned(pool.astype(float), count)[::-1], 0.0)


def _thinned(values: Floats, count: int) -> Floats:
    return values[np.linspace(0, len(values) - 1, min(count, len(values)), dtype=np.int64)]


@kernel
def _priced_optimum(tree: Backbone, price: float) -> float:
    """The least unbuilt duration plus `price` times the hired rate, in O(n)."""
    count = len(tree.rate)
    hired, unspent, spent = np.empty(count), np.empty(count), np.empty(count)
    for node in range(count):
        hired[node], unspent[node] = price * tree.rate[node], waiting_leaves(tree, node, node)
        spent[node] = tree.other_leaves[node]
    for node in range(count - 1, 0, -1):
        above, built = tree.parent[node], min(hired[node], unspent[node])
        unbuilt = min(built, spent[node]) + tree.duration[node]
        hired[above] += min(built, unbuilt)
        spent[above] = min(spent[above] + unbuilt, unspent[above] + built)
        unspent[above] += unbuilt
    return float(min(hired[0], spent[0]))


@kernel
def relaxed_optimum(tree: Backbone, levels: Floats, prices: Floats) -> tuple[float, Floats, Floats, Ints]:
    """The bound when `levels[0]` is hired already, in O(nodes x levels), and the tables behind it.

    They give, for each node and level, the cost of its subtree if it keeps its free edge, the cost if it may spend that
    edge below itself, and the edge on which it then does.
    """
    count, size = len(tree.rate), len(levels)
    rent, whole_rent = np.zeros(size), 0.0
    for index in range(size - 2, -1, -1):
        rent[index] = rent[index + 1] + prices[index] * (levels[index + 1] - levels[index])
        whole_rent += (rent[index] + rent[index + 1]) / 2 * (levels[index + 1] - levels[index])
    unspent, spent, through = np.empty((count, size)), np.empty((count, size)), np.empty((count, size), np.int64)
    for node in range(count):
        for index in range(size):
            paid, end = tree.rate[node] * rent[index], levels[index] + tree.rate[node] / 2
            unspent[node, index] = np.inf if tree.spent[node] else paid + waiting_leaves(tree, node, node) * end
            spent[node, index], through[node, index] = paid + tree.other_leaves[node] * end, LEAF
    later = np.empty(size + 1)
    for node in range(count - 1, 0, -1):
        above, duration = tree.parent[node], tree.duration[node]
        own, other = duration * tree.rate[node] / 2, duration * tree.rate[above] / 2
        earlier = later[size] = np.inf
        for index in range(size - 1, -1, -1):
            later[index] = min(later[index + 1], spent[node, index] + duration * levels[index] + own)
            earlier = min(earlier, unspent[node, index])
        aided = min(earlier, later[0])
        for index in range(size):
            unaided = min(earlier + other, spent[node, index] + min(own, other)) + duration * levels[index]
            unaided, earlier = min(unaided, later[index + 1]), min(earlier, spent[node, index])
            spent[above, index] += unaided
            if unspent[above, index] + aided < spent[above, index]:
                spent[above, index], through[above, index] = unspent[above, index] + aided, node
            unspent[above, index] += unaided
    least = np.inf
    for index in range(size):
        least = min(least, spent[0, index])
    return least - whole_rent * (1 + ROUNDING), unspent, spent, through


@kernel
def _choices(tree: Backbone, levels: Floats, unspent: Floats, spent: Floats, through: Ints) -> tuple[Ints, Floats]:
    """Each node's level in the `relaxed_optimum`, and the duration that is unlocked at each level."""
    choice, free = np.zeros(len(tree.rate), np.int64), np.zeros(len(tree.rate), np.int64)
    unlocked = np.zeros(len(levels))
    for node in range(len(choice)):
        above, duration = max(0, tree.parent[node]), tree.duration[node]
        waits = choice[above] if node and free[above] != node else -1
        for_parent = 0.0 if waits < 0 else levels[waits] + tree.rate[above] / 2
        least = np.inf
        for index in range(len(levels)):
            own = levels[index] + tree.rate[node] / 2
            end = own if index > waits else for_parent if index < waits else min(own, for_parent)
            if spent[node, index] + duration * end < least:
                least, choice[node], free[node] = spent[node, index] + duration * end, index, through[node, index]
            if unspent[node, index] + duration * for_parent < least:
                least, choice[node], free[node] = unspent[node, index] + duration * for_parent, index, node
        unlocked[choice[node]] += waiting_leaves(tree, node, free[node])
        waits = waits if free[node] == node else max(waits, choice[node])
        if waits >= 0:
            unlocked[waits] += duration
    return choice, unlocked
