"""The data and the checker."""

import numpy as np

from spanloom_tasks.algorithms.ties import agree
from spanloom_tasks.core import Floats, Ints, Invalid, Record, Table, field, require

MOST_LISTED = 10_000_000


class Updates(Table):
    item: Ints = field("The item, from 0.", minimum=0)
    change: Ints = field("What is added to its frequency; negative for a deletion.")

    def by_item(self) -> tuple[Ints, Ints]:
        """Both columns, sorted by item. Where an item and its row fit one integer, that sorts several times faster."""
        bits = len(self).bit_length()
        if int(self.item.max(initial=0)).bit_length() + bits > 63:
            order = np.argsort(self.item)
            return self.item[order], self.change[order]
        keys = np.sort(self.item << bits | np.arange(len(self)))
        return keys >> bits, self.change[keys & ((1 << bits) - 1)]


class Instance(Record):
    domain_size: int = field("How many items there are.", minimum=1)
    updates: Updates = field("The stream. The changes' absolute values must add up to less than 2^63.")
    accuracy: float = field("The error allowed, as a share of the norm of the frequencies; below 1.", above=0)
    norm: float = field("Which p-norm that is.", default=1.0, minimum=1)
    queries: Ints | None = field(
        f"The items to estimate. Without it, every item in order, for up to {MOST_LISTED:,}.", default=None, minimum=0
    )

    @property
    def asked(self) -> Ints:
        return np.arange(self.domain_size) if self.queries is None else self.queries

    def validate(self) -> None:
        if self.accuracy >= 1:
            raise Invalid("accuracy must be below 1")
        if self.queries is None and self.domain_size > MOST_LISTED:
            raise Invalid(f"give queries: a domain of more than {MOST_LISTED:,} items is too large to list")
        for name, items in ("updates", self.updates.item), ("queries", self.queries):
            if items is not None and (outside := items >= self.domain_size).any():
                row = int(outside.argmax())
                raise Invalid(f"{name}, row {row}: item {items[row]} is outside 0 to {self.domain_size - 1}")
        sizes = np.abs(self.updates.change).view(np.uint64)
        if (int((sizes >> 32).sum()) << 32) + int((sizes & 0xFFFFFFFF).sum()) >= 2**63:
            raise Invalid("the absolute values of the changes add up to 2^63 or more, which could overflow a counter")


class Solution(Record):
    estimates: Floats = field("One for each query. As a float, a total past 2^53 is rounded.")
    moduli: Ints = field("The lengths of the sketch's arrays, rising. Empty for true totals.")
    counters: int = field("The sum of the moduli, or the domain's size for true totals.")
    error_limit: float = field("The accuracy times the norm: no estimate is further off.")
    counter_bound: float = field("The paper's floor on the counters of any linear sketch; 0 where it has none.")


def check(instance: Instance, solution: Solution) -> float:
    asked, moduli = instance.asked, solution.moduli.tolist()
    require(len(solution.estimates) == len(asked), "there must be an estimate for each query")
    require(moduli == sorted(set(moduli)) and min(moduli, default=2) >= 2, "the moduli must rise, from at least 2")
    require(solution.counters == (sum(moduli) or instance.domain_size), "the number of counters is wrong")
    require(0 <= solution.counter_bound <= solution.counters, "the floor on the counters is above their number")

    items, changes = instance.updates.by_item()
    running = np.append(0, np.cumsum(changes))
    true = running[np.searchsorted(items, asked, "right")] - running[np.searchsorted(items, asked, "left")]
    error = float(np.abs(solution.estimates - true).max(initial=0))

    sizes = np.abs(np.diff(running[np.flatnonzero(np.diff(items, prepend=-1, append=-1))]))
    largest = float(sizes.max(initial=1))
    limit = instance.accuracy * largest * float(((sizes / largest) ** instance.norm).sum()) ** (1 / instance.norm)
    require(agree(solution.error_limit, limit), "error_limit is not the accuracy times the norm")
    require(error <= limit * (1 + 1e-8), "an estimate is off by more than the error limit")
    return error
