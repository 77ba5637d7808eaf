"""Fixed ways to share each pair's weight between its ends, and what a terminal can then claim under each root."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spanloom_tasks.construction.connection_time.proof.curve import Curve
from spanloom_tasks.core import Floats, Ints, inner, kernel

PRODUCT_GROUPS = 40


class Prizes(NamedTuple):
    """Terminal a's earlier partners fill the slots `first[a]` to `first[a + 1] - 1`, by rank."""

    first: Ints
    partner: Ints
    claim: Floats
    """By slot: the most that these pairs give the terminal under a root that ranks no earlier than this partner."""
    own: Floats
    """By terminal: its shares of the pairs with later partners."""
    most: Floats
    """By terminal: its prize under the best root."""


def sharings(curve: Curve) -> Iterator[Prizes]:
    """All to the later end, which suits uneven demand; then nearly half each where the two ends' demands are alike."""
    network, count = curve.network, len(curve.terminals)
    product = len(network.node_weight) > 0
    a, b = curve.rank[network.pair_u], curve.rank[network.pair_v]
    weight, ends = _grouped_products(curve) if product else (network.pair_weight, (np.maximum(a, b), np.minimum(a, b)))
    pairs = sparse.csr_array((weight / curve.total, ends), shape=(count, count))
    first, partner = pairs.indptr.astype(np.int64), pairs.indices.astype(np.int64)

    def prizes(share: Floats) -> Prizes:
        own = np.bincount(partner, share, count).astype(float)
        result = Prizes(first, partner, np.empty(len(share)), own, np.empty(count))
        _add_up(pairs.data, share, result)
        return result

    yield prizes(np.zeros(len(partner)))
    if not product:
        likeness = np.repeat(curve.demand, np.diff(first)) / np.maximum(curve.demand[partner], 1e-300)
        yield prizes(np.where(partner > 0, pairs.data * likeness / 2, 0.0))


def _grouped_products(curve: Curve) -> tuple[Floats, tuple[Ints, Ints]]:
    """Each terminal's earlier partners in a few groups. The last of a group stands for all, which only overrates."""
    mass = curve.network.node_weight[curve.terminals]
    later = np.arange(len(mass))[:, None]
    limits = np.minimum(np.r_[0, np.geomspace(1, len(mass), PRODUCT_GROUPS).round().astype(np.int64)], later)
    terminal, group = np.nonzero(np.diff(limits))
    weight = np.diff(np.r_[0, mass.cumsum()][limits])[terminal, group] * mass[terminal]
    return weight, (terminal, limits[terminal, group + 1] - 1)


@kernel
def _add_up(weight: Floats, share: Floats, prizes: Prizes) -> None:
    for terminal in range(len(prizes.own)):
        kept = best = 0.0
        for slot in range(prizes.first[terminal + 1] - 1, prizes.first[terminal] - 1, -1):
            prizes.claim[slot] = best = max(best, kept + weight[slot])  # a root passes its share on to its partner
            kept += weight[slot] - share[slot]
        prizes.most[terminal] = prizes.own[terminal] + best


@inner
def prize(prizes: Prizes, terminal: int, root: int) -> float:
    """No less than the terminal's claim under this root or any that ranks after it."""
    slot, end = prizes.first[terminal], prizes.first[terminal + 1]
    while slot < end and prizes.partner[slot] < root:
        slot += 1
    return float(prizes.own[terminal] + (prizes.claim[slot] if slot < end else 0.0))
