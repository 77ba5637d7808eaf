"""What both methods share: correlations on some of the samples, and blocks as a solution."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spanloom_tasks.biology.bicluster.model import Genes, Instance, Samples, Solution
from spanloom_tasks.core import FloatMatrix, Ints


class Block(NamedTuple):
    genes: Ints
    samples: Ints

    @property
    def cells(self) -> int:
        return len(self.genes) * len(self.samples)


class Levels:
    """The genes that are not constant, which the methods number from 0."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._rows = np.flatnonzero(instance.expression.min(axis=1) < instance.expression.max(axis=1))
        self.values: FloatMatrix = np.ascontiguousarray(instance.expression[self._rows].T)
        """A row for each sample."""
        if np.abs(self.values).max(initial=0) > 1e300:
            self.values = self.values / 4  # so that differences stay finite
        self.sample_count, self.gene_count = self.values.shape
        self.min_genes, self.min_samples = instance.min_genes, instance.min_samples
        self.threshold = instance.min_correlation - 0.9999e-9  # a rounding error inside what the check allows
        possible = self.gene_count >= self.min_genes and self.sample_count >= self.min_samples
        self.bound = self.values.size if possible else 0

    def directions(self, samples: Ints) -> FloatMatrix:
        """A unit column for each gene, whose products are correlations; NaN where it is constant on these samples.

        Several lists of samples, as rows, give a matrix each.
        """
        block = self.values[samples]
        block -= block[..., :1, :].copy()
        with np.errstate(invalid="ignore"):
            block /= np.abs(block).max(axis=-2, keepdims=True)
        block -= block.sum(axis=-2, keepdims=True) / samples.shape[-1]
        return np.asarray(block / np.sqrt((block * block).sum(axis=-2, keepdims=True)))

    def solution(self, blocks: Sequence[Block]) -> Solution:
        gene_block, genes = _listed([self._rows[block.genes] for block in blocks])
        sample_block, samples = _listed([block.samples for block in blocks])
        gene_names, sample_names = self._instance.gene_names, self._instance.sample_names
        return Solution(
            genes=Genes(bicluster=gene_block, gene=genes, name=None if gene_names is None else gene_names[genes]),
            samples=Samples(
                bicluster=sample_block, sample=samples, name=None if sample_names is None else sample_names[samples]
            ),
        )


def _listed(groups: Sequence[Ints]) -> tuple[Ints, Ints]:
    numbers = np.arange(len(groups)).repeat(np.array([len(group) for group in groups], np.int64))
    return numbers, np.concatenate([np.empty(0, np.int64), *map(np.sort, groups)])
