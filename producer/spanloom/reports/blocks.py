"""What a report is made of. The template knows these and nothing else."""

import re
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, NamedTuple

from markupsafe import Markup

from spanloom.reports.wording import NOTHING

_FIGURE = re.compile(rf"{NOTHING}?|[<>]?[+-]?[0-9][0-9,.]*(e[+-]?[0-9]+)?%?( of [0-9,]+)?")


class Card(NamedTuple):
    """A headline figure."""

    value: str
    label: str


class Key(NamedTuple):
    """An entry of a legend. Its mark is a `line`, `dashed`, a `dot`, a `ring`, an `area` or a `ramp`."""

    text: str
    color: str
    mark: str = "line"


@dataclass
class Figure:
    kind: ClassVar[str] = "figure"
    title: str
    svg: Markup
    _: KW_ONLY
    caption: str = ""
    legend: list[Key] = field(default_factory=list)
    span: str = ""
    """"wide" takes both columns of the page, and "tall" two rows of one."""
    zoomable: bool = False


@dataclass
class Grid:
    """A table of text. The page shows a long one a page at a time, with a search box."""

    kind: ClassVar[str] = "grid"
    title: str
    header: list[str]
    rows: list[list[str]]
    _: KW_ONLY
    caption: str = ""
    span: str = "wide"
    page: int = 15
    total: int = 0
    """How many rows there are, where `rows` holds only the first."""

    def __post_init__(self) -> None:
        """Columns that are empty throughout are left out."""
        kept = [at for at in range(len(self.header)) if any(row[at] not in ("", NOTHING) for row in self.rows)]
        if self.rows and len(kept) < len(self.header):
            self.header, self.rows = [self.header[at] for at in kept], [[row[at] for at in kept] for row in self.rows]

    @property
    def figures(self) -> list[bool]:
        """Which columns hold only numbers."""
        return [all(_FIGURE.fullmatch(row[at]) for row in self.rows) for at in range(len(self.header))]


@dataclass
class Section:
    title: str
    lead: str = ""
    _: KW_ONLY
    cards: list[Card] = field(default_factory=list)
    panels: list[Figure | Grid] = field(default_factory=list)
    player: dict[str, Any] | None = None
    """The data of a time slider; see page/player.js."""
    footnote: str = ""
    definition: str = ""
    """Of the problem and its objective."""
    subject: str = ""
    """The instance or network that it is about."""
    problem: str = ""
    """Given where the report has several."""
