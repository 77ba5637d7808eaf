"""Line detection and sample voting, with each gene in turn as the reference."""

from collections.abc import Iterator

import numpy as np

from spanloom_tasks.biology.bicluster.blocks import Block, Levels
from spanloom_tasks.biology.bicluster.lines import find_lines, sample_pairs
from spanloom_tasks.biology.bicluster.model import Instance, Solution
from spanloom_tasks.core import Answer, Context, FloatMatrix, Ints, Record, field

ROUND_WORK = 20_000_000


class Options(Record):
    lines: int = field("The most lines to keep for a pair of genes.", default=3, minimum=1)
    tolerance: float = field(
        "How far from a line a sample may lie, with each gene scaled to run from 0 to 1.", default=0.002, minimum=0
    )
    seeds: int = field("How many of a gene's biggest lines are tried as sample sets.", default=10, minimum=0)


def line_voting(instance: Instance, options: Options, context: Context) -> Answer[Solution]:
    levels = Levels(instance)
    search, work, message = _Search(levels, options), 0, None
    context.require_memory(levels.values.size * search.lines, "keep fewer lines")
    for done in search.steps() if levels.bound else ():
        if (work := work + done) >= ROUND_WORK:
            if not context.next_round():
                message = f"stopped after {search.finished:,} of {levels.gene_count:,} genes had been the reference"
                break
            work = 0
    blocks = _distinct(list(search.best.values()), levels)
    return Answer(levels.solution(blocks), bound=levels.bound, solved_by="line-voting", message=message)


class _Search:
    """Its generators yield the work done since they last did, so that it can be stopped anywhere."""

    def __init__(self, levels: Levels, options: Options) -> None:
        self._levels, self._options = levels, options
        self._pairs = sample_pairs(levels.sample_count)
        self.lines = min(options.lines, len(self._pairs[0]))
        self.best: dict[int, Block] = {}
        """The largest bicluster of each reference gene."""
        self.finished = 0

    def steps(self) -> Iterator[int]:
        levels, values = self._levels, self._levels.values
        scaled = np.ascontiguousarray(((values - values.min(axis=0)) / np.ptp(values, axis=0)).T)
        for gene in range(levels.gene_count):
            yield from self._refer_to(gene, scaled)
            self.finished += 1
            if gene in self.best and self.best[gene].cells == levels.bound:
                return

    def _refer_to(self, gene: int, scaled: FloatMatrix) -> Iterator[int]:
        levels, options = self._levels, self._options
        sets = np.zeros((levels.gene_count, self.lines, levels.sample_count), bool)
        pair_work = len(self._pairs[0]) * levels.sample_count
        stride = max(1, ROUND_WORK // pair_work)
        for start in range(0, levels.gene_count, stride):
            part = slice(start, start + stride)
            find_lines(scaled[gene], scaled[part], *self._pairs, options.tolerance, levels.min_samples, sets[part])
            yield pair_work * len(scaled[part])
        sets[gene] = False
        lines = sets.reshape(-1, levels.sample_count)
        by_votes, sizes = np.argsort(-lines.sum(axis=0), kind="stable"), lines.sum(axis=1)
        biggest = np.argsort(-sizes, kind="stable")[: min(options.seeds, np.count_nonzero(sizes))]
        candidates = [by_votes[:count] for count in range(levels.min_samples, levels.sample_count + 1)]
        for samples in sorted(candidates + [np.flatnonzero(lines[line]) for line in biggest], key=len, reverse=True):
            yield from self._grow(gene, samples)

    def _grow(self, gene: int, samples: Ints) -> Iterator[int]:
        """Add genes in falling order of correlation, each if it passes against all chosen, unless too few are left."""
        levels, best = self._levels, self.best.get(gene)
        needed = max(levels.min_genes, best.cells // len(samples) + 1 if best else 0)
        if needed > levels.gene_count:
            return
        directions = levels.directions(samples)
        strength = np.abs(directions[:, gene] @ directions)
        waiting = np.flatnonzero(strength >= levels.threshold)
        waiting, chosen = waiting[waiting != gene], [gene]
        waiting = waiting[np.argsort(-strength[waiting], kind="stable")]
        yield 20 * directions.size
        while len(waiting) and len(chosen) + len(waiting) >= needed:
            chosen.append(waiting[0])
            waiting = waiting[1:][np.abs(directions[:, waiting[0]] @ directions[:, waiting[1:]]) >= levels.threshold]
            yield 20_000 + 5 * len(samples) * len(waiting)
        if len(chosen) >= needed:
            self.best[gene] = Block(np.array(chosen), samples)


def _distinct(blocks: list[Block], levels: Levels) -> list[Block]:
    """Largest first, without those that have over 60% of their cells in one that is kept."""
    genes, samples = (np.zeros((length, len(blocks)), bool) for length in (levels.gene_count, levels.sample_count))
    kept: list[Block] = []
    for block in sorted(blocks, key=lambda block: -block.cells):
        shared = genes[block.genes, : len(kept)].sum(axis=0) * samples[block.samples, : len(kept)].sum(axis=0)
        if (5 * shared <= 3 * block.cells).all():
            genes[block.genes, len(kept)], samples[block.samples, len(kept)] = True, True
            kept.append(block)
    return kept
