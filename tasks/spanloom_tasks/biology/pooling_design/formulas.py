"""The sizes of a design, in exact integers."""

import math
from typing import NamedTuple

import numpy as np

from spanloom_tasks.biology.pooling_design.model import Instance, Memberships, Solution


class Space(NamedTuple):
    """A design with its fixed subspace divided out, which leaves the first construction with rank 0."""

    q: int
    dimension: int
    rank: int
    pool_dimension: int
    item_dimension: int

    @classmethod
    def of(cls, instance: Instance) -> "Space":
        q, dimension, rank, base = instance.field_order, instance.dimension, instance.rank, instance.base_dimension
        if base is None:
            return cls(q, dimension, rank, instance.pool_dimension, instance.item_dimension)
        return cls(q, dimension + rank - 2 * base, 0, instance.pool_dimension - base, instance.item_dimension - base)

    @property
    def membership_count(self) -> int:
        return self.subspaces(self.item_dimension) * self.pools_within(self.item_dimension)

    def subspaces(self, size: int) -> int:
        """How many there are of this dimension and the design's rank."""
        q, dimension, rank = self.q, self.dimension, self.rank
        spare = dimension + rank - 2 * size
        # The paper's formula (1) starts this product at 1.
        above = q ** (rank * spare) * _falling(q, -1, spare + 1, dimension)
        return int(above // (_falling(q, -1, 1, rank) * _falling(q * q, 1, 1, size - rank)))

    def pools_within(self, size: int) -> int:
        """How many pools a subspace of this dimension and the design's rank holds."""
        order, free, chosen = self.q**2, size - self.rank, self.pool_dimension - self.rank
        if chosen > free:
            return 0
        binomial = _falling(order, 1, free - chosen + 1, free) // _falling(order, 1, 1, chosen)
        return int(order ** (self.rank * (size - self.pool_dimension)) * binomial)


def counted(instance: Instance, memberships: Memberships | None = None) -> Solution:
    space = Space.of(instance)
    own, shared, shared_twice = (space.pools_within(space.item_dimension - less) for less in range(3))
    further = shared if space.rank else shared - shared_twice
    private = max(0, own - shared - (instance.positives - 1) * further)
    return Solution(
        pool_count=space.subspaces(space.pool_dimension),
        item_count=space.subspaces(space.item_dimension),
        private_pools=private,
        correctable_errors=(private - 1) // 2 if private else None,
        memberships=memberships or Memberships(pool=np.empty(0, np.int64), item=np.empty(0, np.int64)),
    )


def _falling(base: int, sign: int, first: int, last: int) -> int:
    return math.prod(base**exponent - sign**exponent for exponent in range(first, last + 1))
