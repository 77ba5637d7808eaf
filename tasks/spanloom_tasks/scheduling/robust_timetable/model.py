"""The data of a timetable on a tree, and its checker."""

import math
from functools import cached_property

import numpy as np

from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.algorithms.rooted_tree import RootedTree, rooted_tree
from spanloom_tasks.core import (
    Floats,
    Ints,
    Invalid,
    NodeRefs,
    Record,
    Refused,
    Role,
    Table,
    field,
    kernel,
    require,
    shown,
)

LATEST = 2**62


class Events(Places):
    weight: Floats = field("The cost of each unit of its time, such as its passengers.", minimum=0, maximum=1e100)


class Activities(Table):
    u: NodeRefs = field("The earlier event.")
    v: NodeRefs = field("The later event.")
    duration: Ints = field("The least time between them.", default=1, minimum=0, role=Role.EDGE_VALUE)


class Instance(Record):
    nodes: Events = field("The events, such as arrivals and departures.", role=Role.NODES)
    arcs: Activities = field("The runs and stops. They form a tree that points away from its root.", role=Role.ARCS)
    delay: int = field("The delay that any one arc may suffer.", minimum=0)
    max_affected: int = field("The most events that such a delay may make late.", minimum=0)

    @cached_property
    def tree(self) -> RootedTree:
        ids, parents = self.nodes.id, np.bincount(self.arcs.v, minlength=max(len(self.nodes), 1))
        if parents.max() > 1:
            first, second = np.flatnonzero(self.arcs.v == parents.argmax())[:2]
            event = shown(ids[parents.argmax()])
            raise Invalid(
                f"arcs, row {second}: row {first} already leads to {event}; arcs must point away from one root"
            )
        return rooted_tree(ids, self.arcs.u, self.arcs.v, int(parents.argmin()), "arcs")

    def validate(self) -> None:
        _ = self.tree
        if self.arcs.duration.sum(dtype=float) + max(len(self.arcs), 1) * self.delay >= LATEST:
            raise Invalid("the durations and the delay are too large to add up; use larger units")


class Solution(Record):
    time: Ints = field("Each event's time, in the order of `nodes`.", role=Role.NODE_VALUE)
    price_of_robustness: float | None = field(
        "The objective over that of the timetable without slack, or 1 if that is 0.", default=None
    )


def check(instance: Instance, solution: Solution) -> float:
    """Pass a delay down from each arc, and count the events that it reaches."""
    arcs, tree, time, count = instance.arcs, instance.tree, solution.time, len(instance.nodes)
    require(len(time) == count, "time must have one entry for each node")
    require(time[tree.order[0]] == 0 and time.min() >= 0, "the root's time must be 0, and none earlier")
    slack, earliest = np.zeros((2, count), np.int64)
    gap = time[arcs.v] - time[arcs.u]
    require((gap >= arcs.duration).all(), "an arc has less time than its duration")
    slack[arcs.v], earliest[arcs.v] = gap - arcs.duration, arcs.duration
    head = _first_fragile(tree, slack, earliest, instance.delay, min(instance.max_affected, count))
    if head >= 0:
        raise Refused(f"a delay on the arc in row {tree.edge[head]} affects more than {instance.max_affected} events")
    objective, ideal = float(instance.nodes.weight @ time), float(instance.nodes.weight @ earliest)
    if (price := solution.price_of_robustness) is not None:
        require(math.isclose(price, objective / ideal if ideal else 1), "price_of_robustness is wrong")
    return objective


@kernel
def _first_fragile(tree: RootedTree, slack: Ints, earliest: Ints, delay: int, limit: int) -> int:
    """The head of an arc that affects too many events, or -1. Also sums `earliest` down the tree.

    Below an arc without slack, an arc affects only events that this one does too, and needs no walk of its own.
    """
    events, lateness = np.empty(len(slack), np.int64), np.empty(len(slack), np.int64)
    for place in range(1, len(slack)):
        head = tree.order[place]
        tail = tree.parent[head]
        earliest[head] += earliest[tail]
        if slack[head] >= delay or (tree.parent[tail] >= 0 and slack[tail] == 0):
            continue
        events[0], lateness[0], done, found = head, delay - slack[head], 0, 1
        while done < found <= limit:
            for below in range(tree.first_child[events[done]], tree.end_child[events[done]]):
                if slack[tree.order[below]] < lateness[done]:
                    events[found], lateness[found] = tree.order[below], lateness[done] - slack[tree.order[below]]
                    found += 1
            done += 1
        if found > limit:
            return int(head)
    return -1
