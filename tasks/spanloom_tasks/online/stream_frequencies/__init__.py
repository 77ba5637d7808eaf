"""Per-key totals of a stream in few counters, with an error limit that never fails."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.online.stream_frequencies.methods import SketchOptions, auto, cr_precis, exact
from spanloom_tasks.online.stream_frequencies.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    keys = rng.integers(10**9, size=size // 4 + 1)
    items = keys[(len(keys) * rng.random(size) ** 4).astype(np.int64)]
    return {
        "domain_size": 10**9,
        "updates": {"item": items, "change": rng.integers(-5, 20, size)},
        "accuracy": 0.1,
        "queries": keys[:1000],
    }


PROBLEM = Problem(
    id="online.stream-frequencies",
    summary="Count items in a stream of inserts and deletes with a small sketch, whose error limit never fails",
    definition="An item's frequency is the sum of its changes, and may end negative. Estimate each queried frequency "
    "to within the accuracy times the p-norm of all final frequencies. The objective is the largest error over the "
    "queries, and its bound is 0. A run also totals the stream, to report the limit and to check the answer: it shows "
    "what a sketch would need and achieve, and does not itself run in that little memory.",
    source="Ganguly, *Deterministically Estimating Data Stream Frequencies*",
    departures=[
        "The paper names CR-precis without describing it. The estimate here is the mean of an item's cells, since the "
        "usual minimum breaks the limit once frequencies go negative.",
        "The error may equal the limit. The abstract's strict inequality cannot hold when all frequencies are 0.",
        "The floor on the counters is n (1 - accuracy) for p >= 2. For p < 2 it is n^(2 - 2/p) / (16 accuracy^2), "
        "where 2 n^(1/2 - 1/p) <= accuracy <= 15/32. Theorem 1 prints that exponent negated, and Lemma 4 lacks the cap "
        "that its proof needs.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method("auto", auto, "`cr-precis` if that needs fewer counters than there are items, and otherwise `exact`."),
        Method(
            "cr-precis",
            cr_precis,
            "Online and deterministic. Keeps an array for each of t consecutive primes, and adds a change at the item "
            "modulo each: O(t) an update or query. Two items share at most c cells, so the error is at most c/t of the "
            "1-norm, and t is the least that meets the accuracy. It saves no space for p >= 2.",
            SketchOptions,
        ),
        Method("exact", exact, "The true totals."),
    ],
    check=check,
    sample=sample,
    scale=Scale(10_000_000, "updates"),
    practical_size="10 million updates with 40 primes, which is an accuracy of 0.1 for a billion items.",
    example_size=12,
)
