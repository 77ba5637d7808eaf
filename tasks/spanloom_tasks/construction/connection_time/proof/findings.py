"""What the exact methods have in common."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.core import FloatMatrix, Ints

Proceed = Callable[[], bool]
"""Asked before each slice of a few milliseconds whether to go on."""

Sums = NDArray[np.complex128]
"""Sums of weights, each the real part plus the imaginary part. See `summable`."""


class Findings(NamedTuple):
    """A method that ran to its end has an optimal plan, and its cost as the bound."""

    plan: Ints | None = None
    bound: float = 0.0


def node_demand(network: Network) -> NDArray[np.float64]:
    """The weight of all pairs at each node."""
    if len(weight := network.node_weight):
        before, after = np.r_[0, weight.cumsum()[:-1]], np.r_[weight[::-1].cumsum()[-2::-1], 0]
        return np.asarray(weight * (before + after))
    ends = (np.bincount(end, network.pair_weight, network.node_count) for end in (network.pair_u, network.pair_v))
    return np.add(*ends, dtype=float)


def demand_matrix(network: Network, nodes: Ints) -> FloatMatrix:
    """The weight between every two of the nodes, which must include the ends of all pairs."""
    if len(network.node_weight):
        above = np.triu(np.outer(network.node_weight[nodes], network.node_weight[nodes]), 1)
    else:
        place, above = np.empty(network.node_count, np.int64), np.zeros((len(nodes), len(nodes)))
        place[nodes] = np.arange(len(nodes))
        above[place[network.pair_u], place[network.pair_v]] = network.pair_weight
    return np.asarray(above + above.T)


def summable(weights: FloatMatrix) -> Sums:
    """Split each weight into a coarse real part, whose sums are exact, and a small imaginary rest.

    The weight across a cut is a difference of large sums, in which a light pair would otherwise be lost.
    """
    unit = np.spacing(4 * weights.sum())
    coarse = np.floor(weights / unit) * unit
    return np.asarray(coarse + 1j * (weights - coarse))
