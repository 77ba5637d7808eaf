"""What given announcements tell the parties and the intruder. A set of cards is a bit mask."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from spanloom_tasks.core import Answer, Context, Deadline, IntMatrix, Invalid, NoOptions, OutOfTime
from spanloom_tasks.games.russian_cards.model import WARNING, Instance, Solution, witnesses_of

_MOST_PARTIAL_DEALS = 10**9
_DESCENTS = 50
_REACH = "audit reaches hands of about 11 cards"


def audit(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if instance.announcements is None:
        raise Invalid("audit needs announcements; use grid to build some")
    announced = instance.announcements.by_party(instance.size)
    if _too_many_deals(instance, announced, context):
        raise Invalid(f"there are too many deals to go through; {_REACH}, and grid proves its own safety at any size")
    context.require_memory(sum(map(len, announced)) * instance.deck / 7, _REACH)
    deadline = Deadline(0.7 * context.deadline.remaining, context.deadline)  # the checker counts them all again
    intruder, offers = 1 << instance.intruder_card, []
    for options in announced:
        context.check_time()
        offers.append([_mask(option) for option in options.tolist()])

    def can_decode(party: int, hand: int) -> bool:
        others = offers[:party] + offers[party + 1 :]
        return all(sum(not option & hand for option in options) == 1 for options in others)

    announcer_can_decode = cache(lambda party, pick: can_decode(party, offers[party][pick]))
    deck, last = (1 << instance.deck) - 1, len(offers)
    unseen = [deck ^ intruder] * (last + 1)  # for each party, the cards that it holds in no deal so far
    witnesses, count, decodable = [], 0, 0
    for picks, rest in _consistent_deals(offers, intruder, deck, deadline):
        count += 1
        decodable += all(map(announcer_can_decode, range(last), picks)) and can_decode(last, rest)
        if any(unseen):
            hands = [*map(list.__getitem__, offers, picks), rest]
            if any(map(int.__and__, unseen, hands)):
                unseen = [cards & ~hand for cards, hand in zip(unseen, hands, strict=True)]
                witnesses.append(picks)

    solution = Solution(
        announcements=instance.announcements,
        intruder_card=instance.intruder_card,
        informative=all(can_decode(party, _mask(hand)) for party, hand in enumerate(instance.hands.tolist())),
        safe=not any(unseen),
        deal_count=count,
        witnesses=witnesses_of(np.array([] if any(unseen) else witnesses, np.int64).reshape(-1, last)),
    )
    return Answer(solution, solved_by="audit", message=_warning(solution.informative, count, decodable))


def _warning(informative: bool, count: int, decodable: int) -> str:
    opening = f"{WARNING}: even safe announcements can leak the deal."
    if not informative:
        return opening
    left = "only the true one" if decodable == 1 else f"{decodable:,}"
    opening += f" Of the consistent deals ({count:,}),"
    return f"{opening} an intruder who knows that the parties can decode keeps {left}."


def _mask(cards: list[int]) -> int:
    return sum(1 << card for card in cards)


def _consistent_deals(
    offers: list[list[int]], intruder: int, deck: int, deadline: Deadline
) -> Iterator[tuple[tuple[int, ...], int]]:
    """Each announcer's option, and the last party's hand."""
    pending: list[tuple[tuple[int, ...], int]] = [((), intruder)]
    tried = 0
    while pending:
        picks, taken = pending.pop()
        if len(picks) == len(offers):
            yield picks, deck ^ taken
            continue
        options = offers[len(picks)]
        pending += [((*picks, pick), taken | option) for pick, option in enumerate(options) if not option & taken]
        if (tried := tried + len(options)) > 5000:
            tried = 0
            if deadline.passed:
                raise OutOfTime(f"the time limit passed before all deals were counted; {_REACH}")


def _too_many_deals(instance: Instance, announced: list[IntMatrix], context: Context) -> bool:
    """By Knuth's estimate of a search tree's size, from random descents that are the same on every run."""
    if math.prod(map(len, announced)) * len(announced) <= _MOST_PARTIAL_DEALS:
        return False
    rng, total = np.random.default_rng(0), 0
    for _ in range(_DESCENTS):
        context.check_time()
        taken, width = np.arange(instance.deck) == instance.intruder_card, 1
        for options in announced:
            if not len(free := np.flatnonzero(~taken[options].any(axis=1))):
                break
            width *= len(free)
            total += width
            taken[options[rng.choice(free)]] = True
        if total > _DESCENTS * _MOST_PARTIAL_DEALS:
            return True
    return False
