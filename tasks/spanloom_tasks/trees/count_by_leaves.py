"""How many labelled trees have a given number of leaves."""

import itertools
import math
import operator
from typing import Any

import numpy as np

from spanloom_tasks.core import (
    Answer,
    Context,
    Invalid,
    Method,
    NoOptions,
    Problem,
    Record,
    Scale,
    Sense,
    field,
    kernel,
    require,
)
from spanloom_tasks.trees._counts import PRIMES, Count
from spanloom_tasks.trees._shared import ANDREICA

MOST_DIGITS = 100_000
"""One power of this length, or turning it into text, is quick enough to need no look at the clock."""


class Instance(Record):
    node_count: int = field("The number of labelled nodes.", minimum=1)
    leaf_count: int = field("The number of nodes of degree 1. A lone node counts as a leaf.", minimum=0)

    def validate(self) -> None:
        nodes, leaves = self.node_count, self.leaf_count
        if 2 <= leaves < nodes and nodes * math.log10(max(nodes - leaves, 2)) > MOST_DIGITS:
            raise Invalid(f"node_count is too large: the count would need numbers of over {MOST_DIGITS:,} digits")


def check(instance: Instance, solution: Count) -> int:
    """Compare with (n! / p!) S(n - 2, n - p), from the recurrence of the Stirling numbers, modulo three primes."""
    nodes, leaves, count = instance.node_count, instance.leaf_count, solution.count
    if not 2 <= leaves < nodes:
        require(count == int(nodes == leaves <= 2), "the count is wrong")
        return count
    possible = count > 0 and count.bit_length() <= nodes * nodes.bit_length()
    require(possible, "the count is not positive, or more than all trees of this size")
    for prime in PRIMES:
        require(_count_modulo(nodes, leaves, prime) == count % prime, "the count is wrong")
    return count


@kernel
def _count_modulo(nodes: int, leaves: int, prime: int) -> int:
    """Step S(k + e, k) = k S(k + e - 1, k) + S(k + e - 1, k - 1) through the excess e, up to p - 2."""
    stirling = np.ones(nodes - leaves + 1, np.int64)
    stirling[0] = 0
    for _ in range(leaves - 2):
        for blocks in range(1, len(stirling)):
            stirling[blocks] = (blocks * stirling[blocks] + stirling[blocks - 1]) % prime
    count = stirling[-1]
    for factor in range(leaves + 1, nodes + 1):
        count = count * factor % prime
    return int(count)


def closed_form(instance: Instance, _: NoOptions, context: Context) -> Answer[Count]:
    """Choose the leaves, then count the Pruefer words that use every other label, by inclusion and exclusion."""
    nodes, leaves = instance.node_count, instance.leaf_count
    if not 2 <= leaves < nodes:
        return Answer(Count(count=int(nodes == leaves <= 2)), solved_by="closed-form")
    inner, words, choices = nodes - leaves, 0, 1
    for unused in range(inner + 1):
        context.check_time()
        words += (-1) ** unused * choices * (inner - unused) ** (nodes - 2)
        choices = choices * (inner - unused) // (unused + 1)
    return Answer(Count(count=math.comb(nodes, leaves) * words), solved_by="closed-form")


def leaf_layers(instance: Instance, _: NoOptions, context: Context) -> Answer[Count]:
    """Peel the leaves off: a smaller tree remains, each of whose own leaves carried at least one of them."""
    nodes, leaves = instance.node_count, instance.leaf_count
    if not 2 <= leaves < nodes:
        return Answer(Count(count=int(nodes == leaves <= 2)))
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
    return Answer(Count(count=count))


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    return {"node_count": size + 2, "leaf_count": int(rng.integers(size // 3, size // 2 + 1)) + 2}


PROBLEM = Problem(
    id="trees.count-by-leaves",
    summary="Count the tree topologies with a given number of end devices",
    definition="Count the unrooted trees on `node_count` labelled nodes that have exactly `leaf_count` leaves. "
    "An impossible number of leaves gives 0. A count that needs numbers of over 100,000 digits is refused.",
    source=f"{ANDREICA}, section 8.2",
    departures=[
        "The printed recurrence hangs peeled leaves only on leaves of the inner tree, and so undercounts from 6 nodes "
        "on. `leaf-layers` hangs them on any inner node.",
        "`closed-form` is not in the paper.",
    ],
    instance=Instance,
    solution=Count,
    sense=Sense.VALUE,
    methods=[
        Method("auto", closed_form, "`closed-form`."),
        Method("closed-form", closed_form, "Exact, from Pruefer words: O(n) big powers."),
        Method("leaf-layers", leaf_layers, "Exact, by the paper's peeling of leaves: O(n^3) big-number steps."),
    ],
    check=check,
    sample=sample,
    scale=Scale(3000, "nodes", growth=2.6),
    practical_size="`closed-form` 3,000 nodes; `leaf-layers` 300.",
)
