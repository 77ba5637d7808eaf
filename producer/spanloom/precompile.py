"""Fills the kernel cache ahead of time: `python -m spanloom.precompile [ID...]`.

Each method runs on samples of a few sizes, since `auto` chooses by size. A kernel that only other kinds of instance
reach is compiled on its first use.
"""

import sys

import numpy as np

from spanloom_tasks.core import catalogue, solving
from spanloom_tasks.core.runs import Request


def precompile(problem_id: str) -> None:
    problem = catalogue.load(problem_id)
    for size in problem.example_size, 5 * problem.example_size, 40 * problem.example_size:
        instance = problem.sample(min(size, problem.scale.size), np.random.default_rng(0))
        for method in problem.methods:
            solving.solve(Request(problem_id, method.name, time_limit=0.3), instance)


if __name__ == "__main__":
    for id in sys.argv[1:] or catalogue.problem_ids():
        print(id, flush=True)
        precompile(id)
