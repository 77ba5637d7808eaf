"""Are Israeli and Perl's three algorithms optimal? Compare each with `exact` on every small path of stars.

All the runs are one batch on the service. Finished runs are stored, so a larger sweep computes only what is new.
"""

import argparse
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import spanloom

PROBLEM = "construction.relay-hire"
MOST_LEAVES = 3


class Family(NamedTuple):
    method: str
    chain_lengths: tuple[int, ...]
    tailed: bool = False

    def __str__(self) -> str:
        chains = " or ".join(map(str, self.chain_lengths))
        return f"{self.method}, chains of {chains}" + (", one tail of 2" if self.tailed else "")


FAMILIES = [
    Family("unit-stars", (1,)),
    Family("even-stars", (2, 4)),
    Family("even-stars", (2,), tailed=True),
    Family("odd-stars", (3, 5)),
]


class Stars(NamedTuple):
    leaves: tuple[int, ...]
    chains: tuple[int, ...]
    tail: int | None = None
    """The star that also has a tail of two edges."""

    def __str__(self) -> str:
        tail = "" if self.tail is None else f", the tail on star {self.tail + 1}"
        return f"{len(self.instance()['edges'])} edges: leaves {self.leaves}, chains {self.chains}{tail}"

    def instance(self) -> dict[str, Any]:
        fresh = itertools.count(len(self.leaves))
        paths = [[star, next(fresh)] for star, count in enumerate(self.leaves) for _ in range(count)]
        paths += [[star, *itertools.islice(fresh, length - 1), star + 1] for star, length in enumerate(self.chains)]
        if self.tail is not None:
            paths.append([self.tail, next(fresh), next(fresh)])
        return {"edges": [{"u": u, "v": v} for path in paths for u, v in itertools.pairwise(path)]}


def with_edges(count: int, chain_lengths: tuple[int, ...]) -> Iterator[Stars]:
    """Every path of stars with exactly `count` edges and no tail. Mirror images both count, as ties fall otherwise."""
    for leaves in range(1, min(count, MOST_LEAVES) + 1):
        if leaves == count:
            yield Stars((leaves,), ())
        for chain in chain_lengths:
            for rest in with_edges(count - leaves - chain, chain_lengths):
                yield Stars((leaves, *rest.leaves), (chain, *rest.chains))


def members(family: Family, most_edges: int) -> Iterator[Stars]:
    """The smallest first."""
    for count in range(1, most_edges + 1 - 2 * family.tailed):
        for stars in with_edges(count, family.chain_lengths):
            tails = range(len(stars.leaves)) if family.tailed else [None]
            yield from (stars._replace(tail=tail) for tail in tails)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("edges", type=int, nargs="?", default=14, help="the largest tree (default 14)")
    parser.add_argument("--method", choices=sorted({family.method for family in FAMILIES}), help="only this one")
    arguments = parser.parse_args()
    families = [family for family in FAMILIES if arguments.method in (None, family.method)]
    trees = {family: list(members(family, arguments.edges)) for family in families}

    with spanloom.Client() as client:
        batch = client.submit_jobs(
            (
                spanloom.Job(PROBLEM, stars.instance(), method=method, time_limit=60)
                for family in families
                for stars in trees[family]
                for method in (family.method, "exact")
            ),
            title="relay sweep",
        )
        batch.wait()
        results = iter(batch.results(solutions=False))
        for family in families:
            report(family, [(stars, next(results), next(results)) for stars in trees[family]])


def report(family: Family, runs: list[tuple[Stars, spanloom.Result, spanloom.Result]]) -> None:
    settled = [(stars, rule, exact) for stars, rule, exact in runs if rule.answered and exact.status == "optimal"]
    missed = [(stars, rule, exact) for stars, rule, exact in settled if rule.objective != exact.objective]
    print(f"{family}: {len(runs)} trees, {len(settled)} settled, {len(missed)} missed")
    for stars, rule, exact in missed[:3]:
        print(f"  {stars}: {rule.objective} against {exact.objective}")


if __name__ == "__main__":
    main()
