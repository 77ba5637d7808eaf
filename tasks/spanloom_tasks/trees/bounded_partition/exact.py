"""Decide any size limits with an integer program in which every node sends one unit towards its representative.

A part is either one connected piece, whose units end at its top node, or a group of pieces that each have an arc into
the same representative. A group is named by its first arc. Parts carry no numbers, so no solution has permuted copies.
"""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.rooted_tree import subtree_sizes
from spanloom_tasks.core import Answer, Context, Flags, Infeasible, Ints, Invalid, NoOptions, OutOfTime
from spanloom_tasks.trees.bounded_partition.model import Instance, Solution

MOST_MOVES = 20_000


class _Moves(NamedTuple):
    """What a node may do with its load: end a part there, pass it on within its piece, or hand it to a group."""

    node: Ints
    target: Ints
    most: Ints
    """The greatest load."""
    leader: Ints
    """The move that opens the part in which the load ends; -1 if it is passed on."""


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    counts = instance.part_counts()
    moves, model = _list_moves(instance), Model()
    made = model.variables(len(moves.node), upper=1, integer=True)
    load = model.variables(len(made))
    _route_loads(model, len(instance.nodes), moves, made, load)
    _limit_parts(model, instance, moves, made, load)
    _break_symmetry(model, instance, moves, made)
    model.rows(1, (0, made[moves.leader == np.arange(len(made))], 1), lower=counts[0], upper=counts[-1])
    solved = model.solve(context.deadline)
    if solved.values is not None:
        return Answer(_read_parts(moves, solved.values[made] > 0.5), solved_by="exact", replayable=solved.finished)
    if solved.finished:
        raise Infeasible(f"the tree's shape allows no parts of {instance.min_size} to {instance.max_size} nodes")
    raise OutOfTime("the time limit passed before the integer program had a solution")


def _list_moves(instance: Instance) -> _Moves:
    tree, count = instance.tree, len(instance.nodes)
    degree = tree.end_child - tree.first_child + (tree.parent >= 0)
    if (1 + degree * (degree + 3) // 2).sum() > MOST_MOVES:
        raise Invalid(
            "the tree is too large for the exact method, which is meant for up to 100 nodes; greedy solves any size "
            f"once max_size is at least {max(1, 3 * instance.min_size - 3)}"
        )
    nodes, lower = np.arange(count), tree.order[1:]
    upper, below = tree.parent[lower], subtree_sizes(tree)[lower]
    arcs = np.stack([np.append(lower, upper), np.append(upper, lower), np.append(below, count - below)])
    moves = [np.stack([nodes, nodes, np.full(count, count), nodes]), np.vstack([arcs, np.full(arcs.shape[1], -1)])]
    listed = count + arcs.shape[1]
    for representative in nodes:
        inward = arcs[:, arcs[1] == representative]
        for first in range(inward.shape[1] - 1):
            moves.append(np.vstack([inward[:, first:], np.full(inward.shape[1] - first, listed)]))
            listed += moves[-1].shape[1]
    node, target, most, leader = np.hstack(moves)
    return _Moves(node, target, np.minimum(most, instance.largest - (node != target)), leader)


def _route_loads(model: Model, node_count: int, moves: _Moves, made: Ints, load: Ints) -> None:
    """Each node makes one move, with its own unit and those passed on to it."""
    move, passed = np.arange(len(made)), moves.leader < 0
    model.rows(node_count, (moves.node, made, 1), lower=1, upper=1)
    model.rows(node_count, (moves.node, load, 1), (moves.target[passed], load[passed], -1), lower=1, upper=1)
    model.rows(len(made), (move, load, 1), (move, made, -1), lower=0)
    model.rows(len(made), (move, load, 1), (move, made, -moves.most), upper=0)


def _limit_parts(model: Model, instance: Instance, moves: _Moves, made: Ints, load: Ints) -> None:
    """Loads end only in open parts, and add up there to a size within the limits."""
    ending = np.flatnonzero(moves.leader >= 0)
    leaders, part = np.unique(moves.leader[ending], return_inverse=True)
    each_part, each_move = np.arange(len(leaders)), np.arange(len(ending))
    model.rows(len(leaders), (part, load[ending], 1), (each_part, made[leaders], -instance.min_size), lower=0)
    model.rows(len(leaders), (part, load[ending], 1), (each_part, made[leaders], -instance.largest), upper=0)
    model.rows(len(ending), (each_move, made[ending], 1), (each_move, made[leaders[part]], -1), upper=0)


def _break_symmetry(model: Model, instance: Instance, moves: _Moves, made: Ints) -> None:
    """A group has two pieces at least, and the load of a part in one piece only travels up."""
    count, move = len(instance.nodes), np.arange(len(made))
    grouped = moves.leader >= count
    model.rows(
        len(made), (moves.leader[grouped], made[grouped], np.where(moves.leader == move, -1, 1)[grouped]), lower=0
    )
    down = (moves.leader < 0) & (instance.tree.parent[moves.target] == moves.node)
    model.rows(count, (move[:count], made[:count], 1), (moves.target[down], made[down], 1), upper=1)


def _read_parts(moves: _Moves, made: Flags) -> Solution:
    move_of = np.flatnonzero(made)[np.argsort(moves.node[made])]
    while (passed := moves.leader[move_of] < 0).any():
        move_of[passed] = move_of[moves.target[move_of[passed]]]
    leaders, parts = np.unique(moves.leader[move_of], return_inverse=True)
    return Solution(parts=parts, representatives=moves.target[leaders])
