"""The instance, the solution and its check."""

from functools import cached_property

import numpy as np

from spanloom_tasks.algorithms.fields import Ends
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import IntMatrix, Ints, Invalid, Labels, Record, Role, Table, field, require
from spanloom_tasks.core.numbering import Numbering
from spanloom_tasks.graphs._shared import regular_degree, require_graph
from spanloom_tasks.graphs.hamiltonian_decomposition import families


class Instance(Record):
    edges: Ends | None = field("The links: equally many at each node, none twice.", default=None, role=Role.EDGES)
    nodes: Places = field("The nodes. By default, those that the edges name.", default=(), role=Role.NODES)
    family: str | None = field("A network to build instead.", default=None, choices=tuple(families.LEAST_DIMENSION))
    dimension: int | None = field("The family's n.", default=None, minimum=1)
    base: int | None = field("For `generalized-hypercube`; 2 if absent.", default=None, minimum=2)
    position: int | None = field("For `rotation-swap`: below n, and 1 if absent.", default=None, minimum=1)

    def validate(self) -> None:
        for name, family in ("base", "generalized-hypercube"), ("position", "rotation-swap"):
            if getattr(self, name) is not None and self.family != family:
                raise Invalid(f"{name} applies only to the family {family}")
        if self.edges is not None and self.family is None and self.dimension is None:
            require_graph(self.nodes, self.edges)
            regular_degree(self.nodes.id, self.edges.u, self.edges.v)
        elif self.edges is None and not len(self.nodes) and self.family and self.dimension:
            families.require_buildable(self.family, self.dimension, self.base or 2, self.position or 1)
        else:
            raise Invalid("give either edges, or a family with its dimension")

    @cached_property
    def neighbours(self) -> IntMatrix:
        """A row for each node."""
        if self.edges is None:
            assert self.family
            assert self.dimension
            return families.neighbours(self.family, self.dimension, self.base or 2, self.position or 1)
        u, v = self.edges.u, self.edges.v
        return np.append(v, u)[np.argsort(np.append(u, v), kind="stable")].reshape(len(self.nodes), -1)

    @property
    def ids(self) -> Labels:
        return np.arange(len(self.neighbours)) if self.edges is None else self.nodes.id


class Cycles(Table):
    cycle: Ints = field("The cycle, from 0.", minimum=0)
    step: Ints = field("The place along it, from 0. The last place leads back to the first.", minimum=0)
    node: Labels = field("The node there.")


class Matching(Table):
    u: Labels = field("One end.")
    v: Labels = field("The other end.")


class Solution(Record):
    cycles: Cycles = field("The Hamiltonian cycles.", default=())
    matching: Matching = field("The edges left over; none for even degree.", default=())
    node_count: int = field("The number of nodes.")
    degree: int = field("The number of edges at each.")


def check(instance: Instance, solution: Solution) -> int:
    count, degree = instance.neighbours.shape
    require((solution.node_count, solution.degree) == (count, degree), "the node count or the degree is wrong")
    cycles, numbering = solution.cycles, Numbering(instance.ids)
    order = np.lexsort((cycles.step, cycles.cycle))
    places = np.divmod(np.arange(degree // 2 * count), count)
    numbered = np.array_equal((cycles.cycle[order], cycles.step[order]), places)
    require(numbered, f"there must be {degree // 2} cycles of {count} steps, both counted from 0")
    rings = numbering.rows(cycles.node)[order].reshape(-1, count)
    require((np.sort(rings) == np.arange(count)).all(), "each cycle must visit every node once")
    one, other = numbering.rows(solution.matching.u), numbering.rows(solution.matching.v)
    perfect = np.array_equal(np.sort(np.append(one, other)), np.arange(count * (degree % 2)))
    require(perfect, "the matching must hold every node once for odd degree, and none for even")
    u, v = np.append(rings, one), np.append(np.roll(rings, 1, axis=1), other)
    used = np.sort(np.append(u * count + v, v * count + u))
    given = np.sort(np.arange(count)[:, None] * count + instance.neighbours).ravel()
    require(np.array_equal(used, given), "the cycles and the matching must use each edge once, and nothing else")
    return solution.degree // 2
