"""How many labelled trees have a given number of leaves."""

import itertools
import math
import operator
from typing import Any

import numpy as np

from spanloom_tasks.core import (
    Answer,
    BigInt,
    Context,
    Method,
    NoOptions,
    Problem,
    Record,
    Scale,
    Sense,
    field,
    require,
)

PRIMES = (2_147_483_647, 2_147_483_629, 2_147_483_587)
"""Their squares fit in 64 bits."""

MOST_NODES = 10_000
"""The checker is quadratic and cannot be cut short; at this size it takes a third of a second."""


class Instance(Record):
    node_count: int = field("The number of labelled nodes.", minimum=1, maximum=MOST_NODES)
    leaf_count: int = field("The number of nodes of degree 1. A lone node counts as a leaf.", minimum=0)


class Solution(Record):
    count: BigInt = field("The number of such trees.")


def check(instance: Instance, solution: Solution) -> int:
    """Compare with (n! / p!) S(n - 2, n - p), from the recurrence of the Stirling numbers, modulo three primes."""
    nodes, leaves, count = instance.node_count, instance.leaf_count, solution.count
    if nodes == 1 or leaves > nodes:
        require(count == int(nodes == leaves), "the count is wrong")
        return count
    require(0 <= count <= nodes ** (nodes - 2), "the count is negative, or more than all trees of this size")
    inner = nodes - leaves
    blocks = np.arange(1, inner + 1)
    for prime in PRIMES:
        stirling = np.zeros(inner + 1, np.int64)
        stirling[0] = 1
        for item in range(nodes - 2):
            low, high = max(0, inner - (nodes - 2 - item)), min(inner, item + 1)  # the band that reaches the answer
            stirling[low + 1 : high + 1] = (
                blocks[low:high] * stirling[low + 1 : high + 1] + stirling[low:high]
            ) % prime
            stirling[0] = 0
        require((math.perm(nodes, inner) * int(stirling[inner]) - count) % prime == 0, "the count is wrong")
    return count


def closed_form(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    """Choose the leaves, then count the Pruefer words that use every other label, by inclusion and exclusion."""
    nodes, leaves = instance.node_count, instance.leaf_count
    if nodes == 1 or leaves > nodes:
        return Answer(Solution(count=int(nodes == leaves)), solved_by="closed-form")
    inner, words, choices = nodes - leaves, 0, 1
    for unused in range(inner + 1):
        context.check_time()
        words += (-1) ** unused * choices * (inner - unused) ** (nodes - 2)
        choices = choices * (inner - unused) // (unused + 1)
    return Answer(Solution(count=math.comb(nodes, leaves) * words), solved_by="closed-form")


def leaf_layers(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    """Peel the leaves off: a smaller tree remains, each of whose own leaves carried at least one of them."""
    nodes, leaves = instance.node_count, instance.leaf_count
    if nodes <= 2 or not 2 <= leaves < nodes:
        return Answer(Solution(count=int(nodes <= 2 and nodes == leaves)))
    inner = nodes - leaves
    context.require_memory(inner**3 * math.log2(nodes) / 16, "use closed-form")
    trees = [[0] * (size + 1) for size in range(max(inner, 2) + 1)]  # by node count, then leaf count
    trees[1][1] = trees[2][2] = 1
    hangings = {outer: [0] for outer in {*range(2, inner), leaves}}
    for core in range(1, inner + 1):
        for outer in [*range(2, inner - core + 1), *([leaves] if leaves > inner - core else [])]:
            context.check_time()
            # The ways to hang `outer` leaves on the core so that 0, 1, 2... given nodes each get one.
            ways = hangings[outer] = list(itertools.accumulate(hangings[outer], operator.sub, initial=core**outer))
            if core + outer <= inner:
                trees[core + outer][outer] = math.comb(core + outer, outer) * sum(map(operator.mul, trees[core], ways))
    count = math.comb(nodes, leaves) * sum(map(operator.mul, trees[inner], hangings[leaves]))
    return Answer(Solution(count=count))


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    return {"node_count": size + 2, "leaf_count": int(rng.integers(size // 3, size // 2 + 1)) + 2}


PROBLEM = Problem(
    id="trees.count-by-leaves",
    summary="Count the tree topologies with a given number of end devices",
    definition="Count the unrooted trees on `node_count` labelled nodes that have exactly `leaf_count` leaves. "
    "An impossible number of leaves gives 0.",
    source='M. I. Andreica, "Algorithmic Techniques for Several Optimization Problems Regarding Distributed Systems '
    'with Tree Topologies", section 8.2',
    departures=[
        "The printed recurrence hangs peeled leaves only on leaves of the inner tree, and so undercounts from 6 nodes "
        "on. `leaf-layers` hangs them on any inner node.",
        "`closed-form` is not in the paper.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.VALUE,
    methods=[
        Method("auto", closed_form, "`closed-form`."),
        Method("closed-form", closed_form, "Exact, from Pruefer words: O(n) big powers."),
        Method("leaf-layers", leaf_layers, "Exact, by the paper's peeling of leaves: O(n^3) big-number steps."),
    ],
    check=check,
    sample=sample,
    scale=Scale(3000, "nodes", growth=2.6),
    practical_size="`closed-form` 10,000 nodes; `leaf-layers` 300.",
)
