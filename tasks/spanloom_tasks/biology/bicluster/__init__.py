"""Genes whose expression levels are linear functions of one another under some of the conditions."""

from typing import Any

import numpy as np

from spanloom_tasks.biology.bicluster.model import Instance, Solution, check
from spanloom_tasks.biology.bicluster.subsets import exact
from spanloom_tasks.biology.bicluster.voting import Options, line_voting
from spanloom_tasks.core import Answer, Context, Method, Problem, Scale, Sense

EXACT_GENES, EXACT_SAMPLES = 40, 12


def auto(instance: Instance, options: Options, context: Context) -> Answer[Solution]:
    genes, samples = instance.expression.shape
    return (exact if genes <= EXACT_GENES and samples <= EXACT_SAMPLES else line_voting)(instance, options, context)


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Uniform noise, with one block of genes that are linear in each other."""
    genes, samples = max(size, 4), 8 if size < 20 else 50
    expression = rng.random((genes, samples))
    rows = rng.choice(genes, max(4, genes // 8), replace=False)
    columns = rng.choice(samples, max(6, samples // 4), replace=False)
    slopes = rng.uniform(0.5, 1, (len(rows), 1)) * rng.choice([-1, 1], (len(rows), 1))
    expression[np.ix_(rows, columns)] = 0.5 + slopes * (rng.random(len(columns)) - 0.5)
    return {
        "expression": expression.round(4),
        "gene_names": [f"gene {row + 1}" for row in range(genes)],
        "sample_names": [f"condition {column + 1}" for column in range(samples)],
        "min_correlation": 0.999,
    }


PROBLEM = Problem(
    id="biology.bicluster",
    summary="Find co-expressed genes in an expression matrix: biclusters that correlate under some of the conditions",
    definition="A bicluster is a set of at least `min_genes` genes and `min_samples` samples, on which no gene is "
    "constant and every two genes have an absolute Pearson correlation of at least `min_correlation`, less 1e-9. "
    "Find biclusters of which no two share over 60% of the smaller one's cells, and maximize the cells (genes times "
    "samples) of the largest. This is NP-hard. If none is found, the objective is 0. The bound is the number of genes "
    "that are not constant, times the samples.",
    source='Shi, Cai, Lin and Schuurmans, "Linear Coherent Bi-cluster Discovery via Line Detection and Sample Majority '
    'Voting"',
    departures=[
        "The paper has no objective, and tests the mean correlation, which lets unrelated genes into a large "
        "bicluster. Here every pair must pass, with either sign.",
        "Lines are tried through pairs of samples, since a Hough transform on pixels misses them in sparse plots. "
        "Level and upright lines are dropped. Beyond 200 samples, only pairs that are near in column order are tried.",
        "Votes alone are swamped by chance lines, so a gene's biggest lines are candidate sample sets too.",
        "All of a gene's pairs vote for it. The paper's triangular table would leave late genes without votes.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MAXIMIZE,
    methods=[
        Method(
            "auto",
            auto,
            f"`exact` up to {EXACT_GENES} genes and {EXACT_SAMPLES} samples, and otherwise `line-voting`.",
            options=Options,
        ),
        Method(
            "line-voting",
            line_voting,
            "Plots each gene against every other, lets the lines in the plots vote for samples, and grows a bicluster "
            "around the gene on each leading set of samples. No guarantee: O(genes² samples³). Cut short, it gives "
            "the biclusters of the genes that it has been through, and says how many those are.",
            options=Options,
        ),
        Method(
            "exact",
            exact,
            "The one largest bicluster, by a maximum clique of genes for each subset of the samples. Exponential.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(200, "genes", growth=2),
    practical_size="`line-voting` takes 200 genes by 50 samples within the default time limit, and more with a longer "
    "one. `exact` takes 50 genes by 16 samples.",
    example_size=12,
    whole=lambda _: True,
)
