"""Public announcements for the generalized Russian cards puzzle. They leak the deal."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Answer, Context, Method, NoOptions, Problem, Scale, Sense
from spanloom_tasks.games.russian_cards.audit import audit
from spanloom_tasks.games.russian_cards.checker import check
from spanloom_tasks.games.russian_cards.grid import grid
from spanloom_tasks.games.russian_cards.model import WARNING, Instance, Solution


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    return (grid if instance.announcements is None else audit)(instance, options, context)


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    size = max(size, 3)
    return {"hands": rng.permutation(size * (size - 1) + 1)[1:].reshape(size - 1, size)}


PROBLEM = Problem(
    id="games.russian-cards",
    summary="Build or audit public announcements for the Russian cards puzzle, for teaching; they leak the deal",
    definition=f"**{WARNING}: the announcements leak the deal.** Use them for teaching, or to test epistemic model "
    "checkers, and never to protect anything.\n\nEach of n - 1 parties holds n cards, and an intruder holds the one "
    "left. Every party but the last announces options, which are hands of which one is its own; the last then names "
    "the intruder's card. The announcements are *informative* if, in each, every other party finds exactly one option "
    "that misses its own hand. A *consistent deal* picks disjoint options, one for each announcer and without the "
    "intruder's card, and gives the rest to the last party. The announcements are *safe* if every party holds every "
    "card but the intruder's in some consistent deal. `safe` means that and no more.",
    source="Duan and Yang, *Generalized Russian Cards Problem*",
    departures=[
        "The paper's claim of secrecy fails. An intruder who also uses the fact that the parties can decode is left "
        "with the true deal alone, in every trial from n = 5 to 10. The message of `audit` says how many deals remain.",
        "Knowing the method leaks even for n = 3, since the card common to all rows belongs to the announcer. The "
        "paper also prints the true hand first; here the options are sorted.",
        "From n = 4 the construction needs the whole deal, so only a dealer can run it.",
        "The paper only asks that the options cover the deck, which allows a card common to all that remain. `safe` "
        "rules that out.",
        "The rotations of Algorithms 3.5 to 3.7 only reorder the options, so they appear just in the witnesses.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.VALUE,
    methods=[
        Method("auto", auto, "`audit` if announcements are given, and otherwise `grid`.", randomized=True),
        Method(
            "grid",
            grid,
            "Builds informative and safe announcements of 2n - 1 options each, in O(n^3). They leak the deal.",
            randomized=True,
        ),
        Method(
            "audit",
            audit,
            "Says whether given announcements are informative and safe, and counts the consistent deals by "
            "backtracking. Exponential. Announcements that pass can still leak the deal, and its message says so.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(200, "cards a hand", 3.0),
    practical_size="Hands of 200 cards for `grid`, and about 11 for `audit`.",
    example_size=4,
)
