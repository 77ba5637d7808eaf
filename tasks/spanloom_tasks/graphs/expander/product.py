"""One step of the generalized zig-zag product."""

from typing import Any

import numpy as np
from scipy import sparse

from spanloom_tasks.core import Context, Ints
from spanloom_tasks.graphs._shared import adjacency_matrix
from spanloom_tasks.graphs._timing import require_time
from spanloom_tasks.graphs.expander.model import Instance


def product(instance: Instance, context: Context) -> Any:
    """The product's adjacency matrix."""
    (count, degree), clouds = instance.shape, instance.clouds
    places = count // len(instance.nodes)
    entries = count * min(count, degree)
    context.require_memory(120 * entries, "use smaller graphs, or build one by random")
    require_time(context, 2e-7 * entries, "multiplying the graphs")
    landing, walks = _big_step(instance, places), None
    for ends in clouds * 2 if len(clouds) == 1 else clouds:
        step = sparse.kron(
            sparse.eye_array(len(instance.nodes), dtype=np.int64), adjacency_matrix(places, *ends), "csr"
        )
        if walks is not None:
            require_time(context, 5e-9 * walks.nnz * step.nnz / count, "multiplying the graphs")
        walks = step if walks is None else walks @ step[landing]
        context.check_time()
    assert walks is not None
    # The paper stops at `walks`, which is not symmetric if the small graphs differ.
    return walks if len(clouds) == 1 else walks + walks.T


def _big_step(instance: Instance, places: int) -> Ints:
    """Where each node of the product lands. The paper keeps the port, which not every graph allows."""
    assert instance.edges is not None
    ends = np.column_stack([instance.edges.u, instance.edges.v]).ravel()
    big_degree, by_port = len(ends) // len(instance.nodes), np.argsort(ends, kind="stable")
    neighbour, entry = np.divmod(np.argsort(by_port)[by_port ^ 1].reshape(-1, 1, big_degree), big_degree)
    return np.ravel(neighbour * places + np.arange(0, places, big_degree)[:, None] + entry)
