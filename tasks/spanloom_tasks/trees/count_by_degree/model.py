"""The instance and the check."""

import numpy as np

from spanloom_tasks.core import IntMatrix, Ints, Record, field, kernel, require
from spanloom_tasks.trees._counts import PRIMES, Count


class Instance(Record):
    node_count: int = field("The number of nodes.", minimum=1, maximum=100_000)
    allowed: Ints = field("The values that the measure may take at a node.", minimum=0)
    measure: str = field(
        "Whether a node is measured by its number of neighbours or of children.",
        default="degree",
        choices=("degree", "children"),
    )

    @property
    def at_root(self) -> list[int]:
        """The numbers of children that the root may have, rising."""
        return sorted({value for value in self.allowed.tolist() if value < self.node_count})

    @property
    def below_root(self) -> list[int]:
        """The same for any other node."""
        return self.at_root if self.measure == "children" else [value - 1 for value in self.at_root if value]

    @property
    def most_children(self) -> int:
        return max(self.at_root, default=0)


def check(instance: Instance, solution: Count) -> int:
    """Count again modulo three primes, by a knapsack over the sizes of a node's subtrees."""
    nodes, allowed, count = instance.node_count, np.unique(instance.allowed), solution.count
    require(0 <= count <= 4**nodes, "the count is negative, or more than all trees of this size")
    allowed = allowed[allowed < nodes]
    under_parent = allowed[allowed > 0] - 1 if instance.measure == "degree" else allowed
    for prime in PRIMES:
        forests = np.zeros((allowed.max(initial=0) + 1, nodes), np.int64)
        inverses = np.array([pow(number, -1, prime) for number in range(1, len(forests))], np.int64)
        _count_forests(forests, under_parent, inverses, prime)
        require((int(forests[allowed, -1].sum()) - count) % prime == 0, "the count is wrong")
    return count


@kernel
def _count_forests(forests: IntMatrix, under_parent: Ints, inverses: Ints, prime: int) -> None:
    """Fill in the numbers of forests of legal subtrees, by their numbers of trees and of nodes."""
    most, room = forests.shape[0] - 1, forests.shape[1] - 1
    forests[0, 0] = 1
    for size in range(1, room + 1):
        shapes = 0
        for children in under_parent:
            shapes = (shapes + forests[children, size - 1]) % prime
        for trees in range(min(most - 1, room - size), -1, -1):
            choices = 1
            for copies in range(1, min(most - trees, (room - trees) // size) + 1 if shapes else 0):
                choices = choices * (shapes + copies - 1) % prime * inverses[copies - 1] % prime
                for nodes in range(trees, min(trees * (size - 1), room - copies * size) + 1):
                    if forests[trees, nodes]:
                        grown = trees + copies, nodes + copies * size
                        forests[grown] = (forests[grown] + choices * forests[trees, nodes]) % prime
