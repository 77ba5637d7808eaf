"""The instance, the solution and the checker."""

import math

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.link_costs import step_costs
from spanloom_tasks.algorithms.rooted_tree import require_no_loop
from spanloom_tasks.core import Floats, Ints, Invalid, NodeRef, NodeRefs, Record, Role, Table, field, require, shown
from spanloom_tasks.wireless._radios import ROUNDING, Powers, Radios, checked_powers


class Arcs(Table):
    u: NodeRefs = field("The sender.")
    v: NodeRefs = field("The receiver.")
    cost: Floats = field("The power that the sender needs.", minimum=0, role=Role.EDGE_VALUE)


class Instance(Radios):
    arcs: Arcs | None = field(
        "The possible hops, with no loop and none twice. They override coordinates.", default=None, role=Role.ARCS
    )
    root: NodeRef = field("The sink.", role=Role.ROOT)
    sources: NodeRefs = field("The sensors that must reach the sink, each listed once.", role=Role.TERMINALS)
    path_count: int = field("How many paths each source needs.", minimum=1)

    def validate(self) -> None:
        ids = self.nodes.id
        if (arcs := self.arcs) is None:
            self.require_points("arcs")
        else:
            require_no_loop(ids, arcs.u, arcs.v, "arcs")
            if (row := _repeat(arcs.u * len(ids) + arcs.v)) is not None:
                ends = f"from {shown(ids[arcs.u[row]])} to {shown(ids[arcs.v[row]])}"
                raise Invalid(f"arcs, row {row}: a repeated arc, {ends}")
            require_summable(arcs.cost, "costs")
        if self.root in self.sources:
            raise Invalid(f"sources: {shown(ids[self.root])} is the root")
        if (row := _repeat(self.sources)) is not None:
            raise Invalid(f"sources, row {row}: {shown(ids[self.sources[row]])} is listed twice")


def _repeat(keys: Ints) -> int | None:
    """The row of a key that has come before."""
    ranked = np.sort(keys)
    repeated = ranked[1:][ranked[1:] == ranked[:-1]]
    return int(np.flatnonzero(keys == repeated[0])[1]) if len(repeated) else None


class Paths(Table):
    source: NodeRefs = field("Whose path this is.")
    path: Ints = field("Which of its paths, from 0.", minimum=0)
    step: Ints = field("The position on the path: 0 at the source.", minimum=0)
    node: NodeRefs = field("The node at that position.")


class Solution(Record):
    powers: Powers = field("The power of every node.")
    paths: Paths = field("Each source's paths to the root, a node to a row.")


def check(instance: Instance, solution: Solution) -> float:
    power, paths = checked_powers(solution.powers, len(instance.nodes)), solution.paths
    order = np.lexsort([paths.step, paths.path, paths.source])
    source, path, step, node = paths.source[order], paths.path[order], paths.step[order], paths.node[order]
    first = (np.diff(source, prepend=-1) != 0) | (np.diff(path, prepend=-1) != 0)
    last = np.roll(first, -1)
    require(np.array_equal(step, np.where(first, 0, np.roll(step, 1) + 1)), "a path's steps do not count up from 0")
    served, counts = np.unique(source[first], return_counts=True)
    require(np.array_equal(served, np.sort(instance.sources)), "the paths are not for exactly the sources")
    wanted = instance.path_count
    require((counts == wanted).all() and (path < wanted).all(), f"a source lacks the paths 0 to {wanted - 1}")
    require(np.array_equal(node == source, first), "a path does not start at its source, or returns to it")
    require(np.array_equal(node == instance.root, last), "a path does not end at the root, or passes through it")
    # The root counts as a relay of the direct path, which a source may thus use only once.
    relays = (source * len(power) + node)[~first & (~last | (step == 1))]
    require(len(np.unique(relays)) == len(relays), "a source's paths share a relay or the direct arc")
    hops = node[~last], node[~first]
    if (arcs := instance.arcs) is None:
        needed = instance.cost_between(*hops) * (1 - ROUNDING)
    else:
        needed = step_costs((arcs.u, arcs.v), arcs.cost, hops, directed=True)
    require(np.isfinite(needed).all(), "a path uses an arc that does not exist")
    require((power[hops[0]] >= needed).all(), "a node's power is too low for a path through it")
    return math.fsum(power.tolist())
