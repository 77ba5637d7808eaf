"""A network's map, drawn layer by layer."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from spanloom.reports.blocks import Figure, Key
from spanloom.reports.charts import FULL, HALF
from spanloom.reports.layouts import layout
from spanloom.reports.svg import PALE, SLATE, picture, tag
from spanloom.reports.wording import shortened
from spanloom.solved import Network
from spanloom_tasks.core import Floats, Ints

LARGEST = 60_000
"""The most nodes, or edges, on a map."""
HINTED = 1500
"""The most marks that say what they are under the pointer."""
NAMED = 150
_MARGIN = 34
_LETTER = 6.2
_SIDES = [
    (7, 0, "start"), (-7, 0, "end"), (0, -11, "middle"), (0, 12, "middle"),
    (5, -9, "start"), (-5, -9, "end"), (5, 10, "start"), (-5, 10, "end"),
]  # fmt: skip
_Box = tuple[float, float, float, float]


def fits(network: Network, links: int = 0) -> bool:
    return len(network.ids) > 0 and max(len(network.ids), links) <= LARGEST


def placed(points: Floats, width: int, tallest: int) -> tuple[Floats, int]:
    """The points in pixels, north up and in proportion, and the height that they need."""
    low, extent = np.nanmin(points, axis=0), np.nanmax(points, axis=0) - np.nanmin(points, axis=0)
    room = np.array([width, tallest]) - 2 * _MARGIN
    scale = min((space / size for space, size in zip(room, extent, strict=True) if size > 0), default=1)
    height = max(int(extent[1] * scale) + 2 * _MARGIN, 260)
    return (points - low - extent / 2) * scale * (1, -1) + (width / 2, height / 2), height


class Map:
    """`beside` makes it half as wide, unless its shape forbids that. `points` take the place of the network's own."""

    def __init__(
        self, network: Network, links: tuple[Ints, Ints], *, beside: bool, points: Floats | None = None
    ) -> None:
        self._network = network
        u, v = (network.u, network.v) if len(network.u) else links
        points, self._remark = layout(network, u, v) if points is None else (points, "")
        extent = np.nanmax(points, axis=0) - np.nanmin(points, axis=0)
        self.beside = beside and bool(extent[0] <= 1.6 * extent[1] or len(network.ids) <= 20)
        self.width = HALF if self.beside else FULL
        self.at, self.height = placed(points, self.width, 660 if len(network.ids) > 20 else 460)
        self.pen = float(np.clip(26 / np.sqrt(len(network.ids)), 1.4, 3.6))
        """The width of a line that matters."""
        self.legend: list[Key] = []
        self._layers: list[Markup] = []
        self._words: list[Markup] = []
        self._taken: list[_Box] = []
        self._inked = np.empty((0, 2))
        """Points along the lines that matter, which names should keep clear of."""

    def background(self, text: str) -> None:
        """The instance's edges, with those that already stand set apart."""
        network, built = self._network, self._network.built
        if len(built) > LARGEST:
            return
        for chosen, color, width, name in (~built, PALE, 0.4, text), (built, SLATE, 0.5, "Standing"):
            if chosen.any():
                self._strokes(self.at[network.u[chosen]], self.at[network.v[chosen]], color, max(width * self.pen, 0.8))
                self.legend += [Key(name, color)] if name else []

    def edges(self, color: str) -> None:
        """The instance's edges, where they are the subject."""
        start, end = self.at[self._network.u], self.at[self._network.v]
        self._strokes(start, end, color, self.pen / 2 if len(start) <= HINTED else 0.35)
        if len(start) <= HINTED:
            self._inked = np.vstack([self._inked, *np.linspace(start, end, 25)])

    def rule(self, columns: int, rows: int) -> bool:
        """Rule the nodes' bounding box into so many squares, if they can be told apart."""
        (left, top), (right, bottom) = self.at.min(axis=0), self.at.max(axis=0)
        if right - left < 4 * columns:
            return False
        for start, end, count in ((left, bottom), (right, top), columns), ((right, top), (left, bottom), rows):
            lines = np.linspace((left, top), end, count + 1), np.linspace(start, (right, bottom), count + 1)
            self._strokes(*lines, "#e3e8ee", 1)
        return True

    def lines(
        self, u: Ints, v: Ints, colors: Sequence[str], hints: Iterable[str], widths: Floats | None = None, **group: Any
    ) -> None:
        """An element for each link, in order."""
        hint, lines = iter(hints), []
        for link, (x1, y1, x2, y2) in enumerate(np.hstack([self.at[u], self.at[v]]).round(1).tolist()):
            style = {"stroke": colors[link], "stroke_width": None if widths is None else widths[link] * self.pen}
            title = tag("title", next(hint)) if len(u) <= HINTED else None
            lines.append(tag("line", title, x1=x1, y1=y1, x2=x2, y2=y2, **style))
        self._layers.append(tag("g", *lines, stroke_width=self.pen, **group))
        if len(u) <= HINTED:
            self._inked = np.vstack([self._inked, *np.linspace(self.at[u], self.at[v], 25)])

    def dots(self, nodes: Ints, color: str, size: float, details: Sequence[Any] | None = None) -> None:
        """`details` says more of each node of the network."""
        nodes, labels = nodes[~np.isnan(self.at[nodes, 0])], self._network.labels
        spots = ["M{:.1f} {:.1f}h0".format(*point) for point in self.at[nodes].tolist()]
        if len(labels) > HINTED:
            marks = [tag("path", d="".join(spots))]
        else:
            hints = (labels[node] + (f": {details[node]}" if details else "") for node in nodes)
            marks = [tag("path", tag("title", hint), d=spot) for hint, spot in zip(hints, spots, strict=True)]
        self._layers.append(tag("g", *marks, stroke=color, stroke_width=size * self.pen))

    def badges(self, u: Ints, v: Ints, colors: Sequence[str]) -> None:
        """Number these links from 1."""
        for number, (x, y) in enumerate(((self.at[u] + self.at[v]) / 2).tolist(), 1):
            self._taken.append((x - 7, y - 7, x + 7, y + 7))
            disc = tag("path", d=f"M{x:.1f} {y:.1f}h0", stroke=colors[number - 1])
            self._words.append(tag("g", disc, tag("text", number, x=x, y=y, dy="0.36em"), class_="badge"))

    def names(self, first: Iterable[int] = ()) -> None:
        """Name the nodes where there is room, `first` before the others. On a large map, only those."""
        count, labels = len(self._network.ids), self._network.labels
        shown = list(dict.fromkeys([*first, *range(count if count <= NAMED else 0)]))[:NAMED]
        shown = [node for node in shown if not np.isnan(self.at[node, 0])]
        self._taken += [(x - 3, y - 3, x + 3, y + 3) for x, y in self.at[shown].tolist()]
        for node in shown:
            self._name(shortened(labels[node], 24), *self.at[node].tolist())

    def figure(self, title: str, caption: str = "") -> Figure:
        svg = picture(self.width, self.height, title, self._layers + self._words, class_="map")
        span = "wide" if not self.beside else "tall" if self.height > 420 else ""
        return Figure(title, svg, caption=f"{caption} {self._remark}", legend=self.legend, span=span, zoomable=True)

    def _strokes(self, start: Floats, end: Floats, color: str, width: float) -> None:
        path = "".join("M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*line) for line in np.hstack([start, end]).tolist())
        self._layers.append(tag("path", d=path, stroke=color, stroke_width=width))

    def _name(self, text: str, x: float, y: float) -> None:
        """On the free side that covers least of the lines. A name that fits nowhere appears on zooming in."""
        width = _LETTER * len(text)
        choices: list[tuple[bool, int, int, _Box]] = []
        for side in _SIDES:
            left = x + side[0] - width * {"start": 0, "middle": 0.5, "end": 1}[side[2]]
            box = (left, y + side[1] - 5.5, left + width, y + side[1] + 5.5)
            free = left >= 0 and box[2] <= self.width and not any(_overlap(box, other) for other in self._taken)
            covered = int(((self._inked > box[:2]) & (self._inked < box[2:])).all(axis=1).sum())
            choices.append((not free, covered, len(choices), box))
        crowded, _, choice, box = min(choices)
        self._taken += [] if crowded else [box]
        dx, dy, anchor = _SIDES[choice]
        shift = {"dx": f"{dx / 10.5:.2f}em", "dy": f"{dy / 10.5 + 0.35:.2f}em"}
        hidden = "crowded" if crowded else None
        self._words.append(tag("text", text, x=x, y=y, **shift, text_anchor=anchor, class_=hidden))


def _overlap(first: _Box, second: _Box) -> bool:
    return first[0] < second[2] and second[0] < first[2] and first[1] < second[3] and second[1] < first[3]
