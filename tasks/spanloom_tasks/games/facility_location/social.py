"""The least social cost, which is the uncapacitated facility location problem."""

import numpy as np

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Deadline, Ints, Invalid
from spanloom_tasks.games.facility_location.game import Game

MOST_PAIRS = 100_000
_MOST_PAIRS_TO_BOUND = 5000


class SocialCost:
    """The agents on a node count as one client. A pair is a client and a site that is no worse than its best alone."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.clients, self.client_of = np.unique(game.node, return_inverse=True)
        costs = np.bincount(self.client_of, game.weight)[:, None] * game.distance[self.clients]
        alone = (costs + game.opening).min(axis=1, initial=np.inf)
        self.ceiling = float(alone.sum())
        self.floor = float(costs.min(axis=1, initial=np.inf).sum() + game.opening.min(initial=self.ceiling))
        self.client, self.site = np.nonzero((costs <= alone[:, None] * (1 + TIE)) & (game.opening <= self.ceiling))
        self.costs = costs[self.client, self.site]

    def bound(self, deadline: Deadline) -> tuple[float, bool]:
        """A lower bound, and whether the clock left it alone."""
        if not self.ceiling or len(self.costs) > _MOST_PAIRS_TO_BOUND:
            return self.floor, True
        solved = self._model(integer=False).solve(deadline)
        return max(self.floor, solved.bound * self.ceiling / 1e4), solved.finished

    def optimum(self, deadline: Deadline) -> tuple[Ints, float, bool]:
        """The best profile found, a lower bound, and whether the search ended by itself."""
        if len(self.costs) > MOST_PAIRS:
            raise Invalid(
                f"social-optimum takes at most {MOST_PAIRS:,} pairs of a node and a site, not {len(self.costs):,}; the "
                "social_bound of best-response bounds the price of anarchy"
            )
        game, choices = self.game, self.game.alone()
        if not self.ceiling:
            return choices, 0.0, True
        solved = self._model(integer=True).solve(deadline)
        if solved.values is not None:
            is_open = game.opening == 0
            is_open[np.unique(self.site)] |= solved.values[len(self.costs) :] > 0.5
            sites = np.flatnonzero(is_open)
            sites = sites[np.argsort(game.opening[sites], kind="stable")]  # so that nobody pays beside a free site
            found = sites[game.distance[np.ix_(self.clients, sites)].argmin(axis=1)][self.client_of]
            choices = min(found, choices, key=lambda profile: game.payments(profile).sum())
        return choices, max(self.floor, solved.bound * self.ceiling / 1e4), solved.finished

    def _model(self, integer: bool) -> Model:
        sites, site_of = np.unique(self.site, return_inverse=True)
        model, unit, pair = Model(), self.ceiling / 1e4, np.arange(len(self.costs))
        serves = model.variables(len(pair), self.costs / unit, upper=1)
        opens = model.variables(len(sites), self.game.opening[sites] / unit, upper=1, integer=integer)
        model.rows(len(self.clients), (self.client, serves, 1), lower=1, upper=1)
        model.rows(len(pair), (pair, serves, 1), (pair, opens[site_of], -1), upper=0)
        return model
