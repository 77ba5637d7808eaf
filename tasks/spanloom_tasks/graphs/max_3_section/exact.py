"""Enumeration, and an integer model."""

from itertools import combinations

import numpy as np

from spanloom_tasks.algorithms.bit_sets import subset_totals
from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.core import Answer, Context, Floats, IntMatrix, Invalid, NoOptions
from spanloom_tasks.graphs.max_3_section.model import Instance, Solution
from spanloom_tasks.graphs.max_3_section.relaxation import bound_by_eigenvalue
from spanloom_tasks.graphs.max_3_section.swaps import Sections

ENUMERATED_NODES = 21
MODEL_EDGES = 5_000
ROUND_PARTITIONS = 300_000


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    sections = Sections(instance, context)
    if len(sections.weight) > MODEL_EDGES:
        raise Invalid(f"exact takes at most {MODEL_EDGES:,} edges; use auto or local-search")
    bound_by_eigenvalue(sections)
    if sections.count <= ENUMERATED_NODES:
        _enumerate(sections)
        return sections.answer("exact")
    start = sections.best.copy()
    sections.descend(start, lambda: True)
    sections.offer(start)
    finished = context.meets(sections.value * sections.unit, sections.bound * sections.unit) or _solve_model(sections)
    answer = sections.answer("exact")
    answer.proven = answer.replayable = finished
    return answer


def _enumerate(sections: Sections) -> None:
    """Part 0 holds node 0, and part 1 the first node left."""
    count, third = sections.count, sections.count // 3
    within = _weights_within(sections)
    firsts, seconds = _subsets(count, third), _subsets(2 * third, third).T.astype(float)
    rests = (1 << np.nonzero(1 - firsts)[1]).reshape(len(firsts), -1)
    rows = ROUND_PARTITIONS // seconds.shape[1]
    for start in range(0, len(rests), rows):
        if sections.settled or not sections.context.next_round():
            return
        rest = rests[start : start + rows].sum(axis=1, keepdims=True)
        second = (rests[start : start + rows] @ seconds).astype(np.int64)
        uncut = within[2**count - 1 - rest] + within[second] + within[rest - second]
        row, column = np.unravel_index(uncut.argmin(), uncut.shape)
        sections.offer(2 * (rest[row] >> np.arange(count) & 1) - (second[row, column] >> np.arange(count) & 1))
    sections.bound = sections.value


def _weights_within(sections: Sections) -> Floats:
    """The weight of the edges inside each set of nodes."""
    within = np.zeros(1)
    for node, weights in enumerate(sections.matrix.toarray()):
        within = np.append(within, within + subset_totals(weights[:node]))
    return within


def _subsets(count: int, size: int) -> IntMatrix:
    """A row of zeros and ones for each subset of this size that holds element 0."""
    members = np.array([(0, *others) for others in combinations(range(1, count), size - 1)])
    return np.asarray((1 << members).sum(axis=1, keepdims=True) >> np.arange(count) & 1)


def _solve_model(sections: Sections) -> bool:
    """Minimize the weight inside parts. True if HiGHS finished."""
    count, u, v, model = sections.count, sections.u, sections.v, Model(mip_abs_gap=0.0)
    scale = min(1 / sections.weight.min(), 1e6)  # keeps the light edges above the solver's tolerances
    allowed = np.arange(3) <= np.arange(count)[:, None]  # parts are numbered by their first nodes
    member = model.variables(3 * count, upper=allowed.ravel(), integer=True).reshape(count, 3)
    inside = model.variables(len(u), cost=scale * sections.weight, upper=1)
    model.rows(count, (np.arange(count)[:, None], member, 1), lower=1, upper=1)
    model.rows(3, (np.arange(3), member, 1), lower=count // 3, upper=count // 3)
    rows = np.arange(3 * len(u)).reshape(-1, 3)
    model.rows(rows.size, (rows, member[u], 1), (rows, member[v], 1), (rows, inside[:, None], -1), upper=1)
    start = np.argsort(np.argsort(np.unique(sections.best, return_index=True)[1]))[sections.best]
    solved = model.solve(sections.context.deadline, np.append(np.eye(3)[start], start[u] == start[v]))
    if solved.values is not None:
        sections.offer(solved.values[member].argmax(axis=1))
    sections.bound = min(sections.bound, max(sections.value, sections.weight.sum() - solved.bound / scale))
    return solved.finished
