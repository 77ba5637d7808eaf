"""Moves by groups, towards a profile that no group gains much by leaving."""

import math

import numpy as np

from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Context, Floats, Ints
from spanloom_tasks.games.facility_location.game import Game

PATIENCE = 10
"""The search settles after this many sweeps without a lower factor."""


def regroup(game: Game, start: Ints, context: Context) -> Ints:
    """Let groups move that gain nearly the least factor so far, or e, which is always attainable."""
    choices, best, least, stalled = start.copy(), start, game.factor(start, strong=True), 0
    while least > 1 + TIE and stalled < PATIENCE:
        wanted = min(math.e, least**0.75) * (1 + TIE)
        rates = game.payments(choices) / game.weight
        for site in range(len(game.opening)):
            if not site % 64 and not context.next_round():
                return best
            if len(group := _gaining(game, choices, site, rates / wanted)):
                choices[group] = site
                rates = game.payments(choices) / game.weight
        if (factor := game.factor(choices, strong=True)) < least:
            best, least, stalled = choices.copy(), factor, 0
        else:
            stalled += 1
    return best


def _gaining(game: Game, choices: Ints, site: int, ceilings: Floats) -> Ints:
    """The largest group of outsiders who would each pay less than their ceiling for a unit of weight at the site."""
    spare, present = ceilings - game.distance[game.node, site], game.weight[choices == site].sum()
    willing = np.flatnonzero((choices != site) & (spare > 0))
    willing = willing[np.argsort(-spare[willing], kind="stable")]
    suffices = spare[willing] * (present + game.weight[willing].cumsum()) > game.opening[site]
    return willing[: np.flatnonzero(suffices).max(initial=-1) + 1]
