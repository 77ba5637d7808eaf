"""Two rules that pass through many removals, and keep the best: take nodes out, or put them back."""

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency
from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.algorithms.union_find import find, singletons, union
from spanloom_tasks.core import Context, Flags, Floats, Ints, kernel
from spanloom_tasks.graphs.integrity.removal import Removal

STEPS_PER_ROUND = 500_000


def take_out(graph: Adjacency, component_size: Ints, context: Context) -> Removal:
    """Keep removing the node of highest degree in the largest components. O(n + m) for each."""
    size, degree = component_size.copy(), np.diff(graph.first)
    order, largest = np.empty(len(size), np.int64), np.full(len(size) + 1, size.max())
    done, best = 0, int(size.max())
    while done + 2 < best and context.next_round():
        stop = min(best - 2, done + 1 + STEPS_PER_ROUND // (len(size) + len(graph.head)))
        _take_out(graph, size, degree, order, largest, done, stop)
        best, done = min(best, int((np.arange(done, stop + 1) + largest[done : stop + 1]).min())), stop
    count = int(np.argmin(np.arange(done + 1) + largest[: done + 1]))
    return Removal(order[:count], int(largest[count]))


@kernel
def _take_out(graph: Adjacency, size: Ints, degree: Ints, order: Ints, largest: Ints, start: int, stop: int) -> None:
    """`size` is that of each node's component, and 0 once it is removed."""
    queue, seen = np.empty(len(size), np.int64), np.zeros(len(size), np.int64)
    for step in range(start, stop):
        chosen = -1
        for node in range(len(size)):
            if size[node] == largest[step] and (chosen < 0 or degree[node] > degree[chosen]):
                chosen = node
        order[step], size[chosen] = chosen, 0
        for link in range(graph.first[chosen], graph.first[chosen + 1]):
            seed = graph.head[link]
            degree[seed] -= 1
            if size[seed] == 0 or seen[seed] > step:
                continue
            queue[0], seen[seed], found, place = seed, step + 1, 1, 0
            while place < found:
                for slot in range(graph.first[queue[place]], graph.first[queue[place] + 1]):
                    other = graph.head[slot]
                    if size[other] > 0 and seen[other] <= step:
                        queue[found], seen[other] = other, step + 1
                        found += 1
                place += 1
            for place in range(found):
                size[queue[place]] = found
        largest[step + 1] = 0
        for node in range(len(size)):
            largest[step + 1] = max(largest[step + 1], size[node])


def put_back(graph: Adjacency, removed: Ints, context: Context) -> Removal:
    """Keep restoring the removed node whose component will be smallest; of equals, one of least degree.

    Components only grow, so a heap of old sizes will do. The nodes that are not in `removed` come back first.
    """
    count = len(graph.first) - 1
    tie_break, out = np.diff(graph.first) / (count + 1), np.zeros(count, np.bool_)
    out[removed] = True
    items = np.argsort(out + tie_break, kind="stable")
    keys, sets, seen = (out + tie_break)[items], singletons(count), np.zeros(count, np.bool_)
    order, sizes, back = np.empty(count, np.int64), np.zeros(count + 1, np.int64), np.zeros(count, np.bool_)
    waiting = count
    while waiting and context.next_round():
        waiting = _put_back(graph, sets, back, seen, keys, items, waiting, order, sizes)
    largest = np.maximum.accumulate(sizes[: count - waiting + 1])
    restored = int(np.argmin(largest - np.arange(len(largest))))
    back[order[restored : count - waiting]] = False
    return Removal(np.flatnonzero(~back), int(largest[restored]))


@kernel
def _put_back(
    graph: Adjacency,
    sets: Ints,
    back: Flags,
    seen: Flags,
    keys: Floats,
    items: Ints,
    waiting: int,
    order: Ints,
    sizes: Ints,
) -> int:
    steps = 0
    while waiting and steps < STEPS_PER_ROUND // 10:
        key, node, size = keys[0], items[0], 1
        waiting, start, stop = pop(keys, items, waiting), graph.first[node], graph.first[node + 1]
        steps += stop - start + 1
        for slot in range(start, stop):
            root = find(sets, graph.head[slot])
            if back[root] and not seen[root]:
                size, seen[root] = size - sets[root], True
        for slot in range(start, stop):
            seen[find(sets, graph.head[slot])] = False
        if 1 <= int(key) < size:
            waiting = push(keys, items, waiting, size + (stop - start) / (len(sets) + 1), node)
            continue
        back[node], order[len(sets) - waiting - 1], sizes[len(sets) - waiting] = True, node, size
        for slot in range(start, stop):
            if back[graph.head[slot]]:
                union(sets, node, graph.head[slot])
    return waiting
