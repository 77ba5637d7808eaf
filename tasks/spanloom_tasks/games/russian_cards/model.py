"""The data."""

import numpy as np

from spanloom_tasks.core import IntMatrix, Ints, Invalid, Record, Table, field

WARNING = "This is not secure communication"


class Announcements(Table):
    party: Ints = field("Who announces: every party but the last, from 0.", minimum=0)
    option: Ints = field("Which of that party's options, from 0.", minimum=0)
    card: Ints = field("One of the option's n cards.", minimum=0)

    def by_party(self, size: int) -> list[IntMatrix]:
        """Each announcer's options, as rows of rising cards, for hands of `size`. Raises `Invalid` if ill formed."""
        if (
            not len(self)
            or self.party.min() < 0
            or self.party.max() > size - 3
            or not np.bincount(self.party, minlength=size - 2).all()
        ):
            raise Invalid(f"announcements must come from exactly the parties 0 to {size - 3}")
        in_order = (self.party[1:] >= self.party[:-1]).all()
        order = slice(None) if in_order else np.argsort(self.party)
        cuts = np.searchsorted(self.party[order], np.arange(1, size - 2))
        groups = zip(np.split(self.option[order], cuts), np.split(self.card[order], cuts), strict=True)
        return [_options(party, numbers, cards, size) for party, (numbers, cards) in enumerate(groups)]


def _options(party: int, numbers: Ints, cards: Ints, size: int) -> IntMatrix:
    order = np.argsort(numbers, kind="stable")
    if len(numbers) % size or (numbers[order] != np.arange(len(numbers)) // size).any():
        raise Invalid(f"announcements: party {party} must number its options from 0, and give each {size} cards")
    options = np.sort(cards[order].reshape(-1, size), axis=1)
    bad = (np.diff(options) == 0).any(axis=1) | (options[:, 0] < 0) | (options[:, -1] > size * (size - 1))
    if bad.any():
        raise Invalid(f"announcements: option {bad.argmax()} of party {party} is not {size} distinct cards of the deck")
    if len({option.tobytes() for option in options}) < len(options):
        raise Invalid(f"announcements: party {party} repeats an option")
    return options


class Instance(Record):
    hands: IntMatrix = field("The deal: n - 1 rows of n cards from the deck 0 to n(n - 1), with n >= 3.", minimum=0)
    announcements: Announcements | None = field(
        "Announcements to audit, a row for each card of each option. Without them, some are built.", default=None
    )

    @property
    def size(self) -> int:
        return int(self.hands.shape[1])

    @property
    def deck(self) -> int:
        return self.hands.size + 1

    @property
    def intruder_card(self) -> int:
        return self.deck * (self.deck - 1) // 2 - int(self.hands.sum())

    def validate(self) -> None:
        if self.size < 3 or len(self.hands) != self.size - 1:
            raise Invalid(f"hands must be n - 1 rows of n cards with n >= 3, not {len(self.hands)} rows of {self.size}")
        if self.hands.max() >= self.deck:
            raise Invalid(f"hands: card {self.hands.max()} is not in the deck, 0 to {self.deck - 1}")
        if (dealt := np.bincount(self.hands.ravel())).max() > 1:
            raise Invalid(f"hands: card {dealt.argmax()} is dealt more than once")
        for party, options in enumerate(
            self.announcements.by_party(self.size) if self.announcements is not None else ()
        ):
            if not (options == np.sort(self.hands[party])).all(axis=1).any():
                raise Invalid(f"announcements: party {party}'s own hand is not among its options")


class Witnesses(Table):
    deal: Ints = field("The deal, from 0.")
    party: Ints = field("An announcer.")
    option: Ints = field("The option that it holds in this deal.")


class Solution(Record):
    announcements: Announcements = field("The announcements built or audited.")
    intruder_card: int = field("The card that no party holds, which the last party names.")
    informative: bool = field("Whether every party can work out every announcer's hand.")
    safe: bool = field(
        "Whether every party holds every card but the intruder's in some consistent deal. This does not mean that the "
        "deal stays secret."
    )
    deal_count: int | None = field("How many consistent deals there are. Null from `grid`.", default=None)
    witnesses: Witnesses = field("If safe, consistent deals that together prove it.", default=())


def witnesses_of(deals: IntMatrix) -> Witnesses:
    """From a matrix with a row for each deal and a column for each announcer."""
    deal, party = np.indices(deals.shape).reshape(2, -1)
    return Witnesses(deal=deal, party=party, option=deals.ravel())
