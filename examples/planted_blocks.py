"""How much of a planted bicluster does `line-voting` recover, as more of its cells are replaced by noise?

The matrices are those of Shi, Cai, Lin and Schuurmans: 100 genes by 50 samples, with one block of 10 by 10. All the
runs are one batch on the service.
"""

import argparse
import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import spanloom

PROBLEM = "biology.bicluster"
SHAPE, SIDE = (100, 50), 10
KINDS = [("additive", "uniform"), ("additive", "normal"), ("linear", "uniform")]
RULES = {"min_correlation": 0.999999, "min_genes": 3, "min_samples": 4}
"""The clean cells are exact, so the threshold can be strict enough to keep chance biclusters out."""


class Planted(NamedTuple):
    expression: NDArray[np.float64]
    genes: set[int]
    clean: NDArray[np.bool_]
    """Which cells of the block were not replaced."""


def plant(model: str, background: str, percent: int, seed: int) -> Planted:
    rng = np.random.default_rng([seed, percent])
    draw = rng.random if background == "uniform" else rng.standard_normal
    expression = draw(SHAPE)
    genes, samples = (rng.choice(count, SIDE, replace=False) for count in SHAPE)
    reference = expression[genes[0], samples]
    slopes = 1 if model == "additive" else draw((SIDE - 1, 1))
    block = np.vstack([reference, slopes * reference + draw((SIDE - 1, 1))])
    clean = rng.permutation(SIDE**2).reshape(SIDE, SIDE) >= SIDE**2 * percent // 100
    expression[np.ix_(genes, samples)] = np.where(clean, block, draw((SIDE, SIDE)))
    return Planted(expression, set(genes.tolist()), clean)


def largest_clean(clean: NDArray[np.bool_]) -> int:
    """The most cells in a part of the block that is free of noise and large enough to be a bicluster."""
    subsets = np.array(list(itertools.product([0, 1], repeat=SIDE)))
    genes, samples = (subsets @ ~clean.T == 0).sum(axis=1), subsets.sum(axis=1)
    return int((genes * samples)[(genes >= RULES["min_genes"]) & (samples >= RULES["min_samples"])].max(initial=0))


def scores(planted: Planted, result: spanloom.Result) -> list[float]:
    if result.solution is None or result.message:
        raise SystemExit(f"{result.name} was not searched in full: {result.message}")
    found: dict[int, set[int]] = {}
    for number, gene in zip(result.solution["genes"]["bicluster"], result.solution["genes"]["gene"], strict=True):
        found.setdefault(number, set()).add(gene)
    matches = [len(genes & planted.genes) / len(genes | planted.genes) for genes in found.values()]
    named = set().union(*found.values())
    return [
        sum(matches) / max(len(matches), 1),
        len(named & planted.genes) / SIDE,
        len(named - planted.genes),
        result.objective or 0,
        largest_clean(planted.clean),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("matrices", type=int, nargs="?", default=10, help="for each row of the table (default 10)")
    parser.add_argument("--noise", type=int, nargs="+", default=range(0, 26, 5), metavar="PERCENT")
    parser.add_argument("--model", choices=["additive", "linear"], help="only this one")
    arguments = parser.parse_args()
    if arguments.matrices < 1 or not all(0 <= percent <= 100 for percent in arguments.noise):
        parser.error("there must be at least one matrix, and noise must be from 0 to 100")
    rows = [(*kind, percent) for kind in KINDS if arguments.model in (None, kind[0]) for percent in arguments.noise]
    matrices = {row: [plant(*row, seed) for seed in range(arguments.matrices)] for row in rows}

    with spanloom.Client() as client:
        batch = client.submit_jobs(
            (
                spanloom.Job(
                    PROBLEM,
                    {"expression": planted.expression} | RULES,
                    name="{}, {}, {}% noise, matrix {}".format(*row, seed),
                    method="line-voting",
                    time_limit=60,
                )
                for row in rows
                for seed, planted in enumerate(matrices[row])
            ),
            title="planted biclusters",
            keep="all",
        )
        batch.wait()
        results = iter(batch.results())
        print("| block | background | noise | match score | genes found | false genes | cells | clean cells |")
        print("| --- | --- |" + " ---: |" * 6)
        for row in rows:
            means = np.mean([scores(planted, next(results)) for planted in matrices[row]], axis=0)
            print("| {} | {} | {}% | {:.2f} | {:.0%} | {:.1f} | {:.1f} | {:.1f} |".format(*row, *means))


if __name__ == "__main__":
    main()
