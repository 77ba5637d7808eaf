"""A sequence that stays in the store and is read a page at a time."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar, overload

T = TypeVar("T")
PAGE = 500


class Paged(Sequence[T]):
    """`read(start, stop)` yields the items of those positions."""

    def __init__(self, length: int, read: Callable[[int, int], Iterator[T]]) -> None:
        self._length, self._read = length, read

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[T]:
        for start in range(0, self._length, PAGE):
            yield from self._read(start, min(start + PAGE, self._length))

    @overload
    def __getitem__(self, index: int) -> T: ...

    @overload
    def __getitem__(self, index: slice) -> list[T]: ...

    def __getitem__(self, index: Any) -> Any:
        at = range(self._length)[index]
        if isinstance(at, int):
            return next(self._read(at, at + 1))
        return list(self._read(at.start, at.stop)) if at and at.step == 1 else [self[position] for position in at]

    def __repr__(self) -> str:
        shown = [repr(item) for item in self[:5]] + ([f"... {self._length - 5} more"] if self._length > 5 else [])
        return f"[{', '.join(shown)}]"
