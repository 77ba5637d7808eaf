"""The check, which also computes the expansion."""

import math
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components

from spanloom_tasks.core import Ints, require
from spanloom_tasks.graphs._shared import adjacency_matrix
from spanloom_tasks.graphs.expander.model import Instance, Solution

DENSE_NODES = 1_000
MOST_STEPS = 3_000


def check(instance: Instance, solution: Solution) -> float:
    count, degree = instance.shape
    require((solution.node_count, solution.degree) == (count, degree), "the node count or the degree is wrong")
    if instance.form == "measure":
        assert instance.edges is not None
        require(solution.edges is None, "a graph that is only measured has no edges in its solution")
        matrix = adjacency_matrix(count, instance.edges.u, instance.edges.v)
    else:
        matrix = _listed_matrix(solution)
    if instance.form == "build":
        require(matrix.max() == 1 and not matrix.diagonal().any(), "the graph must be simple")
    if instance.form == "product":
        probe = np.random.default_rng(0).integers(-(2**63), 2**63, count)  # Freivalds' test, modulo 2^64
        require(np.array_equal(matrix @ probe, _walked(instance, probe)), "the graph is not the product")
    value = _expansion(matrix / degree)
    excess = value - 2 * math.sqrt(degree - 1) / degree - 1e-9
    too_close = abs(excess) < (1e-12 if count <= DENSE_NODES or degree <= 2 else 1e-6)
    require(solution.ramanujan == (excess <= 0) or too_close, f"ramanujan is wrong for an expansion of {value}")
    return value


def _listed_matrix(solution: Solution) -> Any:
    table, count = solution.edges, solution.node_count
    require(table is not None and len(table) and 2 * len(table) >= count, "the graph has too few edges")
    assert table is not None
    require((table.u <= table.v).all() and table.v.max() < count, "each edge needs u <= v < node_count")
    upper = sparse.csr_array((table.multiplicity, (table.u, table.v)), shape=(count, count))
    require(upper.nnz == len(table), "a pair of nodes is listed twice")
    matrix = upper + sparse.triu(upper, 1).T
    require((matrix.astype(float).sum(axis=1) == solution.degree).all(), "a node has another degree")
    return matrix


def _walked(instance: Instance, probe: Ints) -> Ints:
    """The product's matrix times a vector, one step at a time."""
    assert instance.edges is not None
    count, ends = len(instance.nodes), np.column_stack([instance.edges.u, instance.edges.v]).ravel()
    big_degree, used, ports = len(ends) // count, [0] * count, []
    for node in ends.tolist():
        ports.append(used[node])
        used[node] += 1

    def walk(clouds: list[tuple[Ints, Ints]]) -> Ints:
        values: Ints = probe.reshape(count, -1)
        for step, (u, v) in enumerate(clouds):
            if step:
                values = values.reshape(count, -1, big_degree).copy()
                values[ends, :, ports] = values[ends, :, ports][np.arange(len(ends)) ^ 1]
            before, values = values.reshape(count, -1), np.zeros_like(probe).reshape(count, -1)
            np.add.at(values.T, np.append(u, v), before.T[np.append(v, u)])
        return values.ravel()

    clouds = instance.clouds
    return walk(clouds * 2) if len(clouds) == 1 else walk(clouds) + walk(clouds[::-1])


def _expansion(steps: Any) -> float:
    count = steps.shape[0]
    if connected_components(sparse.block_array([[None, steps], [steps, None]]), connection="strong")[0] > 1:
        return 1.0  # the double cover falls apart exactly if the graph is bipartite or disconnected
    if count <= DENSE_NODES:
        return float(np.abs(np.linalg.eigvalsh(steps.toarray())[:-1]).max())
    vector = np.random.default_rng(0).standard_normal(count)
    vector -= vector.mean()
    before, diagonal, beside, value = np.zeros(count), [], [np.linalg.norm(vector)], 0.0
    while True:  # Lanczos, until both ends of the spectrum stand still
        vector /= beside[-1]
        after = steps @ vector - beside[-1] * before
        diagonal.append(after @ vector)
        after -= diagonal[-1] * vector + after.mean()
        before, vector, size = vector, after, len(diagonal)
        beside.append(np.linalg.norm(vector))
        if (last := beside[-1] < 1e-10 or size == MOST_STEPS) or size % 50 == 0:
            ends = [linalg.eigvalsh_tridiagonal(diagonal, beside[1:-1], "i", (at, at)) for at in (0, size - 1)]
            previous, value = value, float(np.abs(ends).max())
            if last or value - previous < 1e-10:
                return min(value, 1.0)
