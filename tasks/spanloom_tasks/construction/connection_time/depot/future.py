"""What the relaxation's prices say about the rest of a plan, once a set of nodes is reached.

The cuts that the set has not entered keep their prices. Each charges its price to the nodes of its core, and Smith's
rule on the charges bounds the cost to come. No set of nodes can be reached in less time than the sum of their charges.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.construction.connection_time.depot.cuts import Sets
from spanloom_tasks.construction.connection_time.depot.relaxation import Prices
from spanloom_tasks.core import Floats, Ints, kernel

Bits = NDArray[np.int64]
"""A set of nodes, 64 to the word; or a row of such words for each set."""


class Guide(NamedTuple):
    """The prices, laid out for kernels. The nodes inside cut c are `member[first[c] : first[c + 1]]`."""

    inside: Bits
    first: Ints
    member: Ints
    charge: Floats
    """What the cut charges to each member."""
    price: Floats
    margin: Floats
    """Times the price."""
    entry: Floats


def guide_of(prices: Prices) -> Guide:
    cuts, price, entry = prices
    cut, member = np.nonzero(cuts.inside)
    first, charge = np.searchsorted(cut, np.arange(len(price) + 1)), price[cut] * cuts.share[cut, member]
    return Guide(packed(cuts.inside), first, member.copy(), charge, price, price * cuts.margin, entry)


def packed(sets: Sets) -> Bits:
    padded = np.pad(sets, ((0, 0), (0, -sets.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view("<i8")


@kernel
def holds(sets: Bits, row: int, node: int) -> bool:
    return bool((sets[row, node >> 6] >> (node & 63)) & 1)


@kernel
def charge_nodes(guide: Guide, sets: Bits, row: int, intact: Ints, charge: Floats, toll: Floats) -> int:
    """List the cuts that the set has not entered, and return their number.

    A node's `toll` is how much of an edge from the set to it the prices account for.
    """
    for node in range(len(charge)):
        charge[node] = toll[node] = guide.entry[node]
    count = 0
    for cut in range(len(guide.price)):
        common = 0
        for word in range(sets.shape[1]):
            common |= sets[row, word] & guide.inside[cut, word]
        if not common:
            intact[count] = cut
            count += 1
            for index in range(guide.first[cut], guide.first[cut + 1]):
                charge[guide.member[index]] += guide.charge[index]
                toll[guide.member[index]] += guide.price[cut]
    return count


@kernel
def charge_after(guide: Guide, intact: Ints, node: int, charge: Floats, after: Floats) -> float:
    """The charges `after` one more node is reached. Returns the margins of the cuts that are then still intact."""
    for other in range(len(charge)):
        after[other] = charge[other]
    margin = 0.0
    for cut in intact:
        if holds(guide.inside, cut, node):
            for index in range(guide.first[cut], guide.first[cut + 1]):
                after[guide.member[index]] -= guide.charge[index]
        else:
            margin += guide.margin[cut]
    return margin


@kernel
def smith(charge: Floats, weight: Floats, nodes: Ints, skipped: int, pace: Floats, ranked: Ints) -> float:
    """The least cost of the nodes but one as independent jobs, which go to `ranked`. Fast if they are nearly in order.

    A node without weight need not be built, so it counts only if its charge is negative.
    """
    count = 0
    for node in nodes:
        if node != skipped:
            hole = count
            key = charge[node] / weight[node] if weight[node] else -np.inf if charge[node] < 0 else np.inf
            while hole and pace[hole - 1] > key:
                pace[hole], ranked[hole] = pace[hole - 1], ranked[hole - 1]
                hole -= 1
            pace[hole], ranked[hole] = key, node
            count += 1
    cost = waiting = 0.0
    for index in range(count - 1, -1, -1):
        waiting += weight[ranked[index]]
        cost += charge[ranked[index]] * waiting
    return cost


@kernel
def least_saving(charge: Floats, weight: Floats, ranked: Ints, waiting: float, node: int, shortest: float) -> float:
    """What any rest of a plan would save if this terminal, with no edge below `shortest`, were reached already.

    Its edge would not hold up the nodes after it, and it would not wait for those before it.
    """
    saving = shortest * waiting
    for other in ranked:
        change = weight[node] * charge[other] - shortest * weight[other]
        if change > 0:
            break
        if other != node:
            saving += change
    return saving
