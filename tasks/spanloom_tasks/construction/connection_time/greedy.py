"""The greedy rule: build the shortest path between the two components with the most demand per unit of its length.

No table of distances is kept. Each component knows the best ratio that it can offer. Building a path changes only
distances through the component that it made, the *focus*; so distances from the focus are enough to update the offers,
and while the focus stays the same they are repaired, not computed again.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.adjacency import Adjacency, adjacency
from spanloom_tasks.algorithms.heap import pop, push
from spanloom_tasks.algorithms.union_find import find, union
from spanloom_tasks.construction.connection_time.network import Network
from spanloom_tasks.core import Context, Floats, Ints, inner, kernel

SLICE = 100_000
"""The nodes and pairs to visit between two looks at the clock."""

SURVEYED, FOCUS, BUILT = range(3)
NO_OFFER = -1.0


class _Paths(NamedTuple):
    """Distances from the focus, where what is built has no length."""

    graph: Adjacency
    length: Floats
    near: Floats
    via: Ints
    reached: Ints
    """The nodes that the last spread lowered."""
    keys: Floats
    items: Ints


class _Demands(NamedTuple):
    """The components, each with a ring of its pairs, or with its mass in the product form."""

    sets: Ints
    ring: Ints
    """Entry a is the head of component a's ring; the others are ends of pairs."""
    partner: Ints
    weight: Floats
    seen: Ints
    pull: Floats
    """Each component's demand with the focus. In the product form, its mass."""
    heaviest: Floats
    """No less than a component's demand with any other but the focus."""
    product: bool


class _Offers(NamedTuple):
    """Each component's ratio, in a tournament tree: `winner[1]` has the best."""

    ratio: Floats
    partner: Ints
    winner: Ints


def greedy_plan(network: Network, context: Context) -> Ints:
    """A plan to start from. On a large network it takes rounds; if they run out, the shortest edges complete it."""
    plan, complete = follow_rule(network, context.next_round)
    return plan if complete else np.concatenate([plan, np.argsort(network.length, kind="stable")])


def follow_rule(network: Network, proceed: Callable[[], bool]) -> tuple[Ints, bool]:
    """The edges that the rule builds for as long as `proceed` allows, and whether they join all pairs.

    O(n (m log m + p)) at worst, and far less while one component does the growing.
    """
    count, product = network.node_count, len(network.node_weight) > 0
    slots, entries = 2 * len(network.u) + count, count + 2 * len(network.pair_u)
    numbers, links, winners = np.zeros((5, count)), np.full((6, count), -1), np.empty((2, 2 * count), np.int64)
    graph, plan = adjacency(count, network.u, network.v, False), links[0]
    heap = np.empty(slots), np.empty(slots, np.int64)
    paths = _Paths(graph, network.length.copy(), numbers[0], links[1], links[2], *heap)
    rings = np.empty(entries, np.int64), np.empty(entries, np.int64), np.empty(entries)
    demands = _Demands(links[3], *rings, links[4], numbers[1], numbers[2], product)
    standing, drawn = _Offers(numbers[3], links[5], winners[0]), _Offers(numbers[4], links[5], winners[1])
    progress = np.array([0, -1, 0])
    while count and not _advance(network, paths, demands, standing, drawn, progress, plan):
        if not proceed():
            return plan[: progress[BUILT]], False
    return plan[: progress[BUILT]], True


@kernel
def _advance(
    network: Network, paths: _Paths, demands: _Demands, standing: _Offers, drawn: _Offers, progress: Ints, plan: Ints
) -> bool:
    """Do a slice of the work, and say whether the plan is complete.

    `drawn` holds each component's pull over its distance from the focus, and `standing` the offers with others.
    """
    if progress[SURVEYED] == 0:
        _prepare(network, paths.near, demands, standing, drawn)
    work = 0
    while work < SLICE and progress[SURVEYED] < network.node_count:
        work += _survey(paths, demands, standing, progress[SURVEYED])
        progress[SURVEYED] += 1
    while work < SLICE:
        focus, target, rival = progress[FOCUS], drawn.winner[1], standing.winner[1]
        scale = demands.pull[focus] if demands.product and focus >= 0 else 1.0
        if drawn.ratio[target] < 0 or standing.ratio[rival] > scale * drawn.ratio[target]:
            if standing.ratio[rival] < 0:
                return True
            target, partner = rival, find(demands.sets, standing.partner[rival])
            if partner != focus:
                work += _refocus(paths, demands, standing, drawn, focus, scale, partner)
                progress[FOCUS] = partner
        work += _build_path(network.u, network.v, paths, demands, standing, drawn, target, progress, plan)
    return False


