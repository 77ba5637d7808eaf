"""What the counting problems share."""

from spanloom_tasks.core import BigInt, Record, field

PRIMES = (2_147_483_647, 2_147_483_629, 2_147_483_587)
"""Counts are checked modulo these. Their squares fit in 64 bits."""


class Count(Record):
    count: BigInt = field("The number of such trees.")
