"""A plane with the same scale on both axes, for shapes. It zooms like a map."""

from typing import Any

from markupsafe import Markup

from spanloom.reports.blocks import Figure, Key
from spanloom.reports.charts import FULL, HALF, Axis, Chart
from spanloom.reports.svg import tag
from spanloom.reports.wording import figure, shortened

TALLEST = 660
HINTED = 5000
"""The most shapes that say what they are under the pointer."""
_NARROWEST, _LOWEST = 150, 100
"""A drawing that would be thinner than this is stretched."""
_BUTTONS = 40


class Sheet(Chart):
    def __init__(self, x: Axis, y: Axis, *, wide: bool) -> None:
        super().__init__(x, y, FULL if wide else HALF)
        room, (across, up) = self.width - _BUTTONS - self.left, (x.high - x.low, y.high - y.low)
        shape = up / across
        width, height = (room, room * shape) if room * shape <= TALLEST else (TALLEST / shape, TALLEST)
        self._remark = "To scale."
        if width < _NARROWEST:
            width, self._remark = room, f"Widths are stretched {figure(room / width, 2)} times."
        elif height < _LOWEST:
            height, self._remark = 3 * _LOWEST, f"Heights are stretched {figure(3 * _LOWEST / height, 2)} times."
        self.left += (room - width) / 2
        self.right, self.bottom = self.left + width, self.top + height
        self.height = round(self.bottom) + 26
        self.legend: list[Key] = []

    def figure(self, title: str, caption: str = "") -> Figure:
        svg, span = self.svg(title, "chart map"), "wide" if self.width == FULL else ""
        return Figure(title, svg, caption=f"{self._remark} {caption}", legend=self.legend, span=span, zoomable=True)


def fitted(text: str, x: float, y: float, width: float, height: float, **attributes: Any) -> Markup | None:
    """Text sized to a space, which grows with the zoom. If it is too small to read, it appears on zooming in."""
    text = shortened(text, 24)
    size = min(12.0, 0.8 * height, 1.55 * width / (len(text) + 0.5))
    if size < 0.7:
        return None
    classes = "fitted" if size >= 6 else "fitted crowded"
    return tag("text", text, x=x, y=y, dy="0.35em", style=f"font-size:{size:.2f}px", class_=classes, **attributes)
