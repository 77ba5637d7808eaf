"""The instance, the solution and the checker."""

import math

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import Floats, Ints, NodeRef, NodeRefs, Record, Role, Table, field, require


class Sectors(Table):
    node: NodeRefs = field("The node whose antenna it is.")
    power: Floats = field("The power that it uses when on.", minimum=0)


class Coverage(Table):
    sector: Ints = field("A row of `sectors`.", row_of="sectors")
    node: NodeRefs = field("A node that hears it.")


class Instance(Record):
    nodes: Places = field("The radios.", role=Role.NODES)
    source: NodeRef = field("The node that has the message at first.", role=Role.ROOT)
    sectors: Sectors = field("The fixed beams that can be switched on.")
    coverage: Coverage = field("Who hears each beam. Rows may repeat.")

    def validate(self) -> None:
        require_summable(self.sectors.power, "powers")


class Feeds(Table):
    node: NodeRefs = field("Each node but the source, once.")
    sector: Ints = field("The active sector from which it gets the message.", row_of="sectors")


class Solution(Record):
    active_sectors: Ints = field("The rows of `sectors` to switch on, in rising order.", row_of="sectors")
    tree: Feeds = field("How the message spreads.")


def check(instance: Instance, solution: Solution) -> float:
    count, active, tree = len(instance.nodes), solution.active_sectors, solution.tree
    require((np.diff(active) > 0).all(), "the active sectors are not in rising order, each once")
    fed_once = np.array_equal(np.sort(np.append(tree.node, instance.source)), np.arange(count))
    require(fed_once, "the tree does not list each node but the source once")
    require(np.isin(tree.sector, active).all(), "a node is fed by a sector that is off")
    feeder, coverage = np.full(count, -1), instance.coverage
    feeder[tree.node] = tree.sector
    hears = np.zeros(count, np.bool_)
    hears[coverage.node[feeder[coverage.node] == coverage.sector]] = True
    require(hears[tree.node].all(), "a node is fed by a sector that does not cover it")
    ancestor = np.arange(count)
    ancestor[tree.node] = instance.sectors.node[tree.sector]
    for _ in range(count.bit_length()):
        ancestor = ancestor[ancestor]
    require((ancestor == instance.source).all(), "some nodes feed each other, and the message never gets to them")
    return math.fsum(instance.sectors.power[active].tolist())
