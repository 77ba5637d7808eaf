"""The paper's construction: each announcer offers its hand, and the rows and columns of a square of all other cards."""

import numpy as np

from spanloom_tasks.core import Answer, Context, IntMatrix, Invalid, NoOptions
from spanloom_tasks.games.russian_cards.model import WARNING, Announcements, Instance, Solution, witnesses_of


def grid(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if instance.announcements is not None:
        raise Invalid("grid builds announcements; leave them out, or use audit to report on these")
    size, side = instance.size, instance.size - 2
    context.require_memory(80.0 * size**3, "use smaller hands")
    hands = context.rng.permuted(instance.hands, axis=1)
    square = _square(hands, instance.intruder_card)
    cards, deals = np.empty((side, 2 * size - 1, size), np.int64), np.empty((2 * side + 1, side), np.int64)
    for party in range(side):
        context.check_time()
        swap = np.arange(instance.deck)
        swap[hands[party]] = hands[0]
        own, hand = swap[square], hands[party]
        rows, columns = np.column_stack([own, np.full(side + 1, hand[-1])]), np.column_stack([own.T, hand[:-1]])
        options = np.sort(np.vstack([hand, rows, columns]), axis=1)
        order = np.lexsort(options.T[::-1])  # so that an option's position tells nothing
        cards[party] = options[order]
        turn = (np.arange(side) + party) % side
        deals[:, party] = np.argsort(order)[np.concatenate([[0], 1 + turn, size + turn])]
    parties, numbers = np.indices(cards.shape[:2]).reshape(2, -1).repeat(size, axis=1)
    solution = Solution(
        announcements=Announcements(party=parties, option=numbers, card=cards.ravel()),
        intruder_card=instance.intruder_card,
        informative=True,
        safe=True,
        witnesses=witnesses_of(deals),
    )
    return Answer(solution, solved_by="grid", message=f"{WARNING}: these announcements leak the deal.")


def _square(hands: IntMatrix, intruder_card: int) -> IntMatrix:
    """Each party after the first gets a diagonal, and a cell in the last row and in the last column."""
    size = hands.shape[1]
    side = size - 2
    square, steps = np.full((side + 1, side + 1), intruder_card), np.arange(side)
    for party in range(1, size - 1):
        offset = _offset(party + 1, size)
        square[(steps + offset) % side, steps] = hands[party, :side]
        square[offset, side], square[side, offset] = hands[party, side:]
    return square


def _offset(rank: int, size: int) -> int:
    """For the party that comes `rank`-th, counting from 1."""
    if size % 2:
        return 2 * rank - 4 if 2 * rank <= size + 1 else 2 * rank - size - 2
    if rank in (2, size - 1):
        return 0 if rank == 2 else size // 2 - 1
    return size - rank if 2 * rank <= size else size - 1 - rank
