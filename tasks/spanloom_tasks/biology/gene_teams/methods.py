"""The three methods, which differ only in how the pieces of a round get their sorted lists."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from spanloom_tasks.biology.gene_teams.model import Instance, Solution
from spanloom_tasks.biology.gene_teams.peeling import Genome, Pieces, Sets, peel
from spanloom_tasks.core import Answer, Context, IntMatrix, Ints, NoOptions, inner, kernel

SLICE = 200_000
"""About how many list entries are handled between looks at the clock."""

Rebuild = Callable[[Sets, Pieces], IntMatrix]


def small_chain(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return Answer(_teams(instance, context, _sorting(instance, context, by_digits=False)))


def radix(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return Answer(_teams(instance, context, _sorting(instance, context, by_digits=True)))


def queues(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    piece_of = np.empty(instance.positions.shape[1], np.int64)

    def rebuild(sets: Sets, pieces: Pieces) -> IntMatrix:
        """The last round's lists hold just the genes that were unfinished, each piece's in the right order."""
        piece_of[sets.lists[0]] = -1
        piece_of[pieces.genes] = np.repeat(np.arange(len(pieces.source)), np.diff(pieces.start))
        lists = np.empty((len(sets.lists), len(pieces.genes)), np.int64)
        for old, new in zip(sets.lists, lists, strict=True):
            context.check_time()
            _deal(old, piece_of, pieces.start.copy(), new)
        return lists

    return Answer(_teams(instance, context, rebuild), solved_by="queues")


def _teams(instance: Instance, context: Context, rebuild: Rebuild) -> Solution:
    """A piece is at most half its set, so there are at most log n rounds."""
    chromosomes, count = instance.positions.shape
    following, preceding = np.empty((2, chromosomes, count), np.int64)
    head, left, right = np.empty((3, chromosomes), np.int64)
    team, genes = np.empty(count, np.int64), np.arange(count)
    positions, lengths = np.array(instance.positions, order="C"), np.array(instance.lengths)
    genome = Genome(positions, lengths, float(instance.max_gap), following, preceding, head, left, right, team)
    sets = Sets(np.ascontiguousarray(instance.orders), np.array([0, count]))
    while size := sets.lists.shape[1]:
        pieces, found = Pieces(np.empty(size, np.int64), *np.zeros((2, size // 2 + 1), np.int64)), 0
        for first, stop in _slices(sets.start, SLICE // chromosomes + 1, context):
            found = peel(genome, sets, first, stop, pieces, found)
        pieces = Pieces(pieces.genes[: pieces.start[found]], pieces.start[: found + 1], pieces.source[:found])
        sets = Sets(rebuild(sets, pieces), pieces.start)
    smallest = np.full(count, count)
    np.minimum.at(smallest, team, genes)
    return Solution(team=smallest[team])


def _slices(start: Ints, size: int, context: Context) -> Iterator[tuple[int, int]]:
    """Ranges of sets with about `size` genes in each."""
    first = 0
    while first < len(start) - 1:
        context.check_time()
        stop = min(int(np.searchsorted(start, start[first] + size)), len(start) - 1)
        yield first, stop
        first = stop


@kernel
def _deal(genes: Ints, piece_of: Ints, slot: Ints, dealt: Ints) -> None:
    for gene in genes:
        piece = piece_of[gene]
        if piece >= 0:
            dealt[slot[piece]] = gene
            slot[piece] += 1


def _sorting(instance: Instance, context: Context, by_digits: bool) -> Rebuild:
    place_of, spare = np.empty((2, instance.positions.shape[1]), np.int64)
    buckets = np.empty(math.isqrt(len(spare)) + 2, np.int64)

    def rebuild(sets: Sets, pieces: Pieces) -> IntMatrix:
        """Sort each piece by the places that its genes had in their set's lists."""
        lists = np.empty((len(sets.lists), len(pieces.genes)), np.int64)
        for old, new in zip(sets.lists, lists, strict=True):
            place_of[old] = np.arange(len(old))
            places = place_of[pieces.genes]
            for first, stop in _slices(pieces.start, SLICE, context):
                _sort_pieces(places, pieces, first, stop, sets.start, by_digits, spare, buckets)
            new[:] = old[places]
        return lists

    return rebuild


@kernel
def _sort_pieces(
    places: Ints, pieces: Pieces, first: int, stop: int, set_start: Ints, by_digits: bool, spare: Ints, buckets: Ints
) -> None:
    for piece in range(first, stop):
        keys, source = places[pieces.start[piece] : pieces.start[piece + 1]], pieces.source[piece]
        least, set_size = set_start[source], set_start[source + 1] - set_start[source]
        if by_digits and len(keys) * len(keys) >= set_size:
            base = int(math.sqrt(set_size)) + 1
            _by_digit(keys, spare[: len(keys)], least, 1, buckets[: base + 1])
            _by_digit(spare[: len(keys)], keys, least, base, buckets[: base + 1])
        else:
            _heapsort(keys)


@inner
def _by_digit(keys: Ints, result: Ints, least: int, unit: int, buckets: Ints) -> None:
    """A stable counting sort by one digit of the key's rank, in the base that `buckets` has room for."""
    base = len(buckets) - 1
    for digit in range(base + 1):
        buckets[digit] = 0
    for slot in range(len(keys)):
        buckets[(keys[slot] - least) // unit % base + 1] += 1
    for digit in range(base):
        buckets[digit + 1] += buckets[digit]
    for slot in range(len(keys)):
        digit = (keys[slot] - least) // unit % base
        result[buckets[digit]] = keys[slot]
        buckets[digit] += 1


@inner
def _heapsort(keys: Ints) -> None:
    size, unheaped = len(keys), len(keys) // 2
    while size > 1:
        if unheaped:
            unheaped -= 1
        else:
            size -= 1
            keys[0], keys[size] = keys[size], keys[0]
        parent = unheaped
        while 2 * parent + 1 < size:
            child = 2 * parent + 1
            child += child + 1 < size and keys[child + 1] > keys[child]
            if keys[parent] >= keys[child]:
                break
            keys[parent], keys[child], parent = keys[child], keys[parent], child
