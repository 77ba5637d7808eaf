"""When each step of a plan is done, and how much of the demand is connected by then."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from spanloom.solved import Solved, by_role, ends
from spanloom_tasks.core import Floats, Ints, Role


@dataclass
class Timeline:
    """Entry k holds from the end of step k; entry 0 from the start."""

    times: Floats
    shares: Floats | None
    """None for a problem that has no demand."""
    axis: str
    """What the times are."""

    def reaches(self, share: float) -> float:
        """When so much of the demand is connected."""
        assert self.shares is not None
        return float(self.times[np.argmax(self.shares >= share * (1 - 1e-12))])

    @property
    def mean_wait(self) -> float:
        assert self.shares is not None
        return float(np.diff(self.shares) @ self.times[1:])


def timeline(solved: Solved) -> Timeline:
    plan, edges = solved.links, solved.network.edges
    assert plan is not None
    finish, lengths = by_role(plan, Role.FINISH), by_role(edges, Role.EDGE_VALUE)
    if finish is None and lengths is not None and solved.edge_rows is not None:
        finish = lengths[solved.edge_rows].cumsum()
    unit = next((spec.name for spec in edges.with_role(Role.EDGE_VALUE)), None) if edges is not None else None
    axis = "Steps" if finish is None else f"Time, in units of link {unit}" if unit else "Time"
    times = np.append(0.0, np.arange(1, len(plan) + 1) if finish is None else finish)
    served = _served(solved)
    if served is None:
        return Timeline(times, None, axis)
    return Timeline(times, served / served[-1] if served[-1] > 0 else np.ones(len(served)), axis)


def _served(solved: Solved) -> Floats | None:
    """The demand connected at the start and after each step: as the plan states it, or else from the pairs."""
    network, pairs, stated = solved.network, by_role(solved.instance, Role.PAIRS), by_role(solved.links, Role.PROGRESS)
    if pairs is None and stated is None:
        return None
    standing = (np.ones(network.built.sum()), (network.u[network.built], network.v[network.built]))
    count, part = sparse.csgraph.connected_components(sparse.coo_array(standing, shape=(len(network.ids),) * 2), False)
    if pairs is None:
        return np.append(min([_joined_at_first(solved, part), *stated[:1]]), stated)
    u, v = ends(pairs)
    weight = by_role(pairs, Role.DEMAND)
    weight = np.where(u != v, 1.0 if weight is None else weight, 0)
    if stated is not None:
        return np.append(min([weight[part[u] == part[v]].sum(), *stated[:1]]), stated)
    tails, heads = ends(solved.links)
    steps = _joining_steps(count, part[tails], part[heads], part[u], part[v])
    return np.bincount(steps, weight, len(tails) + 2)[:-1].cumsum()


def _joined_at_first(solved: Solved, part: Ints) -> float:
    """Without pairs, each node needs the root at its own demand; or, with no root, every other at the product."""
    demand, root = by_role(solved.network.nodes, Role.DEMAND), by_role(solved.instance, Role.ROOT)
    if demand is None:
        return 0
    if root is not None:
        return float(demand[part == part[root]].sum() - demand[root])
    return float((np.bincount(part, demand) ** 2 - np.bincount(part, demand**2)).sum() / 2)


def _joining_steps(count: int, tails: Ints, heads: Ints, u: Ints, v: Ints) -> Ints:
    """The step, from 1, that joins each pair; 0 if it needs none, and one past the last if none does."""
    never = len(tails) + 1
    parent, size, since = list(range(count)), [1] * count, [never] * count
    for step, link in enumerate(zip(tails.tolist(), heads.tolist(), strict=True), 1):
        roots = []
        for node in link:
            while parent[node] != node:
                node = parent[node]
            roots.append(node)
        small, large = sorted(roots, key=size.__getitem__)
        if small != large:
            parent[small], since[small], size[large] = large, step, size[large] + size[small]
    above, hung, steps = np.array(parent, np.int64), np.array(since, np.int64), np.zeros(len(u), np.int64)
    while (apart := (u != v) & (steps < never)).any():  # the end that was hung first climbs
        u, v = np.where(hung[u] <= hung[v], (u, v), (v, u))
        steps, u = np.where(apart, hung[u], steps), np.where(apart, above[u], u)
    return steps
