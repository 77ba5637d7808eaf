"""What every method finds."""

from typing import NamedTuple

from spanloom_tasks.core import Ints


class Removal(NamedTuple):
    nodes: Ints
    largest: int
    """The size of the largest component left."""

    @property
    def value(self) -> int:
        return len(self.nodes) + self.largest
