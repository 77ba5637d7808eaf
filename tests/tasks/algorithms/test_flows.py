import networkx as nx
import numpy as np
import pytest

from spanloom_tasks.algorithms.max_flow import Residual
from spanloom_tasks.algorithms.network_simplex import min_cost_flow
from spanloom_tasks.core import Context, Infeasible, Sense


def network(seed):
    """Arcs with cycles, zero capacities and negative costs, and supplies that add up to 0."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 40))
    tail, head = np.divmod(np.unique(rng.integers(count**2, size=6 * count)), count)
    tail, head = tail[tail != head], head[tail != head]
    supply = np.bincount(rng.integers(count, size=count), minlength=count) - 1
    return tail, head, rng.integers(4, size=len(tail)), rng.integers(-3, 9, len(tail)), supply


def left_over(tail, head, flow, supply):
    return supply + np.bincount(head, flow, len(supply)) - np.bincount(tail, flow, len(supply))


@pytest.mark.parametrize("move", [Residual.push, Residual.pull])
def test_as_much_gets_through_as_networkx_finds(move):
    for seed in range(60):
        tail, head, capacity, _, supply = network(seed)
        graph = nx.empty_graph(["in", "out"], nx.DiGraph)
        graph.add_weighted_edges_from(zip(tail, head, capacity, strict=True), "capacity")
        for node, amount in enumerate(supply):
            graph.add_edge(*(("in", node) if amount > 0 else (node, "out")), capacity=abs(amount))
        residual, excess = Residual(len(supply), tail, head, capacity), supply.copy()
        move(residual, excess, Context(Sense.MINIMIZE))
        assert ((residual.flow >= 0) & (residual.flow <= capacity)).all()
        assert (excess == left_over(tail, head, residual.flow, supply)).all()
        assert supply.clip(0).sum() - excess.clip(0).sum() == nx.maximum_flow_value(graph, "in", "out")


@pytest.mark.parametrize("unit", [1, 1e-100, 1e100])
def test_the_cheapest_flow_costs_what_networkx_finds_and_its_prices_prove_it(unit):
    for seed in range(60):
        tail, head, capacity, cost, supply = network(seed)
        graph = nx.DiGraph()
        graph.add_nodes_from((node, {"demand": -amount}) for node, amount in enumerate(supply))
        for u, v, room, weight in zip(tail, head, capacity, cost, strict=True):
            graph.add_edge(u, v, capacity=room, weight=weight)
        arguments = tail, head, capacity, cost * float(unit), supply, Context(Sense.MINIMIZE)
        try:
            least = nx.min_cost_flow_cost(graph)
        except nx.NetworkXUnfeasible:
            with pytest.raises(Infeasible):
                min_cost_flow(*arguments)
            continue
        flow, price = min_cost_flow(*arguments)
        assert ((flow >= 0) & (flow <= capacity)).all()
        assert not left_over(tail, head, flow, supply).any()
        assert flow @ cost == least
        reduced = cost + (price[tail] - price[head]) / unit
        assert (reduced[flow < capacity] > -1e-9).all()
        assert (reduced[flow > 0] < 1e-9).all()
