"""The instance and the solution."""

import math

from spanloom_tasks.biology.pooling_design.fields import prime_power
from spanloom_tasks.core import BigInt, Ints, Invalid, Record, Table, field

MOST_DIGITS = 50_000
"""Arithmetic on numbers of this length is quick enough to need no look at the clock."""


class Instance(Record):
    field_order: int = field("A prime power q. Vectors are over the field with q^2 elements.", minimum=2)
    dimension: int = field("The length of the vectors.", minimum=1)
    rank: int = field("The rank of every item and pool.", minimum=0)
    base_dimension: int | None = field(
        "The dimension of a fixed subspace that every item and pool contains (the first construction), or null for "
        "none (the second).",
        default=None,
        minimum=0,
    )
    pool_dimension: int = field("The dimension of the subspaces that are pools.", minimum=1)
    item_dimension: int = field("The dimension of the subspaces that are items.", minimum=2)
    positives: int = field("The most items that may be positive.", minimum=1)

    def validate(self) -> None:
        rank, base, pool, item = self.rank, self.base_dimension, self.pool_dimension, self.item_dimension
        if prime_power(self.field_order) is None:
            raise Invalid(f"field_order must be a prime power, such as 2, 3, 4, 5 or 7, not {self.field_order}")
        if pool >= item:
            raise Invalid("pool_dimension must be less than item_dimension")
        if 2 * item > self.dimension + rank:
            raise Invalid("there are no items: twice item_dimension must be at most dimension plus rank")
        if base is None and not 1 <= rank <= pool:
            raise Invalid("without a base_dimension, rank must be from 1 to pool_dimension")
        if base is not None and not rank <= base < pool:
            raise Invalid("base_dimension must be at least rank, and less than pool_dimension")
        length = self.dimension if base is None else self.dimension + rank - 2 * base
        if 2 * (item - (base or 0)) * length * math.log10(self.field_order) > MOST_DIGITS:
            raise Invalid(f"the dimensions are too large: counting would need numbers of over {MOST_DIGITS:,} digits")


class Memberships(Table):
    pool: Ints = field("A pool, numbered from 0.", minimum=0)
    item: Ints = field("An item that goes into it, numbered from 0.", minimum=0)


class Solution(Record):
    pool_count: BigInt = field("The number of pools, each of which is one test.")
    item_count: BigInt = field("The number of items that can be screened.")
    private_pools: BigInt = field("Each item is in at least this many pools that hold none of any `positives` others.")
    correctable_errors: BigInt | None = field(
        "How many wrong results are corrected by calling an item positive when at most this many of its pools are "
        "negative. Null if there are no private pools.",
        default=None,
    )
    memberships: Memberships = field("Which items go into which pools. Empty if only counted.", default=())
