"""Best-response dynamics."""

import numpy as np

from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Context, FloatMatrix, Floats, Ints, kernel
from spanloom_tasks.games.facility_location.game import Game


def respond(game: Game, start: Ints, most_sweeps: int, context: Context) -> Ints:
    """Sweep until a profile repeats. Return the profile after a sweep that single moves improve least."""
    choices, best, least = start.copy(), start, np.inf
    seen, costs = {hash(tuple(choices.tolist()))}, np.empty(len(game.opening))
    for sweep in range(1, most_sweeps + 1):
        _sweep(*game.arrays, choices, np.bincount(choices, game.weight, len(costs)).astype(float), costs)
        if (factor := game.factor(choices, strong=False)) < least:
            best, least = choices.copy(), factor
        seen.add(hash(tuple(choices.tolist())))
        if least <= 1 + TIE or len(seen) <= sweep or not context.next_round():
            break
    return best


@kernel
def _sweep(
    distance: FloatMatrix, opening: Floats, node: Ints, weight: Floats, choices: Ints, loads: Floats, costs: Floats
) -> None:
    for agent in range(len(node)):
        own, row, least = choices[agent], node[agent], np.inf
        loads[own] = max(0.0, loads[own] - weight[agent])
        for site in range(len(opening)):
            costs[site] = distance[row, site] + opening[site] / (loads[site] + weight[agent])
            least = min(least, costs[site])
        if least * (1 + TIE) < costs[own]:
            own = 0
            while costs[own] > least * (1 + TIE):
                own += 1
        choices[agent] = own
        loads[own] += weight[agent]
