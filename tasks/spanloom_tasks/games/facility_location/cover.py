"""Near-equilibria on a metric, by covering the agents greedily."""

import math

import numpy as np

from spanloom_tasks.algorithms.ties import TIE, rising_order
from spanloom_tasks.core import Context, FloatMatrix, Ints, kernel
from spanloom_tasks.games.facility_location.game import Game, first_least


def obstacle(game: Game, context: Context) -> str | None:
    """Why the cover does not apply, if it does not."""
    distance, opening = game.distance, game.opening
    if not np.isfinite(distance).all():
        return "a distance or an opening cost is null"
    if not np.allclose(opening, opening[:1], rtol=TIE, atol=0):
        return "the opening costs differ"
    if distance.diagonal().any():
        return "a node is not at distance 0 from itself"
    if not np.allclose(distance, distance.T, rtol=TIE, atol=0):
        return "the distances are not symmetric"
    for node in range(len(distance)):
        context.check_time()
        if (via := _shortcut(distance, node)) >= 0:
            return f"the triangle inequality fails on a way from node {node} through node {via}"
    return None


def cover(game: Game, radius: float | None) -> Ints:
    node, weight = game.node, game.weight
    if not len(node):
        return node
    if radius is None:
        radius = (1 + math.sqrt(17)) / 4 if weight.max() <= weight.min() * (1 + TIE) else (1 + math.sqrt(73)) / 6
    reach, opened, uncovered = radius * float(game.opening[0]) * (1 + TIE), [], rising_order(-weight)
    while len(uncovered):
        opened.append(node[uncovered[0]])
        # The paper covers nodes, which lets a light agent hide a heavy one on the same node.
        uncovered = uncovered[weight[uncovered] * game.distance[node[uncovered], opened[-1]] > reach]
    choices: Ints = np.array(opened)[first_least(game.distance[:, opened])][node]
    return choices


@kernel
def _shortcut(distance: FloatMatrix, node: int) -> int:
    """A node through which the way from `node` to a lower one is shorter than their distance, or -1."""
    for via in range(len(distance)):
        first_leg, shorter = distance[node, via], 0
        for other in range(node):
            shorter += (first_leg + distance[via, other]) * (1 + TIE) < distance[node, other]
        if shorter:
            return via
    return -1
