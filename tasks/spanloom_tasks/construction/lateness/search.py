"""Annealing over spanning forests, in cycles of growing length."""

from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.chance import stream
from spanloom_tasks.algorithms.shortest_paths import shortest_paths, spread
from spanloom_tasks.construction.lateness.exchanges import anneal
from spanloom_tasks.construction.lateness.network import Forest, Network, forest_of, kruskal
from spanloom_tasks.core import Floats, Ints

NODES_A_ROUND = 300_000
"""A round tries exchanges until it has passed over about this many nodes, or ten times as many on a large network."""
HOT, COLD = 0.3, 0.03
"""The first and last heat of a long cycle, in typical edge lengths."""
PACES = ((0.5, 2.0), (0.2, 1.6), (0.08, 1.6), (0.02, 1.6))
"""For each start: the share of the stages that its first step joins, and the factor by which each step adds to it."""


class Search:
    """Holds the best forest so far, from the minimum spanning forest on."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.best = kruskal(network, network.length)

    @property
    def lateness(self) -> float:
        return max(self.best.lateness, self.network.floor)

    def offer(self, forest: Forest) -> None:
        if forest.lateness < self.best.lateness:
            self.best = forest_of(self.network, forest.chosen.copy())

    def rounds(self, rng: np.random.Generator) -> Iterator[None]:
        """One round a step, without end."""
        yield from self._grow_in_steps()
        rounds = 3
        while True:
            yield from self._cool(rounds, rng)
            rounds += rounds // 3

    def _cool(self, rounds: int, rng: np.random.Generator) -> Iterator[None]:
        """One cycle, from the best forest. It starts only as hot as it has time to recover from."""
        network, forest, chance, nodes = self.network, self.best, stream(rng), self.network.node_count
        tries = max(NODES_A_ROUND // (nodes + 100), min(500, 10 * NODES_A_ROUND // nodes), 1)
        unit = float(np.median(network.length[forest.stage < len(network.due)]))
        first = min(HOT, COLD * rounds * tries / len(network.u)) * rng.uniform(0.5, 2)
        softness = rng.uniform(6, 14) * max(1, nodes / 300) ** 0.5
        for heat in np.geomspace(first, min(first, COLD), rounds) * unit:
            forest = self._rerouted(forest, heat, rng)
            shaken = network.length * rng.uniform(1, 1.1, len(network.u))
            forest = regrown(network, forest.stage, shaken, len(network.due))
            best, record = self.best.chosen.copy(), self.best.lateness
            if anneal(network, forest, best, record, heat, softness * heat, tries, chance) < record:
                self.best = forest_of(network, best)
            yield

    def _grow_in_steps(self) -> Iterator[None]:
        """Join the pairs up to one stage as a Steiner forest, then up to a later one, and so on; for several paces."""
        network, count, work = self.network, len(self.network.due), 0
        for first, growth in PACES:
            stages, until = np.full(len(network.u), count), first * count
            while until < count:
                forest = regrown(network, stages, network.length, int(until) + 1)
                stages, until = np.where(forest.stage <= until, forest.stage, count), until * growth
                if (work := work + 20 * len(network.u)) > NODES_A_ROUND:
                    work = 0
                    yield
            self.offer(regrown(network, stages, network.length, count))

    def _rerouted(self, forest: Forest, heat: float, rng: np.random.Generator) -> Forest:
        """Give one stage a new shortest path, with a discount on what later stages build. Keep it if it is good."""
        network, never = self.network, len(self.network.due)
        share = network.length * (forest.stage <= forest.late.argmax())
        stage = rng.choice(forest.stage, p=share / share.sum())
        discount = np.where((forest.stage > stage) & (forest.stage < never), rng.random(), forest.stage >= stage)
        stages = np.where(forest.stage == stage, never, forest.stage)
        _, via = shortest_paths(network.graph, network.length * discount, int(network.stage_u[stage]))
        path = path_to(network, via, network.stage_v[stage])
        stages[path] = np.minimum(stages[path], stage)
        changed = regrown(network, stages, network.length, never)
        self.offer(changed)
        return changed if changed.lateness < forest.lateness + heat * rng.exponential() else forest


def path_to(network: Network, via: Ints, node: int) -> list[int]:
    """The edges from a node back to the source of a shortest-path tree."""
    path = []
    while (edge := via[node]) >= 0:
        path.append(int(edge))
        node = network.u[edge] + network.v[edge] - node
    return path


def regrown(network: Network, stage: Ints, length: Floats, stages: int) -> Forest:
    """Keep the edges that have a stage, and hang all else on them and on the first `stages` pairs by shortest paths.

    Each edge left out then stands for a short path between two nodes in use, which one exchange brings in whole.
    """
    used = stage < len(network.due)
    distance, via = np.full(network.node_count, np.inf), np.full(network.node_count, -1)
    for ends in (network.u[used], network.v[used], network.stage_u[:stages], network.stage_v[:stages]):
        distance[ends] = 0
    spread(network.graph, length, distance, via)
    detour = distance[network.u] + length + distance[network.v]
    detour[via[via >= 0]] = 0
    return kruskal(network, stage, detour)
