"""Best-first branch and bound on the order of hire.

Hiring a node settles all its edges. Each is built at once, or waits for its other end, or turns out to belong to the
initial matching. A state says which nodes are hired and which of the others have given away their free edge. That
fixes the set of edges built, so only the cheapest way to each state is kept, as in a dynamic program over subsets.
"""

import heapq
import itertools
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.construction.relay_hire.backbone import Backbone
from spanloom_tasks.construction.relay_hire.knapsack import has_small_whole_rates, least_unbuilt
from spanloom_tasks.construction.relay_hire.relaxation import relaxed_optimum
from spanloom_tasks.construction.relay_hire.search import Search
from spanloom_tasks.core import Context, Floats, Ints, kernel

State = tuple[int, ...]
"""For each node: `HIRED`, `OPEN`, or the neighbour to which its free edge leads."""
HIRED, OPEN = -2, -1

NODES_A_ROUND = 5_000
MOST_BYTES = 2**29


class Prover:
    """Improves the search's order, or proves it optimal. `bound` holds at any time."""

    def __init__(self, search: Search, context: Context) -> None:
        self.search, self.context, self.bound = search, context, 0.0
        tree = search.tree
        self._knapsack = has_small_whole_rates(tree, 2 * len(tree.rate))
        self._links: list[dict[int, float]] = [{} for _ in tree.rate]
        for node in range(1, len(tree.rate)):
            above = int(tree.parent[node])
            self._links[node][above] = self._links[above][node] = float(tree.duration[node])

    def rounds(self) -> Iterator[None]:
        """One round a step, until the proof is complete or its states outgrow their memory."""
        count, work = len(self._links), 0
        start = (OPEN,) * count
        cheapest = {start: 0.0}
        queue: list[tuple[float, float, State, tuple[int, ...]]] = [(0.0, 0.0, start, ())]
        while queue and not self.context.meets(self.search.cost, queue[0][0]):
            self.bound, paid, state, order = heapq.heappop(queue)
            if len(order) == count:
                self.search.offer(np.array(order))
                return
            for node, child, cost in self._hires(state, paid) if paid == cheapest[state] else ():
                if cost < cheapest.get(child, np.inf):
                    cheapest[child] = cost
                    bound = max(self.bound, cost + self._still_to_pay(child))
                    if not self.context.meets(self.search.cost, bound):
                        heapq.heappush(queue, (bound, cost, child, (*order, node)))
                work += count
                if work >= NODES_A_ROUND:
                    if len(cheapest) * (300 + 12 * count) > MOST_BYTES:
                        return
                    work = 0
                    yield
        self.bound = self.search.cost

    def _still_to_pay(self, state: State) -> float:
        relaxation = self.search.relaxation
        return _still_to_pay(self.search.tree, np.array(state), relaxation.levels, relaxation.prices, self._knapsack)

    def _hires(self, state: State, paid: float) -> Iterator[tuple[int, State, float]]:
        """Each way to hire one more node: the node, the new state and the cost so far."""
        tree = self.search.tree
        hired = float(tree.rate[np.array(state) == HIRED].sum())
        for node, links in enumerate(self._links):
            if state[node] == HIRED:
                continue
            level = hired + float(tree.rate[node])
            waiting = sum(time for other, time in links.items() if state[other] == HIRED and other != state[node])
            helpers = [other for other in links if state[other] == OPEN]
            for size in range(len(helpers) + 1):
                for chosen in itertools.combinations(helpers, size):
                    child, times = list(state), [links[other] for other in chosen]
                    child[node] = HIRED
                    for other in chosen:
                        child[other] = node
                    times = sorted([*times, float(tree.longest_leaf[node])])
                    if state[node] == OPEN:
                        times.pop()  # its own free edge puts the longest of them in the initial matching
                    yield node, tuple(child), paid + level * (float(tree.other_leaves[node]) + sum(times) + waiting)


@kernel
def _still_to_pay(tree: Backbone, state: Ints, levels: Floats, prices: Floats, knapsack: bool) -> float:
    """A bound on the cost of the edges that a state has not built."""
    rest, hired = _remainder(tree, state)
    raised = np.empty(len(levels))
    for index in range(len(levels)):
        raised[index] = max(levels[index], hired)
    bound = relaxed_optimum(rest, raised, prices)[0]
    if not knapsack:
        return bound
    least = least_unbuilt(rest)
    total = hired * least[0]
    for unbuilt in least:
        total += unbuilt
    return max(bound, total)


@kernel
def _remainder(tree: Backbone, state: Ints) -> tuple[Backbone, float]:
    """The problem that a state leaves, and the rate that it has hired."""
    count, hired = len(state), 0.0
    duration, leaves, longest, rate = np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count)
    spent = np.zeros(count, np.bool_)
    for node in range(count):
        spent[node] = state[node] != OPEN
        if state[node] == HIRED:
            hired += tree.rate[node]
        else:
            longest[node], rate[node] = 0.0 if spent[node] else tree.longest_leaf[node], tree.rate[node]
            leaves[node] = tree.other_leaves[node] + (tree.longest_leaf[node] - longest[node])
    for node in range(1, count):
        waiting, other = (tree.parent[node], node) if state[node] == HIRED else (node, tree.parent[node])
        if state[other] != HIRED:
            duration[node] = tree.duration[node]
        elif state[waiting] != HIRED and state[waiting] != other:
            leaves[waiting] += tree.duration[node]
    return Backbone(tree.parent, duration, leaves, longest, rate, spent), hired
