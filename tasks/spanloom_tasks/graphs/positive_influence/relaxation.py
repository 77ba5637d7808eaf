"""The linear relaxation by Chambolle and Pock's primal-dual steps, which give a bound and guide a selection."""

import numpy as np

from spanloom_tasks.core import Flags, Floats
from spanloom_tasks.graphs.positive_influence.greedy import drop_needless
from spanloom_tasks.graphs.positive_influence.influence import Influence

STEPS = 400
ROUND_WORK = 1_000_000
BALANCE = 3
"""How much longer the steps of the shares are, and how much shorter those of the prices, than the textbook's."""


def dive(influence: Influence, best: Flags) -> tuple[Flags, float]:
    """Active nodes no more than `best`, and a bound. Keeps selecting the nodes of highest share, and relaxing again.

    Each relaxation also gives an answer: make everyone active, and drop the needless, least share first.
    """
    context, free, bounds = influence.context, np.flatnonzero(~influence.active), list[float]()
    spare, shares = influence.lack - influence.matrix @ ~influence.active, np.zeros(len(best))
    while (influence.lack > 0).any() and context.next_round():
        undecided = np.flatnonzero(~influence.active)
        shares[undecided], bound = _relax(influence)
        bounds.append(bound)
        active, order = np.ones(len(best), np.bool_), free[np.argsort(shares[free], kind="stable")]
        drop_needless(influence.first, influence.head, order, spare.copy(), active)
        best = min(best, active, key=np.count_nonzero)
        if context.meets(int(best[free].sum()), bounds[0]):
            break
        count = 1 + max(int((shares[undecided] > 0.99).sum()), int(shares[undecided].sum() / 5))
        picks = undecided[np.argsort(-shares[undecided], kind="stable")[:count]]
        shares[picks] += 1
        influence.activate(picks)
    return best, bounds[0] if bounds else 0


def _relax(influence: Influence) -> tuple[Floats, float]:
    """Each inactive node's share in a fractional selection, and a bound that holds after any number of steps."""
    short = influence.lack > 0
    serves, lack = influence.matrix[short][:, ~influence.active].astype(float), influence.lack[short]
    share_step, price_step = BALANCE / serves.sum(axis=0).clip(1), 1 / BALANCE / serves.sum(axis=1)
    share, price, bound, served_by = np.zeros(serves.shape[1]), np.zeros(len(lack)), 0.0, serves.T
    for step in range(1, STEPS + 1):
        if step % (1 + ROUND_WORK // (serves.nnz + 3 * len(share))) == 0 and not influence.context.next_round():
            break
        profit = served_by @ price - 1
        bound = max(bound, float((lack * price).sum() - profit.clip(0).sum()))
        before, share = share, (share + share_step * profit).clip(0, 1)
        price = (price + price_step * (lack - serves @ (2 * share - before))).clip(0)
    return share, bound * (1 - 1e-9)
