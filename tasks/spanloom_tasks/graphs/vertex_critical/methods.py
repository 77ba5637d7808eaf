"""The analysis alone, and the paper's expansion."""

import numpy as np

from spanloom_tasks.core import Answer, Context, Invalid, NoOptions, OutOfTime, shown
from spanloom_tasks.graphs.vertex_critical.analysis import Analysis
from spanloom_tasks.graphs.vertex_critical.model import Coloring, ExpandedEdges, Instance, Solution


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    return (exact if instance.seed_edges is None else expand)(instance, options, context)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if instance.seed_edges is not None:
        raise Invalid("exact takes no seed_edges; use expand")

    def pause() -> None:
        if not context.next_round():
            raise OutOfTime

    analysis = Analysis(len(instance.nodes), instance.edges.u, instance.edges.v, context, pause)
    try:
        analysis.complete()
    except OutOfTime:
        message = "the search ended before the critical nodes and edges were known"
        return Answer(Solution(coloring=_coloring(analysis)), analysis.bound, solved_by="exact", message=message)
    return Answer(_solution(analysis), analysis.bound, solved_by="exact")


def expand(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if instance.seed_edges is None:
        raise Invalid("expand needs seed_edges; use exact")
    (ids, seed_u, seed_v), count, u, v = instance.seed, len(instance.nodes), instance.edges.u, instance.edges.v
    host = Analysis(count, u, v, context, context.check_time)
    seed = Analysis(len(ids), seed_u, seed_v, context, context.check_time)
    for table, analysis, names in ("edges", host, instance.nodes.id), ("seed_edges", seed, ids):
        analysis.complete()
        if len(spare := np.delete(names, analysis.critical_nodes)):
            needs = f"it needs {analysis.colors} colours even without node {shown(spare[0])}"
            raise Invalid(f"{table}: the graph must be vertex-critical, but {needs}")
    if seed.colors != host.colors:
        raise Invalid(f"seed_edges: the seed needs {seed.colors} colours, but the graph needs {host.colors}")
    if len(seed.critical_edges):
        raise Invalid(f"seed_edges, row {seed.critical_edges[0]}: this edge is critical, and a seed may have none")

    replaced = host.critical_edges
    context.require_memory(200 * len(replaced) * len(seed_u), "use a smaller graph or seed")
    low, high = np.sort([seed_u, seed_v], axis=0)
    low[(low == 0) & (seed.color_without(0)[high] != 0)] = len(ids)  # the second half of the seed's first node
    fresh = count + np.arange(len(replaced) * (len(ids) - 1)).reshape(-1, len(ids) - 1)
    gadgets = np.column_stack([u[replaced], fresh, v[replaced]])
    solution = _solution(host)
    solution.expanded_edges = ExpandedEdges(
        u=np.append(np.delete(u, replaced), gadgets[:, low]), v=np.append(np.delete(v, replaced), gadgets[:, high])
    )
    solution.expanded_node_count, solution.expanded_edge_count = count + fresh.size, len(solution.expanded_edges)
    return Answer(solution, host.bound, solved_by="expand")


def _coloring(analysis: Analysis) -> Coloring:
    color = analysis.color
    return Coloring(id=np.arange(len(color)), color=color)


def _solution(analysis: Analysis) -> Solution:
    coloring, nodes = _coloring(analysis), analysis.critical_nodes
    return Solution(
        coloring=coloring,
        critical_nodes=nodes,
        critical_edges=analysis.critical_edges,
        vertex_critical=len(nodes) == len(coloring),
    )
