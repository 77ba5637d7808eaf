"""The search over lists of leaders, on sets of black and of white nodes held as bits.

A leader is a black node with a white neighbour that no earlier leader has. It takes one of these new neighbours as its
partner. The others can be no later leader's partners, so they are matched at once, by edges of the forcing set. A
leader with a single new neighbour costs nothing, and is always taken.
"""

from collections.abc import Iterator

from spanloom_tasks.algorithms.bit_sets import members
from spanloom_tasks.core import Context, OutOfTime
from spanloom_tasks.graphs.forcing_number.pairs import Pairs

STEPS_PER_ROUND = 5000
MOST_REMEMBERED = 1_000_000

Edges = list[tuple[int, int]]
"""Each as its black and its white end."""


class Leaders:
    """Pair i is black node i and white node i. Raises `OutOfTime` when the rounds run out."""

    def __init__(self, pairs: Pairs, context: Context, *, keep_matching: bool) -> None:
        count, self._context, self._steps = len(pairs.row), context, 0
        self._row = {(pair, pair): row for pair, row in enumerate(pairs.row.tolist())}
        arcs = zip(pairs.tail.tolist(), pairs.head.tolist(), strict=True)
        self._row.update(zip(arcs, pairs.arc_row.tolist(), strict=True))
        self._everyone, self._neighbours, self._partners = (1 << count) - 1, [0] * count, [0] * count
        for black, white in self._row:
            self._neighbours[black] |= 1 << white
            self._partners[white] |= (black == white or not keep_matching) << black
        self._trailing: dict[int, tuple[int, int]] = {}
        """For sets of white nodes yet to be reached: the limits known for how many are no leader's partner."""
        self._too_few: dict[tuple[int, int], int] = {}
        """For sets of black and white nodes left: the most edges that are known not to force them."""

    def trailing_number(self) -> int:
        return next(most for most in range(len(self._neighbours)) if self._can_lead(self._everyone, most))

    def forcing_set(self, most: int) -> tuple[list[int], list[int]] | None:
        """The rows of at most so many edges that force a matching, and those of its other edges, if there are any."""
        if (found := self._force(self._everyone, self._everyone, most)) is None:
            return None
        return [self._row[edge] for edge in found[0]], [self._row[edge] for edge in found[1]]

    def _can_lead(self, whites: int, most: int) -> bool:
        """Whether some list reaches these white nodes with at most so many trailing, whatever becomes of those."""
        too_few, enough = self._trailing.get(whites, (-1, whites.bit_count()))
        if not too_few < most < enough:
            return most >= enough
        self._spend(len(self._neighbours))
        rest, before = whites, -1
        while rest != before:
            before = rest
            for neighbours in self._neighbours:
                if (new := neighbours & rest) and not new & new - 1:
                    rest ^= new
        if rest != whites:
            can = self._can_lead(rest, most)
        else:
            offers = sorted({neighbours & whites for neighbours in self._neighbours} - {0}, key=int.bit_count)
            can = any(self._can_lead(whites ^ new, left) for new in offers if (left := most + 1 - new.bit_count()) >= 0)
        self._trailing[whites] = (too_few, most) if can else (most, enough)
        return can

    def _force(self, blacks: int, whites: int, most: int) -> tuple[Edges, Edges] | None:
        forced, before = Edges(), -1
        while blacks != before:
            before = blacks
            self._spend(blacks.bit_count())
            for black in members(blacks):
                if not (new := self._neighbours[black] & whites):
                    return None
                if not new & new - 1:
                    blacks, whites = blacks ^ 1 << black, whites ^ new
                    forced.append((black, new.bit_length() - 1))
        if not blacks:
            return [], forced
        if self._too_few.get((blacks, whites), -1) < most:
            for leader in members(blacks):
                if found := self._follow(leader, blacks, whites, most):
                    return found[0], found[1] + forced
            self._too_few[blacks, whites] = most
        return None

    def _follow(self, leader: int, blacks: int, whites: int, most: int) -> tuple[Edges, Edges] | None:
        """As `_force`, with this leader next."""
        new, tried = self._neighbours[leader] & whites, set[tuple[int, int]]()
        if (left := most + 1 - new.bit_count()) < 0 or not self._can_lead(whites ^ new, left):
            return None
        for partner in members(new):
            if self._partners[partner] >> leader & 1:
                for unmatched, edges in self._matchings(blacks ^ 1 << leader, new ^ 1 << partner, tried):
                    if found := self._force(unmatched, whites ^ new, left):
                        return found[0] + edges, [*found[1], (leader, partner)]
        return None

    def _matchings(self, blacks: int, whites: int, tried: set[tuple[int, int]]) -> Iterator[tuple[int, Edges]]:
        """One way to match all these white nodes for each set of black nodes that can be left over."""
        self._spend(2)
        if (blacks, whites) in tried:
            return
        if len(tried) < MOST_REMEMBERED // 10:
            tried.add((blacks, whites))
        if not whites:
            yield blacks, []
            return
        white = whites.bit_length() - 1
        for black in members(self._partners[white] & blacks):
            for unmatched, edges in self._matchings(blacks ^ 1 << black, whites ^ 1 << white, tried):
                yield unmatched, [*edges, (black, white)]

    def _spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            if not self._context.next_round():
                raise OutOfTime("the limit was reached before the trailing number was known; use auto")
            self._steps = STEPS_PER_ROUND
            for memory in self._trailing, self._too_few:
                if len(memory) > MOST_REMEMBERED:
                    memory.clear()
