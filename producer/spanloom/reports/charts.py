"""Axes, and the marks that go between them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup

from spanloom.reports.svg import BLUE, picture, polyline, tag
from spanloom.reports.wording import counted, figure, percent, shortened
from spanloom_tasks.core import Floats

HALF, FULL = 540, 1120
"""The widths of a chart in one column of the page, and in both."""
_LETTER = 6.6


@dataclass
class Axis:
    label: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]

    @classmethod
    def linear(cls, label: str, low: float, high: float, text: Callable[[float], str] | None = None) -> "Axis":
        """From a round number at or below `low` to one at or above `high`."""
        if high - low <= 1e-9 * max(abs(low), abs(high)):
            margin = abs(low) / 100 or (0.01 if text else 1)
            low, high = low - margin if low else 0, high + margin
        step = round_step((high - low) / (4 if len(figure(high, 8)) > 8 and high > 1e6 else 6))
        values = [count * step for count in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]
        return cls(label, values[0], values[-1], [(at, text(at) if text else figure(at, 11)) for at in values])

    @classmethod
    def snug(cls, low: float, high: float) -> "Axis":
        """With only a small margin around the values, and none below a 0 that is the lowest."""
        if high - low <= 1e-9 * max(abs(low), abs(high)):
            return cls.linear("", low, high)
        step = round_step((high - low) / (4 if max(len(figure(end, 3)) for end in (low, high)) > 7 else 8))
        low, high = float(low and low - (high - low) / 50), float(high + (high - low) / 50)
        values = [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
        return cls("", low, high, [(at, figure(at, 11)) for at in values])

    @classmethod
    def shares(cls, label: str) -> "Axis":
        return cls(label, 0, 1, [(quarter / 4, percent(quarter / 4)) for quarter in range(5)])

    @classmethod
    def counts(cls, label: str, most: float) -> "Axis":
        axis = cls.linear(label, 0, max(most, 1))
        return cls(label, 0, axis.high, [(at, text) for at, text in axis.ticks if float(round(at, 9)).is_integer()])

    @classmethod
    def rows(cls, names: Sequence[str]) -> "Axis":
        """Row k lies at k, the first on top."""
        return cls("", len(names) - 0.5, -0.5, [(row, shortened(name, 40)) for row, name in enumerate(names)])


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 and so on that is no less."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


class Chart:
    def __init__(self, x: Axis, y: Axis, width: int = HALF, height: int = 320) -> None:
        self.x, self.y, self.width, self.height = x, y, width, height
        self.left = max(len(text) for _, text in y.ticks) * _LETTER + (34 if y.label else 14)
        self.left = max(self.left, len(x.ticks[0][1]) * _LETTER / 2)
        self.right = width - max(12, len(x.ticks[-1][1]) * _LETTER / 2 + 2)
        self.top, self.bottom = 10.0, height - 44.0
        self.marks: list[Markup] = []

    def across(self, values: Any) -> Any:
        return self.left + (values - self.x.low) / (self.x.high - self.x.low) * (self.right - self.left)

    def down(self, values: Any) -> Any:
        return self.bottom - (values - self.y.low) / (self.y.high - self.y.low) * (self.bottom - self.top)

    def steps(self, x: Floats, y: Floats, color: str, *, dash: str | None = None, filled: bool = False) -> None:
        """A line that holds each value until the next, and the last to the chart's edge."""
        line = polyline(self.across(np.append(x.repeat(2)[1:], self.x.high)), self.down(y.repeat(2)))
        if filled:
            self.marks.append(tag("path", d=f"{line}V{self.bottom}H{self.across(x[0]):.1f}Z", fill=color, opacity=0.09))
        self.marks.append(tag("path", d=line, class_="curve", stroke=color, stroke_dasharray=dash))

    def band(self, x: Floats, low: Floats, high: Floats, color: str) -> None:
        outline = polyline(self.across(np.append(x, x[::-1])), self.down(np.append(low, high[::-1])))
        self.marks.append(tag("path", d=outline + "Z", fill=color, opacity=0.18))

    def box(self, x: tuple[float, float], y: tuple[float, float], color: str, hint: str, **style: Any) -> None:
        (left, right), (top, bottom) = sorted(map(self.across, x)), sorted(map(self.down, y))
        size = {"width": max(right - left, 1.0), "height": bottom - top}
        self.marks.append(tag("rect", tag("title", hint), x=left, y=top, **size, fill=color, **style))

    def dots(self, x: Floats, y: Floats, color: str) -> None:
        places = zip(self.across(x).tolist(), self.down(y).tolist(), strict=True)
        self.marks += [tag("circle", cx=cx, cy=cy, r=3.5, fill=color, opacity=0.65) for cx, cy in places]

    def rule(self, x: float, text: str) -> None:
        """A labelled upright line."""
        at = self.across(x)
        side, anchor = (-5, "end") if at > self.right - 110 else (5, "start")
        self.marks.append(tag("line", x1=at, x2=at, y1=self.top, y2=self.bottom, class_="rule"))
        self.marks.append(tag("text", text, x=at + side, y=self.top + 12, text_anchor=anchor, class_="remark"))

    def svg(self, description: str, classes: str = "chart") -> Markup:
        parts = []
        for value, text in self.y.ticks:
            at = self.down(value)
            parts.append(tag("line", x1=self.left, x2=self.right, y1=at, y2=at, class_="grid"))
            parts.append(tag("text", text, x=self.left - 8, y=at + 4, text_anchor="end"))
        for value, text in self.x.ticks:
            at = self.across(value)
            parts.append(tag("line", x1=at, x2=at, y1=self.bottom, y2=self.bottom + 4, class_="axis"))
            parts.append(tag("text", text, x=at, y=self.bottom + 18, text_anchor="middle"))
        parts.append(tag("line", x1=self.left, x2=self.right, y1=self.bottom, y2=self.bottom, class_="axis"))
        parts.append(tag("text", self.x.label, x=(self.left + self.right) / 2, y=self.height - 6, class_="label"))
        upright = f"translate(12 {(self.top + self.bottom) / 2:g}) rotate(-90)"
        parts.append(tag("text", self.y.label, transform=upright, class_="label"))
        return picture(self.width, self.height, description, parts + self.marks, class_=classes)


def histogram(values: Floats, label: str, noun: str, height: int = 320) -> Chart:
    """How many of `noun` have each value, with the median marked."""
    x = Axis.linear(label, float(values.min()), float(values.max()))
    parts = len(x.ticks) - 1
    counts, edges = np.histogram(values.clip(x.low, x.high), parts * (2 if len(values) < 80 else 5), (x.low, x.high))
    chart = Chart(x, Axis.counts(f"{noun.capitalize()}s", counts.max() * 1.1), height=height)
    for count, low, high in zip(counts.tolist(), edges.tolist(), edges[1:].tolist(), strict=False):
        if count:
            hint = f"{counted(count, noun)} from {figure(low, 9)} to {figure(high, 9)}"
            chart.box((low, high), (0, count), BLUE, hint, stroke="#fff", opacity=0.85)
    chart.rule(float(np.median(values)), f"median {figure(float(np.median(values)))}")
    return chart