@kernel
def _prepare(network: Network, near: Floats, demands: _Demands, standing: _Offers, drawn: _Offers) -> None:
    count, ring = network.node_count, demands.ring
    for node in range(count):
        near[node], standing.ratio[node], drawn.ratio[node] = np.inf, NO_OFFER, NO_OFFER
        ring[node] = demands.partner[node] = standing.winner[count + node] = drawn.winner[count + node] = node
        if demands.product:
            demands.pull[node] = demands.heaviest[node] = network.node_weight[node]
    for entry in range(count - 1, 0, -1):
        standing.winner[entry] = drawn.winner[entry] = drawn.winner[2 * entry]
    ends = adjacency(count, network.pair_u, network.pair_v, count < 0)
    for node in range(count):
        for slot in range(ends.first[node], ends.first[node + 1]):
            entry, weight = count + slot, network.pair_weight[ends.edge[slot]]
            demands.partner[entry], demands.weight[entry] = ends.head[slot], weight
            ring[entry], ring[node] = ring[node], entry
            demands.heaviest[node] = max(demands.heaviest[node], weight)


@inner
def _survey(paths: _Paths, demands: _Demands, standing: _Offers, node: int) -> int:
    """Find a node's first offer. In the product form a pair is left to its heavier end."""
    pull, near, heaviest = demands.pull, paths.near, demands.heaviest[node]
    if heaviest == 0:
        return 1
    work = _add_pull(demands, node, 1.0)
    count = _spread(paths, _start_at(paths, node, 0), pull, heaviest)
    for other in paths.reached[:count]:
        if near[other] > 0 and pull[other] > 0:
            ratio = pull[other] * (heaviest if demands.product else 1.0) / near[other]
            if ratio > standing.ratio[node]:
                standing.partner[node] = other
                _offer(standing, node, ratio)
        near[other] = np.inf
    _add_pull(demands, node, -1.0)
    return work + count


@inner
def _refocus(
    paths: _Paths, demands: _Demands, standing: _Offers, drawn: _Offers, old: int, scale: float, new: int
) -> int:
    """Let the offers with the old focus stand, and measure from the new one."""
    pull, heaviest, count, largest = demands.pull, demands.heaviest, len(demands.pull), 0.0
    for node in range(count):
        if drawn.ratio[node] >= 0 and scale * drawn.ratio[node] > standing.ratio[node]:
            standing.partner[node] = old
            _offer(standing, node, scale * drawn.ratio[node])
        largest = max(largest, pull[node])
    for node in range(count):
        if demands.product:
            heaviest[node] = pull[node] * largest
        else:
            heaviest[node], pull[node] = largest if node == old else max(heaviest[node], pull[node]), 0.0
        paths.near[node], drawn.ratio[node] = np.inf, NO_OFFER
    work = _add_pull(demands, new, 1.0)
    _offer(standing, new, NO_OFFER)
    for node in paths.reached[: _spread(paths, _start_at(paths, new, 0), pull, np.inf)]:
        if demands.sets[node] < 0 and node != new and pull[node] > 0:
            drawn.ratio[node] = pull[node] / paths.near[node]
    for entry in range(count - 1, 0, -1):
        left, right = drawn.winner[2 * entry], drawn.winner[2 * entry + 1]
        drawn.winner[entry] = left if drawn.ratio[left] >= drawn.ratio[right] else right
    return work + count


@inner
def _build_path(
    u: Ints,
    v: Ints,
    paths: _Paths,
    demands: _Demands,
    standing: _Offers,
    drawn: _Offers,
    node: int,
    progress: Ints,
    plan: Ints,
) -> int:
    """Build the way from the focus to a node, and update the offers that this improves."""
    sets, near, pull = demands.sets, paths.near, demands.pull
    steps = size = work = 0
    while near[node] > 0:
        paths.reached[steps] = node
        node = u[paths.via[node]] + v[paths.via[node]] - node
        steps += 1
    for index in range(steps - 1, -1, -1):
        node = paths.reached[index]
        size = _start_at(paths, node, size)
        if find(sets, node) != progress[FOCUS]:
            plan[progress[BUILT]], paths.length[paths.via[node]] = paths.via[node], 0.0
            progress[BUILT] += 1
            work += _absorb(near, demands, standing, drawn, find(sets, node), progress)
    focus, count = progress[FOCUS], _spread(paths, size, pull, np.inf)
    scale = pull[focus] if demands.product else 1.0
    for node in paths.reached[:count]:
        if sets[node] < 0 and node != focus:
            if pull[node] > 0:
                _offer(drawn, node, pull[node] / near[node])
            hopeful = demands.heaviest[node] / near[node] > max(standing.ratio[node], scale * drawn.ratio[node])
            if hopeful and (pull[node] > scale or not demands.product):
                work += _offer_through_focus(near, demands, standing, node, focus)
    return work + count


