"""A table of any length, gathered in pieces."""

import tempfile
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, Self

import msgspec

from spanloom.exports.tables import Columns, row_count

if TYPE_CHECKING:
    import polars

PIECE_ROWS = 20_000
_IN_MEMORY = 8 * 2**20


class Sheet:
    """The pieces wait in a temporary file, since a header or schema is known only once all have been seen.

    They may differ in their columns, as when only some networks name their nodes.
    """

    def __init__(self) -> None:
        self._types: dict[str, set[type]] = {}
        self._spool = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        self._sizes: list[int] = []
        self.rows = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._spool.close()

    @property
    def header(self) -> list[str]:
        return list(self._types)

    def add(self, piece: Columns) -> None:
        for name, cells in piece.items():
            self._types.setdefault(name, set()).update(map(type, cells))
        self._sizes.append(self._spool.write(msgspec.msgpack.encode(piece)))
        self.rows += row_count(piece)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        for piece in self._pieces():
            yield from zip(*piece.values(), strict=True)

    def frames(self) -> Iterator["polars.DataFrame"]:
        """At least one frame, all with the same schema. A column that mixes text with numbers becomes text."""
        import polars

        schema = {name: _common(types) for name, types in self._types.items()}
        for piece in self._pieces():
            for name, types in self._types.items():
                if schema[name] is str and types - {str, type(None)}:
                    piece[name] = [None if cell is None else str(cell) for cell in piece[name]]
            yield polars.DataFrame(piece, schema=schema, strict=False)

    def _pieces(self) -> Iterator[Columns]:
        self._spool.seek(0)
        joined: Columns = {name: [] for name in self._types}
        for size in self._sizes:
            if row_count(joined) >= PIECE_ROWS:
                yield joined
                joined = {name: [] for name in self._types}
            piece = msgspec.msgpack.decode(self._spool.read(size))
            for name, cells in joined.items():
                cells += piece.get(name) or [None] * row_count(piece)
        yield joined


def frame_of(pieces: Iterable[Columns]) -> "polars.DataFrame":
    import polars

    with Sheet() as sheet:
        for piece in pieces:
            sheet.add(piece)
        return polars.concat(sheet.frames())


def _common(types: set[type]) -> type:
    given = types - {type(None)}
    return float if given == {int, float} else given.pop() if len(given) == 1 else str
