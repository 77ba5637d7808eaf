"""The instance, the solution and the checker."""

import math

import numpy as np

from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import Flags, NodeRefs, Record, Role, field, require, shown
from spanloom_tasks.graphs._shared import GraphInstance


class People(Places):
    positive: Flags = field("Whether it is a good influence from the start.", default=False)


class Instance(GraphInstance):
    nodes: People = field("The nodes. By default, those that the edges name.", default=(), role=Role.NODES)
    required_percent: int = field(
        "The share of each node's neighbours that must be active.", default=50, minimum=0, maximum=100
    )


class Solution(Record):
    selected: NodeRefs = field("The nodes to make active, in node order. None is positive already.")
    average_positive_degree: float = field("The mean number of active neighbours, over all nodes.", minimum=0)


def check(instance: Instance, solution: Solution) -> int:
    nodes, edges, selected = instance.nodes, instance.edges, solution.selected
    require((np.diff(selected) > 0).all(), "the selected nodes are not in node order, each once")
    require(not nodes.positive[selected].any(), "a node that is positive from the start is selected")
    active = nodes.positive.copy()
    active[selected] = True
    influenced = np.append(edges.u[active[edges.v]], edges.v[active[edges.u]])
    short = 100 * np.bincount(influenced, minlength=len(nodes)) < instance.required_percent * instance.degrees
    require(not short.any(), f"node {shown(nodes.id[short.argmax()])} has too few active neighbours")
    average = len(influenced) / len(nodes)
    require(math.isclose(solution.average_positive_degree, average), f"the average positive degree is {average}")
    return len(selected)