@inner
def _absorb(near: Floats, demands: _Demands, standing: _Offers, drawn: _Offers, component: int, progress: Ints) -> int:
    focus, ring, pull = progress[FOCUS], demands.ring, demands.pull
    work, entry = _add_pull(demands, component, 1.0), ring[component]
    while entry != component:
        other = demands.partner[entry]
        if other != focus:
            _offer(drawn, other, pull[other] / near[other])
        entry = ring[entry]
    _offer(standing, component, NO_OFFER)
    _offer(drawn, component, NO_OFFER)
    ring[focus], ring[component] = ring[component], ring[focus]
    mass, pull[focus], pull[component] = pull[focus] + pull[component], 0.0, 0.0
    progress[FOCUS] = union(demands.sets, focus, component)
    pull[progress[FOCUS]] = mass if demands.product else 0.0
    return work


@inner
def _offer_through_focus(near: Floats, demands: _Demands, standing: _Offers, component: int, focus: int) -> int:
    best, pull, entry = standing.ratio[component], demands.pull, component
    count = len(near) if demands.product else _tidy(demands, component)
    for index in range(count):
        entry = demands.ring[entry]
        other = index if demands.product else demands.partner[entry]
        weight = pull[component] * pull[other] if demands.product else demands.weight[entry]
        if weight > 0 and other != component and other != focus and weight / (near[component] + near[other]) > best:
            best, standing.partner[component] = weight / (near[component] + near[other]), other
    _offer(standing, component, best)
    return count


@inner
def _add_pull(demands: _Demands, component: int, sign: float) -> int:
    count, entry = _tidy(demands, component), component
    for _ in range(count):
        entry = demands.ring[entry]
        demands.pull[demands.partner[entry]] += sign * demands.weight[entry]
    return count


@inner
def _tidy(demands: _Demands, component: int) -> int:
    """Leave one entry in the component's ring for each other component. Returns their count."""
    sets, ring, partner, weight, seen = demands.sets, demands.ring, demands.partner, demands.weight, demands.seen
    count, last, entry = 0, component, ring[component]
    while entry != component:
        other = find(sets, partner[entry])
        if other != component and seen[other] < 0:
            seen[other], partner[entry], ring[last], last = entry, other, entry, entry
            count += 1
        elif other != component:
            weight[seen[other]] += weight[entry]
        entry = ring[entry]
    ring[last] = component
    for _ in range(count):
        entry = ring[entry]
        seen[partner[entry]] = -1
    return count


@inner
def _offer(offers: _Offers, component: int, ratio: float) -> None:
    ratios, _, winner = offers
    ratios[component], entry = ratio, (len(ratios) + component) >> 1
    while entry:
        left, right = winner[2 * entry], winner[2 * entry + 1]
        best = left if ratios[left] >= ratios[right] else right
        if best == winner[entry] and best != component:
            return
        winner[entry] = best
        entry >>= 1


@inner
def _start_at(paths: _Paths, node: int, size: int) -> int:
    paths.near[node], paths.keys[size], paths.items[size] = 0.0, 0.0, node
    return size + 1


@inner
def _spread(paths: _Paths, size: int, demand: Floats, heaviest: float) -> int:
    """Dijkstra from the heap's nodes, until a demand of `heaviest` could no longer give the best ratio seen.

    Returns how many nodes it reached.
    """
    (first, head, edge), length, near, via, reached, keys, items = paths
    count, best = 0, 0.0
    while size:
        distance, node = keys[0], items[0]
        size = pop(keys, items, size)
        if distance > near[node]:
            continue
        reached[count] = node
        count += 1
        if distance > 0:
            best = max(best, demand[node] / distance)
        if heaviest < best * distance:
            continue
        for slot in range(first[node], first[node + 1]):
            further = distance + length[edge[slot]]
            if further < near[head[slot]]:
                near[head[slot]], via[head[slot]] = further, edge[slot]
                size = push(keys, items, size, further, head[slot])
    return count
