"""A solution as a NetworkX graph."""

from typing import Any

import networkx as nx

from spanloom.exports.tables import solution_tables
from spanloom.solved import Solved, edges_field, ends, links_field
from spanloom_tasks.core import Invalid, Role
from spanloom_tasks.core.export import export, plain
from spanloom_tasks.core.parsing import node_field


def graph_of(solved: Solved) -> Any:
    """See `Result.graph`."""
    network, nodes = solved.network, node_field(solved.problem.instance)
    if nodes is None:
        raise Invalid(f"{solved.problem.id} is not about a network, so its solution makes no graph")
    given, tables = export(solved.instance, solved.instance), solution_tables(solved)
    node_table = plain(given[nodes.name])
    for spec in solved.solution.with_role(Role.NODE_GROUP, Role.NODE_VALUE):
        node_table |= {spec.name: tables[spec.name][spec.name]} if spec.name in tables else {}
    node_table |= {spec.name: cells.tolist() for spec, cells in solved.node_columns}

    links, edges = links_field(solved.problem), edges_field(solved.problem, solved.instance)
    edge_table = plain(given[edges.name] or {}) if edges else {}
    u, v = network.u, network.v
    if links and solved.links is not None:
        (u, v), rows = ends(solved.links), solved.edge_rows
        chosen = {} if rows is None else {name: [cells[row] for row in rows] for name, cells in edge_table.items()}
        edge_table = chosen | tables[links.name]

    ids = node_table.pop("id")
    pairs = [(ids[first], ids[second]) for first, second in zip(u, v, strict=True)]
    parallel = len(set(pairs if network.directed else map(frozenset, pairs))) < len(pairs)
    graph = [[nx.Graph, nx.MultiGraph], [nx.DiGraph, nx.MultiDiGraph]][network.directed][parallel]()
    graph.add_nodes_from((id, _attributes(node_table, row)) for row, id in enumerate(ids))
    graph.add_edges_from((*pair, _attributes(edge_table, row)) for row, pair in enumerate(pairs))
    return graph


def _attributes(table: dict[str, list[Any]], row: int) -> dict[str, Any]:
    """Without nulls, which GraphML and GML cannot hold."""
    return {name: cells[row] for name, cells in table.items() if cells[row] is not None}
