"""Decide any size limits with an integer program."""

import numpy as np

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.rooted_tree import preorder_numbers, subtree_sizes
from spanloom_tasks.core import Answer, Context, Infeasible, IntMatrix, Invalid, NoOptions, OutOfTime
from spanloom_tasks.trees.bounded_partition.model import Instance, Solution

MOST_FLAGS = 20_000
"""The most pairs of a node and a part for which the program is built."""


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    nodes, counts = len(instance.nodes), instance.part_counts()
    if nodes * counts[-1] > MOST_FLAGS:
        raise Invalid(
            f"{nodes:,} nodes in up to {counts[-1]:,} parts are too many for the exact method, which is meant for "
            f"about 30 nodes; greedy solves any size once max_size is at least {max(1, 3 * instance.min_size - 3)}"
        )
    model = Model()
    member, span = (model.variables(nodes * counts[-1], upper=1, integer=True).reshape(nodes, -1) for _ in range(2))
    _limit_sizes(model, instance, member, counts[0])
    _connect(model, instance, member, span)
    _order_parts(model, member[np.argsort(preorder_numbers(instance.tree, subtree_sizes(instance.tree)))])
    solved = model.solve(context.deadline)
    if solved.values is None:
        if solved.finished:
            raise Infeasible(f"the tree has no parts of {instance.min_size} to {instance.max_size} nodes that cover it")
        raise OutOfTime("the time limit passed before the integer program had a solution")
    members, spanned = solved.values[member].round(), solved.values[span].round()
    used = members.any(axis=0)
    representatives = (2 * spanned - members)[:, used].argmax(axis=0)  # the extra node if there is one, else a member
    solution = Solution(parts=members[:, used].argmax(axis=1), representatives=representatives)
    return Answer(solution, solved_by="exact", replayable=solved.finished)


def _limit_sizes(model: Model, instance: Instance, member: IntMatrix, fewest_parts: int) -> None:
    """Each node is in one part, and each part is empty or within the limits."""
    nodes, parts = member.shape
    part = np.arange(parts)
    used = model.variables(parts, lower=part < fewest_parts, upper=1, integer=True)
    model.rows(nodes, (np.arange(nodes)[:, None], member, 1), lower=1, upper=1)
    model.rows(parts, (part, member, 1), (part, used, -instance.min_size), lower=0)
    model.rows(parts, (part, member, 1), (part, used, -instance.largest), upper=0)


def _connect(model: Model, instance: Instance, member: IntMatrix, span: IntMatrix) -> None:
    """A part's span holds its members and at most one more node, and has at most one node more than edges."""
    parts, edges = member.shape[1], instance.edges
    part = np.arange(parts)
    inside = model.variables(len(edges) * parts, upper=1).reshape(-1, parts)
    for smaller, larger in (member, span), (inside, span[edges.u]), (inside, span[edges.v]):
        _at_most(model, smaller, larger)
    model.rows(parts, (part, span, 1), (part, member, -1), upper=1)
    model.rows(parts, (part, span, 1), (part, inside, -1), upper=1)


def _order_parts(model: Model, member: IntMatrix) -> None:
    """Number the parts by their first rows: a node joins a part only if an earlier node is in the part before."""
    so_far = model.variables(member.size).reshape(member.shape)
    row = np.arange(member.size).reshape(member.shape)
    model.rows(member.size, (row, so_far, 1), (row, member, -1), (row[1:], so_far[:-1], -1), lower=0, upper=0)
    _at_most(model, member[1:, 1:], so_far[:-1, :-1])
    model.rows(1, (0, member[0, 0], 1), lower=1)


def _at_most(model: Model, smaller: IntMatrix, larger: IntMatrix) -> None:
    row = np.arange(smaller.size).reshape(smaller.shape)
    model.rows(smaller.size, (row, smaller, 1), (row, larger, -1), upper=0)
