"""Going through every profile."""

import numpy as np

from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Context, FloatMatrix, Floats, Ints, kernel
from spanloom_tasks.games.facility_location.game import Game, factor_of

_STEPS_A_ROUND = 2_000_000


def profile_count(game: Game) -> float:
    """Capped at 10^100."""
    return round(10 ** min(float(np.log10(game.site_counts).sum()), 100))


def search(game: Game, start: Ints, context: Context) -> tuple[Ints, float | None]:
    """The profile with the least factor and then social cost, with that factor if the search ended by itself."""
    agents = len(start)
    if not agents:
        return start, 1.0
    best, record = start.copy(), np.array([game.factor(start, game.strong), game.payments(start).sum()])
    choices = np.isfinite(game.distance).argmax(axis=1)[game.node]
    scratch = np.empty(len(game.opening)), np.empty(agents), np.empty(agents, np.int64)
    count = max(1, _STEPS_A_ROUND // (agents * len(game.opening)))
    while context.next_round():
        if _try_profiles(*game.arrays, game.strong, count, choices, best, record, *scratch):
            return best, float(record[0])
    return best, None


@kernel
def _try_profiles(
    distance: FloatMatrix,
    opening: Floats,
    node: Ints,
    weight: Floats,
    strong: bool,
    count: int,
    choices: Ints,
    best: Ints,
    record: Floats,
    loads: Floats,
    rates: Floats,
    group: Ints,
) -> bool:
    """Try `count` profiles from `choices` on, and say whether none is left. `record` is the best's factor and cost."""
    for _ in range(count):
        for site in range(len(loads)):
            loads[site] = 0
        social_cost = 0.0
        for agent in range(len(node)):
            site = choices[agent]
            social_cost += weight[agent] * distance[node[agent], site] + (0.0 if loads[site] else opening[site])
            loads[site] += weight[agent]
        enough = record[0] * (1 + TIE if social_cost < record[1] * (1 - TIE) else 1 - TIE)
        if enough >= 1:
            factor = factor_of(distance, opening, node, weight, choices, loads, rates, group, strong, enough)
            if factor <= enough:
                record[0], record[1] = factor, social_cost
                for agent in range(len(node)):
                    best[agent] = choices[agent]
        agent = 0
        while agent < len(node):  # an odometer, in which each agent skips its forbidden sites
            was = site = choices[agent]
            while True:
                site = site + 1 if site + 1 < len(opening) else 0
                if distance[node[agent], site] < np.inf:
                    break
            choices[agent] = site
            if site > was:
                break
            agent += 1
        if agent == len(node):
            return True
    return False
