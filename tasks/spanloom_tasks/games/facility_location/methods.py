"""The methods and their options."""

import numpy as np

from spanloom_tasks.algorithms.ties import TIE, settled_bound
from spanloom_tasks.core import Answer, Context, Deadline, Ints, Invalid, NoOptions, Record, field
from spanloom_tasks.games.facility_location.cover import cover, obstacle
from spanloom_tasks.games.facility_location.game import Game
from spanloom_tasks.games.facility_location.groups import regroup
from spanloom_tasks.games.facility_location.model import Instance, Solution
from spanloom_tasks.games.facility_location.profiles import profile_count, search
from spanloom_tasks.games.facility_location.responses import respond
from spanloom_tasks.games.facility_location.social import SocialCost

MOST_SWEEPS = 10_000
MOST_PROFILES = 10**9
MOST_PROFILES_FOR_AUTO = 10**6
MOST_NODES_TO_COVER = 2000
"""For `auto`, since testing the triangle inequality is cubic."""


class ResponseOptions(Record):
    start: Ints | None = field("Each agent's first site. By default its cheapest if alone.", default=None, minimum=0)
    max_rounds: int = field("The most sweeps over the agents.", default=MOST_SWEEPS, minimum=1)


class CoverOptions(Record):
    radius: float | None = field(
        "A site covers an agent whose weight times distance is at most this many opening costs. The guarantees are for "
        "the defaults: (1 + sqrt 17)/4 with equal weights, and otherwise (1 + sqrt 73)/6.",
        default=None,
        above=0,
    )


class _Run:
    """The social bound comes first, since a search may leave it no time."""

    def __init__(self, game: Game, context: Context) -> None:
        self.game = game
        deadline = Deadline(context.deadline.remaining / 2, context.deadline)
        self.social_bound, self.replayable = SocialCost(game).bound(deadline)

    def answer(self, choices: Ints, method: str, bound: float = 1.0, message: str | None = None) -> Answer[Solution]:
        solution = _solution(self.game, choices, self.social_bound)
        return Answer(solution, bound, solved_by=method, replayable=self.replayable, message=message)

    def search(self, start: Ints, context: Context) -> Answer[Solution]:
        choices, least = search(self.game, start, context)
        if least is None:
            return self.answer(choices, "exact", message="some profiles were not tried, and may be better or cheaper")
        return self.answer(choices, "exact", least)


def _solution(game: Game, choices: Ints, social_bound: float) -> Solution:
    payments = game.payments(choices)
    cost = float(payments.sum())
    return Solution(
        choices=choices, payments=payments, social_cost=cost, social_bound=settled_bound(social_bound, cost)
    )


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    game = Game(instance)
    run = _Run(game, context)
    covered = len(game.opening) <= MOST_NODES_TO_COVER and obstacle(game, context) is None
    start = cover(game, None) if covered else game.alone()
    choices, method = respond(game, start, MOST_SWEEPS, context), "best-response"
    factor = game.factor(choices, game.strong)
    if factor > 1 + TIE and covered and (at_start := game.factor(start, game.strong)) < factor:
        choices, method, factor = start, "greedy-cover", at_start
    if factor > 1 + TIE and profile_count(game) <= MOST_PROFILES_FOR_AUTO:
        return run.search(choices, context)
    if game.strong and (regrouped := regroup(game, choices, context)) is not choices:
        choices, method = regrouped, "auto"
    return run.answer(choices, method)


def best_response(instance: Instance, options: ResponseOptions, context: Context) -> Answer[Solution]:
    game = Game(instance)
    start = game.alone() if options.start is None else _allowed(game, options.start)
    return _Run(game, context).answer(respond(game, start, options.max_rounds, context), "best-response")


def _allowed(game: Game, start: Ints) -> Ints:
    if len(start) != len(game.node):
        raise Invalid(f"start has {len(start)} sites for {len(game.node)} agents")
    forbidden = start >= len(game.opening)
    forbidden |= np.isinf(game.distance[game.node, np.where(forbidden, 0, start)])
    if forbidden.any():
        raise Invalid(f"start: agent {forbidden.argmax()} may not pick site {start[forbidden.argmax()]}")
    return start


def greedy_cover(instance: Instance, options: CoverOptions, context: Context) -> Answer[Solution]:
    game = Game(instance)
    if fault := obstacle(game, context):
        raise Invalid(f"greedy-cover needs one opening cost and a metric, but {fault}; use best-response")
    return _Run(game, context).answer(cover(game, options.radius), "greedy-cover")


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    game = Game(instance)
    if profile_count(game) > MOST_PROFILES:
        raise Invalid(f"exact goes through at most {MOST_PROFILES:,} profiles, and there are more; use best-response")
    return _Run(game, context).search(respond(game, game.alone(), 1, context), context)


def social_optimum(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    game = Game(instance)
    choices, bound, finished = SocialCost(game).optimum(context.deadline)
    message = (
        None if finished else "the time limit passed; the least social cost is between social_bound and social_cost"
    )
    return Answer(_solution(game, choices, bound), 1.0, replayable=finished, message=message)
