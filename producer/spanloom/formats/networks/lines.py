"""What the parsers of line-based formats share: numbers and counts that name their line when they are wrong."""

import math
from collections.abc import Iterator

from spanloom.errors import Unreadable
from spanloom.formats import limits
from spanloom_tasks.core.errors import shown


class Lines:
    """Iterates over the lines that are not blank or comments, and remembers which one it is on."""

    def __init__(self, text: str, name: str, comment: str | None = None) -> None:
        self.name, self.number = name, 0
        self._rest = self._content(text, comment)

    def __iter__(self) -> Iterator[str]:
        return self._rest

    def _content(self, text: str, comment: str | None) -> Iterator[str]:
        for number, line in enumerate(text.split("\n"), 1):
            if content := (line.partition(comment)[0] if comment else line).strip():
                self.number = number
                yield content

    def fault(self, cause: str) -> Unreadable:
        return Unreadable(f"{self.name}, line {self.number}: {cause}")

    def words(self, line: str, least: int, form: str) -> list[str]:
        words = line.split()
        if len(words) < least:
            raise self.fault(f"expected '{form}', not {shown(line)}")
        return words

    def value(self, word: str) -> float:
        try:
            if math.isfinite(value := float(word)):
                return value
        except ValueError:
            pass
        raise self.fault(f"{shown(word)} is not a number")

    def numbers(self) -> list[float]:
        """All that is left, as numbers."""
        return [self.value(word) for line in self for word in line.split()]

    def whole(self, word: str) -> int:
        if not (word.isascii() and word.isdigit() and len(word) < 19):
            raise self.fault(f"{shown(word)} is not a count or a node's number")
        return int(word)

    def node_count(self, word: str) -> int:
        limits.require_at_most(count := self.whole(word), limits.MAX_NODES, "nodes", self.name)
        return count

    def node(self, word: str, count: int, first: int = 1) -> int:
        if not first <= (node := self.whole(word)) < first + count:
            raise self.fault(f"there is no node {node}: the file declares {count:,}, counted from {first}")
        return node

    def require_count(self, found: int, declared: int | None, what: str) -> None:
        if declared is not None and found != declared:
            hint = "; it may be cut short" if found < declared else ""
            raise Unreadable(f"{self.name} declares {declared:,} {what} but holds {found:,}{hint}")
