"""Merges the links that join the same two nodes."""

from typing import Any

import numpy as np

from spanloom.formats.reading import Reading, column_with, counted, ends_of, warn
from spanloom_tasks.core.errors import Invalid
from spanloom_tasks.core.kinds import Ints
from spanloom_tasks.core.numbering import Numbering, distinct
from spanloom_tasks.core.parsing import leaves, parse
from spanloom_tasks.core.records import Field
from spanloom_tasks.core.roles import Role


def groups(tails: Ints, heads: Ints, *, directed: bool) -> Ints:
    """For each link, the first row that joins the same nodes."""
    low, high = (tails, heads) if directed else (np.minimum(tails, heads), np.maximum(tails, heads))
    _, first, group = np.unique(low * (high.max(initial=0) + 1) + high, return_index=True, return_inverse=True)
    return first[group]


def best_rows(table: Field, columns: dict[str, Any], group: Ints) -> Ints:
    """One row of each group, in order of first appearance: one that is built if any is, and the least in value."""
    value, built = column_with(table, Role.EDGE_VALUE), column_with(table, Role.BUILT)
    keys = [np.array(columns[value.name], float)] if value and value.name in columns else []
    keys += [~np.array(columns[built.name], bool)] if built and built.name in columns else []
    order = np.lexsort([*keys, group])
    rows: Ints = order[np.diff(group[order], prepend=-1) != 0]
    return rows


def simplify_if_needed(reading: Reading, instance: dict[str, Any], network_name: str | None) -> None:
    """Drop loops and merge parallel edges if the problem's own validation objects to them.

    Edges that were given in the problem's own terms, as JSON or a mapping, are never touched.
    """
    for table in reading.declared.with_role(Role.EDGES, Role.ARCS):
        if column_with(table, Role.BUILT):  # a new link may run beside one that stands
            continue
        name = reading.origins[table.name].name if table.name in reading.origins else network_name
        edges = instance.get(table.name)
        if not name or not _are_arrays(edges, ends_of(table)) or _has_rows_referred_to(reading, instance, table):
            continue
        assert edges is not None
        labels = np.concatenate([edges[end] for end in ends_of(table)])
        tails, heads = np.split(Numbering(distinct(labels)).rows(labels), 2)
        group = groups(tails, heads, directed=table.role is Role.ARCS)
        loops = tails == heads
        repeats = (group != np.arange(len(group))) & ~loops
        if not (loops.any() or repeats.any()) or not (fault := _fault(reading, instance)):
            continue
        kept = best_rows(table, edges, group)
        simple = {column: cells[kept[~loops[kept]]] for column, cells in edges.items()}
        if _fault(reading, instance | {table.name: simple}) != fault:
            instance[table.name] = simple
            changes = [f"merged {counted(repeats.sum(), 'parallel edge')}"] if repeats.any() else []
            changes += [f"dropped {counted(loops.sum(), 'loop')}"] if loops.any() else []
            warn(f"{name}: {' and '.join(changes)}, since this problem needs a simple graph")


def _are_arrays(edges: Any, ends: list[str]) -> bool:
    if not isinstance(edges, dict) or not ends or not all(end in edges for end in ends):
        return False
    return all(isinstance(cells, np.ndarray) and cells.shape == edges[ends[0]].shape for cells in edges.values())


def _has_rows_referred_to(reading: Reading, instance: dict[str, Any], table: Field) -> bool:
    referring = (holder or spec.name for holder, spec in leaves(reading.declared) if spec.row_of == table.name)
    return any(instance.get(name) is not None for name in referring)


def _fault(reading: Reading, instance: dict[str, Any]) -> str | None:
    try:
        parse(reading.declared, instance)
    except Invalid as fault:
        return str(fault)
    return None
