"""The checker."""

import numpy as np

from spanloom_tasks.core import Flags, IntMatrix, Invalid, Refused, require
from spanloom_tasks.games.russian_cards.model import Instance, Solution, Witnesses

_CELLS_A_BLOCK = 500_000


def check(instance: Instance, solution: Solution) -> None:
    try:
        announced = solution.announcements.by_party(instance.size)
    except Invalid as error:
        raise Refused(str(error)) from None
    owner = np.full(instance.deck, len(instance.hands))
    owner[instance.hands] = np.arange(len(instance.hands))[:, None]
    intruder = int(owner.argmax())
    require(solution.intruder_card == intruder, "that is not the intruder's card")
    if instance.announcements is None:
        require(solution.informative and solution.safe, "the announcements built must be informative and safe")
    else:
        given = instance.announcements.by_party(instance.size)
        require(all(map(np.array_equal, announced, given)), "these are not the announcements to audit")
        require(solution.deal_count is not None, "an audit must count the consistent deals")
    require(solution.informative == _informative(announced, owner), "the verdict on being informative is wrong")
    require(
        solution.safe == _prove_safety(solution.witnesses, announced, intruder, instance.deck),
        "the witnesses do not bear out the verdict on safety",
    )
    if solution.deal_count is not None:
        count, safe = _recount(announced, intruder, instance.deck)
        require(solution.deal_count == count, f"there are {count} consistent deals")
        require(solution.safe == safe, "the verdict on safety is wrong")


def _informative(announced: list[IntMatrix], owner: IntMatrix) -> bool:
    parties, informative = len(announced) + 1, True
    for party, options in enumerate(announced):
        holders = owner[options]
        require((holders == party).all(axis=1).any(), f"party {party}'s own hand is not among its options")
        meets = np.zeros((len(options), parties + 1), bool)
        meets[np.arange(len(options))[:, None], holders] = True
        informative &= bool((np.delete((~meets).sum(axis=0)[:parties], party) == 1).all())
    return informative


def _prove_safety(witnesses: Witnesses, announced: list[IntMatrix], intruder: int, deck: int) -> bool:
    announcers, order = len(announced), np.lexsort((witnesses.party, witnesses.deal))
    deal, party = np.divmod(np.arange(len(order)), announcers)
    complete = (witnesses.deal[order] == deal).all() and (witnesses.party[order] == party).all()
    require(complete and len(order) % announcers == 0, "each witness, from 0, must give every announcer one option")
    deals = witnesses.option[order].reshape(-1, announcers)
    taken, every_card = np.zeros((len(deals), deck), bool), True
    taken[:, intruder] = True
    for picks, options in zip(deals.T, announced, strict=True):
        require(((picks >= 0) & (picks < len(options))).all(), "a witness names an option that does not exist")
        cells = np.arange(len(deals))[:, None], options[picks]
        require(not taken[cells].any(), "a witness deals a card twice, or the intruder's card")
        taken[cells] = True
        every_card &= np.count_nonzero(np.bincount(options[picks].ravel())) == deck - 1
    return bool(every_card and np.count_nonzero(~taken.all(axis=0)) == deck - 1)


def _recount(announced: list[IntMatrix], intruder: int, deck: int) -> tuple[int, bool]:
    """The number of consistent deals, and whether they make it safe, by extending blocks of partial deals at once."""
    holds: Flags = np.zeros((len(announced) + 1, deck), bool)
    pending, count = [(np.zeros((1, 0), np.int64), np.arange(deck)[:, None] == intruder)], 0
    while pending:
        deals, taken = pending.pop()  # a row of `deals` and a column of `taken` for each partial deal
        if deals.shape[1] == len(announced):
            count += len(deals)
            holds[-1] |= ~taken.all(axis=1)
            for party, options in enumerate(announced):
                holds[party, options[np.bincount(deals[:, party], minlength=len(options)) > 0]] = True
            continue
        options = announced[deals.shape[1]]
        picks, parents = np.nonzero(~taken[options].any(axis=1))
        step = max(1, _CELLS_A_BLOCK // max(deck, options.size))
        for first in range(0, len(picks), step):
            pick, parent = picks[first : first + step], parents[first : first + step]
            extended = taken.take(parent, axis=1)
            extended[options[pick], np.arange(len(pick))[:, None]] = True
            pending.append((np.column_stack([deals[parent], pick]), extended))
    return count, bool((holds.sum(axis=1) == deck - 1).all())
