"""The greedy rule for covering, which the paper's rounds use too."""

import numpy as np

from spanloom_tasks.core import Flags, Ints, kernel
from spanloom_tasks.graphs.positive_influence.influence import Influence


def select_greedily(influence: Influence) -> None:
    picks = cover(influence, np.flatnonzero(~influence.active), influence.lack.copy(), serves_itself=False)
    influence.activate(picks)
    for some in influence.slices(picks[::-1]):
        drop_needless(influence.first, influence.head, some, influence.lack, influence.active)


def cover(influence: Influence, candidates: Ints, lack: Ints, *, serves_itself: bool) -> Ints:
    """Keep picking the first candidate that serves most nodes with a lack, until there is none. Uses up `lack`.

    Gains only fall, so one pass in node order makes all the picks of the highest gain.
    """
    gain, picks = np.zeros(len(lack), np.int64), [np.empty(0, np.int64)]
    gain[candidates] = influence.neighbours_among(lack > 0, candidates) + serves_itself * (lack[candidates] > 0)
    while len(candidates := candidates[gain[candidates] > 0]):
        highest = int(gain[candidates].max())
        for some in influence.slices(candidates[gain[candidates] == highest]):
            picks.append(some[: _pick(influence.first, influence.head, some, highest, gain, lack, serves_itself)])
    return np.concatenate(picks)


@kernel
def _pick(first: Ints, head: Ints, nodes: Ints, highest: int, gain: Ints, lack: Ints, serves_itself: bool) -> int:
    """Move the picks to the front of `nodes`, and count them."""
    count = 0
    for node in nodes:
        if gain[node] == highest:
            nodes[count], gain[node] = node, 0
            count += 1
            for slot in range(first[node], first[node + 1] + serves_itself):
                served = head[slot] if slot < first[node + 1] else node
                lack[served] -= 1
                if lack[served] == 0:
                    gain[served] -= serves_itself
                    for onward in range(first[served], first[served + 1]):
                        gain[head[onward]] -= 1
    return count


@kernel
def drop_needless(first: Ints, head: Ints, nodes: Ints, lack: Ints, active: Flags) -> None:
    for node in nodes:
        slot = first[node]
        while slot < first[node + 1] and lack[head[slot]] < 0:
            slot += 1
        if slot == first[node + 1]:
            active[node] = False
            for slot in range(first[node], first[node + 1]):
                lack[head[slot]] += 1
