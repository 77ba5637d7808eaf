"""What both methods work out for each family, a node with its children, and how that becomes a matching."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.fields import Ends
from spanloom_tasks.core import Answer, Floats, Ints, kernel
from spanloom_tasks.trees.extended_matching.model import Instance, Solution


class Families(NamedTuple):
    """Nodes are known by their places in an order in which siblings stand together, after their parent."""

    node: Ints
    first_child: Ints
    end_child: Ints
    weight: Floats
    pivot: Floats
    """Its distance from the node's weight is the loss: what the subtree gives up if the node is paired outside it."""
    partner_without: Ints
    """A child's partner within its parent's family if the parent is paired elsewhere, or -1."""
    partner_with: Ints
    """The same if the parent is available."""


def families(instance: Instance, order: Ints) -> Families:
    tree, weight = instance.tree, instance.nodes.weight[order]
    partners = np.full((2, len(order)), -1)
    return Families(order, tree.first_child[order], tree.end_child[order], weight, weight.copy(), *partners)


def matching(solved: Families, method: str) -> Answer[Solution]:
    """The answer once every family is solved. The check of the pivots proves it optimal."""
    partner = _settle(solved)
    first = np.flatnonzero(partner > np.arange(len(partner)))
    pivots = np.empty_like(solved.pivot)
    pivots[solved.node] = solved.pivot
    pairs = Ends(u=solved.node[first], v=solved.node[partner[first]])
    return Answer(Solution(pairs=pairs, pivots=pivots), proven=True, solved_by=method)


@kernel
def _settle(solved: Families) -> Ints:
    partner = np.empty(len(solved.node), np.int64)
    partner[0] = -1
    for head in range(len(partner)):
        chosen = solved.partner_with if partner[head] < 0 else solved.partner_without
        for child in range(solved.first_child[head], solved.end_child[head]):
            partner[child] = chosen[child]
            if chosen[child] == head:
                partner[head] = child
    return partner
