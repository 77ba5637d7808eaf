"""The largest bicluster, as a largest clique of correlated genes over every subset of the samples."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.biology.bicluster.blocks import Block, Levels
from spanloom_tasks.biology.bicluster.model import Instance, Solution
from spanloom_tasks.core import Answer, Context, Ints, Invalid

ROUND_WORK = 500_000
"""In correlations. A step of the clique search counts as `STEP_WORK` of them for each gene that it looks at."""
STEP_WORK = 50
MOST_SUBSETS = 2**26


def exact(instance: Instance, _: object, context: Context) -> Answer[Solution]:
    levels = Levels(instance)
    sizes = range(levels.sample_count, levels.min_samples - 1, -1) if levels.bound else range(0)
    subsets = itertools.accumulate(math.comb(levels.sample_count, size) for size in sizes)
    if any(count > MOST_SUBSETS for count in subsets):
        raise Invalid(
            f"exact would try over {MOST_SUBSETS:,} subsets of the {levels.sample_count} samples; use line-voting"
        )
    context.require_memory(20 * levels.gene_count**2 * bool(sizes), "use line-voting")
    search, work = _Search(levels), 0
    for size in sizes:
        for done in search.steps(size):
            if (work := work + done) >= ROUND_WORK:
                if not context.next_round():
                    return Answer(levels.solution(search.best), bound=levels.gene_count * size, solved_by="exact")
                work = 0
    return Answer(levels.solution(search.best), bound=search.cells, solved_by="exact")


class _Search:
    """Its generators yield the work done since they last did, so that it can be stopped anywhere."""

    def __init__(self, levels: Levels) -> None:
        self._levels = levels
        self.best: list[Block] = []

    @property
    def cells(self) -> int:
        return self.best[0].cells if self.best else 0

    def _needed(self, size: int) -> int:
        return max(self._levels.min_genes, self.cells // size + 1)

    def steps(self, size: int) -> Iterator[int]:
        """Try all subsets of one size. Adding a sample can raise a correlation, so no subset rules out another."""
        levels, genes = self._levels, np.arange(self._levels.gene_count)
        subsets = itertools.combinations(range(levels.sample_count), size)
        work = len(genes) * (len(genes) + size)
        while self._needed(size) <= len(genes):
            batch = np.array(list(itertools.islice(subsets, ROUND_WORK // work + 1)))
            if not len(batch):
                return
            directions = levels.directions(batch)
            passing = np.abs(directions.transpose(0, 2, 1) @ directions) >= levels.threshold
            passing &= passing.transpose(0, 2, 1)
            passing[:, genes, genes] = False
            degrees = np.sort(passing.sum(axis=2))
            for at in range(len(batch)):
                if (needed := self._needed(size)) <= len(genes) and degrees[at, -needed] >= needed - 1:
                    yield from self._cliques(passing[at], batch[at])
            yield len(batch) * work

    def _cliques(self, passing: NDArray[np.bool_], samples: Ints) -> Iterator[int]:
        """Branch and bound on sets of genes as bits. A clique takes at most one gene of each colour."""
        neighbours = [int.from_bytes(row, "little") for row in np.packbits(passing, axis=1, bitorder="little")]
        stack: list[tuple[tuple[int, ...], int, int]] = [((), (1 << len(passing)) - 1, len(passing))]
        needed = self._needed(len(samples))
        while stack:
            clique, candidates, most = stack.pop()
            if most < needed:
                continue
            if len(clique) >= needed:
                self.best, needed = [Block(np.array(clique), samples)], len(clique) + 1
            colored, most = 0, len(clique)
            while free := candidates & ~colored:
                most += 1
                while free:
                    gene = free.bit_length() - 1
                    if most >= needed:
                        stack.append(((*clique, gene), colored & neighbours[gene], most))
                    colored, free = colored | 1 << gene, free & ~neighbours[gene] & ~(1 << gene)
            yield STEP_WORK * candidates.bit_count()
