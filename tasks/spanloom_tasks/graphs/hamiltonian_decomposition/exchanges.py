"""Local search that merges the cycles of 2-factors by exchanging closed alternating walks between two of them."""

import math
from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.chance import Stream, stream, uniform
from spanloom_tasks.core import Context, Flags, IntMatrix, Ints, inner, kernel

ROUND_WORK = 1_000_000
PENALTY = 5.0
"""A move that adds r cycles is accepted with probability exp(-PENALTY r)."""


def search(factors: Ints, cycle_count: int, context: Context) -> Iterator[Ints | None]:
    """Yields None after each round, until the first `cycle_count` factors are Hamiltonian; then the factors."""
    count, chance = factors.shape[1], stream(context.rng)
    factors = factors.astype(np.int32)
    pieces = np.where(np.arange(len(factors)) < cycle_count, -1, 0)
    walk, place, seen = np.empty(2 * count + 2, np.int64), np.full((count, 2), -1), np.empty(count, np.bool_)
    shortest = np.zeros((len(factors), 2), np.int64)
    while not _improve(factors, pieces, shortest, walk, place, seen, chance):
        yield None
    yield factors


@kernel
def _improve(
    factors: Ints, pieces: Ints, shortest: IntMatrix, walk: Ints, place: IntMatrix, seen: Flags, chance: Stream
) -> bool:
    """`pieces` counts each factor's cycles: -1 until they are counted, and 0 for the matching.

    `shortest` holds a node and the length of each factor's shortest cycle. Half the walks start on it, since one that
    starts anywhere would seldom meet the last small cycles of a large graph.
    """
    factor_count, count, work = len(factors), len(seen), 0
    for factor in range(factor_count):
        if pieces[factor] < 0:
            pieces[factor], shortest[factor, 0], shortest[factor, 1] = _count_cycles(factors[factor], seen, count)
    while work < ROUND_WORK:
        one, passed = int(uniform(chance) * factor_count), 0
        while pieces[one] <= 1 and passed < factor_count:
            one, passed = (one + 1) % factor_count, passed + 1
        if passed == factor_count:
            return True
        other = (one + 1 + int(uniform(chance) * (factor_count - 1))) % factor_count
        even, odd, node = factors[one], factors[other], int(uniform(chance) * count)
        if uniform(chance) < 0.5:
            before, node = even[shortest[one, 0], 0], shortest[one, 0]
            for _ in range(int(uniform(chance) * shortest[one, 1])):
                before, node = node, even[node, 0] + even[node, 1] - before
        start, end = _walk(even, odd, node, walk, place, chance)
        work += 100 + passed + 10 * end
        if start < 0:
            continue
        allowed = pieces[one] + pieces[other] + int(-math.log(1 - uniform(chance)) / PENALTY)
        _exchange(even, odd, walk, start, end)
        first = _count_cycles(even, seen, allowed - min(pieces[other], 1))
        second = _count_cycles(odd, seen, allowed - first[0]) if pieces[other] else (0, 0, 0)
        work += 2 * count
        if first[0] + second[0] <= allowed:
            pieces[one], shortest[one, 0], shortest[one, 1] = first
            pieces[other], shortest[other, 0], shortest[other, 1] = second
        else:
            _exchange(odd, even, walk, start, end)
    return False


@inner
def _walk(even: IntMatrix, odd: IntMatrix, node: int, walk: Ints, place: IntMatrix, chance: Stream) -> tuple[int, int]:
    """Step in the two factors by turns until a node recurs at the same parity, and return its two places in `walk`.

    The first is -1 if the closed piece repeats an edge.
    """
    end = 0
    while place[node, end % 2] < 0:
        walk[end], place[node, end % 2] = node, end
        side = int(uniform(chance) * 2)
        node = odd[node, side] if end % 2 else even[node, side]
        end += 1
    walk[end], start = node, place[node, end % 2]
    repeats = False
    for step in range(start, end):
        back = place[walk[step + 1], step % 2]
        repeats |= back >= start and walk[back + 1] == walk[step]
    for step in range(end):
        place[walk[step], step % 2] = -1
    return -1 if repeats else start, end


@inner
def _exchange(even: IntMatrix, odd: IntMatrix, walk: Ints, start: int, end: int) -> None:
    for step in range(start, end):
        node, before, after = walk[step], walk[step - 1 if step > start else end - 1], walk[step + 1]
        in_even, in_odd = (before, after) if step % 2 else (after, before)
        for side in range(2):
            if even[node, side] == in_even:
                even[node, side] = in_odd
            if odd[node, side] == in_odd:
                odd[node, side] = in_even


@inner
def _count_cycles(factor: IntMatrix, seen: Flags, most: int) -> tuple[int, int, int]:
    """The number of cycles, or any number above `most` once there are more; a node of the shortest, and its length."""
    for node in range(len(seen)):
        seen[node] = False
    cycles, shortest, least = 0, 0, len(seen)
    for start in range(len(seen)):
        if seen[start]:
            continue
        cycles += 1
        if cycles > most:
            break
        before, node, length = factor[start, 0], start, 0
        while not seen[node]:
            seen[node], length = True, length + 1
            before, node = node, factor[node, 0] + factor[node, 1] - before
        if length < least:
            shortest, least = start, length
    return cycles, shortest, least
