"""The instance, the solution and its check."""

import numpy as np

from spanloom_tasks.core import FloatMatrix, Ints, Invalid, Record, Role, Table, Texts, field, require


class Instance(Record):
    expression: FloatMatrix = field("A row for each gene and a column for each sample.", role=Role.MATRIX)
    gene_names: Texts | None = field("A name for each row.", default=None, role=Role.NAME)
    sample_names: Texts | None = field("A name for each column, such as its condition.", default=None, role=Role.NAME)
    min_correlation: float = field(
        "The least absolute Pearson correlation between any two genes of a bicluster.", default=0.95, above=0, maximum=1
    )
    min_genes: int = field("The fewest genes in a bicluster.", default=3, minimum=2)
    min_samples: int = field("The fewest samples in a bicluster.", default=4, minimum=3)

    def validate(self) -> None:
        if not self.expression.size:
            raise Invalid("expression is empty")
        genes, samples = self.expression.shape
        for key, names, count in ("gene_names", self.gene_names, genes), ("sample_names", self.sample_names, samples):
            if names is not None and len(names) != count:
                raise Invalid(f"{key} has {len(names)} names, but expression has {genes} genes and {samples} samples")


class Genes(Table):
    bicluster: Ints = field("The bicluster, numbered from 0 and largest first.", minimum=0, role=Role.BLOCK)
    gene: Ints = field("A row of `expression`, from 0.", row_of="expression", role=Role.ROW)
    name: Texts | None = field("Its name, if the instance has `gene_names`.", default=None, role=Role.NAME)


class Samples(Table):
    bicluster: Ints = field("The bicluster.", minimum=0, role=Role.BLOCK)
    sample: Ints = field("A column of `expression`, from 0.", minimum=0, role=Role.COLUMN)
    name: Texts | None = field("Its name, if the instance has `sample_names`.", default=None, role=Role.NAME)


class Solution(Record):
    genes: Genes = field("The genes of each bicluster.")
    samples: Samples = field("The samples of each bicluster.")


def check(instance: Instance, solution: Solution) -> int:
    genes, samples = solution.genes, solution.samples
    require((samples.sample < instance.expression.shape[1]).all(), "a sample is no column of the matrix")
    for given, names, chosen in (
        (genes.name, instance.gene_names, genes.gene),
        (samples.name, instance.sample_names, samples.sample),
    ):
        require(given is None or (names is not None and (names[chosen] == given).all()), "a name is wrong")
    count = len(np.unique(genes.bicluster))
    numbers = np.append(genes.bicluster, samples.bicluster)
    require((numbers < count).all(), "the biclusters must have genes, and be numbered from 0 without gaps")
    rows, columns = (np.zeros((count, length), bool) for length in instance.expression.shape)
    rows[genes.bicluster, genes.gene], columns[samples.bicluster, samples.sample] = True, True
    require(rows.sum() + columns.sum() == len(numbers), "a bicluster lists a gene or sample twice")
    require((rows.sum(axis=1) >= instance.min_genes).all(), "a bicluster has too few genes")
    require((columns.sum(axis=1) >= instance.min_samples).all(), "a bicluster has too few samples")
    cells = rows.sum(axis=1) * columns.sum(axis=1)
    require((np.diff(cells) <= 0).all(), "the biclusters must come largest first")
    for number in range(count):
        block = instance.expression[np.ix_(rows[number], columns[number])]
        require((block != block[:, :1]).any(axis=1).all(), f"bicluster {number} has a constant gene")
        weakest = _weakest_correlation(block)
        require(weakest >= instance.min_correlation - 1e-9, f"bicluster {number} has a correlation of {weakest:.9g}")
        shared = rows[:number, rows[number]].sum(axis=1) * columns[:number, columns[number]].sum(axis=1)
        require((5 * shared <= 3 * cells[number]).all(), f"bicluster {number} shares over 60% of its cells")
    return int(cells.max(initial=0))


def _weakest_correlation(block: FloatMatrix) -> float:
    rows = np.ldexp(block, -np.frexp(np.abs(block).max(axis=1, keepdims=True))[1])  # so that no square overflows
    for _ in range(2):  # the second pass removes the rounding error of the first mean
        rows = rows - rows.mean(axis=1, keepdims=True)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    return min(float(np.abs(rows[start : start + 256] @ rows[start:].T).min()) for start in range(0, len(rows), 256))
