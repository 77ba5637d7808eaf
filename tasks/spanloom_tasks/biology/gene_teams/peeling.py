"""Cut small chains off each set of genes until what is left is a team. The pieces are the next round's sets."""

from typing import NamedTuple

from spanloom_tasks.core import FloatMatrix, Floats, IntMatrix, Ints, inner, kernel

CLOSED = -1
"""The head of a ring that has no large gap."""


class Genome(NamedTuple):
    positions: FloatMatrix
    lengths: Floats
    max_gap: float
    following: IntMatrix
    preceding: IntMatrix
    """With `following`, a circular list for each set on each chromosome."""
    head: Ints
    """For the set in hand, each list's first gene: the one after a large gap."""
    left: Ints
    right: Ints
    """How far each list has been scanned from either end."""
    team: Ints
    """Some gene of each finished gene's team."""


class Sets(NamedTuple):
    """Set s is `lists[:, start[s] : start[s + 1]]`, in each chromosome's order."""

    lists: IntMatrix
    start: Ints


class Pieces(NamedTuple):
    """Piece p is `genes[start[p] : start[p + 1]]`, in no order, and was cut from set `source[p]`."""

    genes: Ints
    start: Ints
    source: Ints


@kernel
def peel(genome: Genome, sets: Sets, first: int, stop: int, pieces: Pieces, count: int) -> int:
    """Peel sets `first` to `stop` - 1, adding to the `count` pieces so far. Returns their new count."""
    chromosomes = len(genome.head)
    for number in range(first, stop):
        begin, end = sets.start[number], sets.start[number + 1]
        for chromosome in range(chromosomes):
            _link(genome, chromosome, sets.lists[chromosome, begin:end])
        size, member = end - begin, sets.lists[0, begin]
        while True:
            cut_on, gene, length = _small_chain(genome, size)
            if length == 0:
                break
            for slot in range(pieces.start[count], pieces.start[count] + length):
                member = genome.following[cut_on, gene]
                for chromosome in range(chromosomes):
                    _unlink(genome, chromosome, gene)
                pieces.genes[slot], genome.team[gene], gene = gene, gene, member
            size -= length
            if length > 1:
                pieces.start[count + 1], pieces.source[count] = pieces.start[count] + length, number
                count += 1
        gene = member
        for _ in range(size):
            genome.team[gene], gene = member, genome.following[0, gene]
    return count


@inner
def _small_chain(genome: Genome, size: int) -> tuple[int, int, int]:
    """The chromosome, first gene and length of a maximal chain of at most half the set. Length 0 means a team."""
    head, left, right = genome.head, genome.left, genome.right
    for chromosome in range(len(head)):
        if head[chromosome] != CLOSED:
            left[chromosome], right[chromosome] = head[chromosome], genome.preceding[chromosome, head[chromosome]]
    for length in range(1, size // 2 + 1):
        for chromosome in range(len(head)):
            if head[chromosome] != CLOSED:
                onward, back = (
                    genome.following[chromosome, left[chromosome]],
                    genome.preceding[chromosome, right[chromosome]],
                )
                if _apart(genome, chromosome, left[chromosome], onward):
                    return chromosome, head[chromosome], length
                if _apart(genome, chromosome, back, right[chromosome]):
                    return chromosome, right[chromosome], length
                left[chromosome], right[chromosome] = onward, back
    return 0, 0, 0


@inner
def _link(genome: Genome, chromosome: int, genes: Ints) -> None:
    """Make the list of these genes, opened at its first large gap."""
    last, genome.head[chromosome] = genes[-1], CLOSED
    for slot in range(len(genes)):
        gene = genes[slot]
        genome.following[chromosome, last], genome.preceding[chromosome, gene] = gene, last
        if genome.head[chromosome] == CLOSED and _apart(genome, chromosome, last, gene):
            genome.head[chromosome] = gene
        last = gene


@inner
def _unlink(genome: Genome, chromosome: int, gene: int) -> None:
    back, onward = genome.preceding[chromosome, gene], genome.following[chromosome, gene]
    genome.following[chromosome, back], genome.preceding[chromosome, onward] = onward, back
    head = genome.head[chromosome]
    if head == gene or (head == CLOSED and _apart(genome, chromosome, back, onward)):
        genome.head[chromosome] = onward


@inner
def _apart(genome: Genome, chromosome: int, gene: int, onward: int) -> bool:
    """Whether the gap from a gene to the next is large. Genes that all lie at one spot have none, which is harmless."""
    here, there = genome.positions[chromosome, gene], genome.positions[chromosome, onward]
    return bool((there - here if there >= here else genome.lengths[chromosome] - here + there) > genome.max_gap)
