"""SVG elements, with every text and attribute escaped, and the report's colours."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from markupsafe import Markup, escape

from spanloom_tasks.core import Floats

BLUE, ORANGE, SLATE, PALE, RED = "#1660a8", "#dd7a1c", "#6f7d8c", "#cdd5de", "#c22f45"
PALETTE = (BLUE, ORANGE, "#129c8b", RED, "#7d55b3", "#7fa62b", "#d566a8", "#3fb0dd", "#8a6240", "#c9a800")
RAMP = ("#1b1f6b", "#1668b8", "#12a39b", "#8fbd36", "#f2a71b")
TINTS = ("#e3f1f7", "#9fd0e0", "#5a9fd4")
PASTELS = ("#a9cdee", "#f8cd9c", "#a3ddd2", "#f1b3bb", "#cdbbe8", "#cfe3a0", "#f3e29a")
"""Like `TINTS`, light enough to write on."""


def tag(name: str, /, *children: Any, **attributes: Any) -> Markup:
    """An attribute's `_` stands for `-`, and a trailing one is dropped. None is left out."""
    given = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_value(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    inner = "".join(escape(child) for child in children if child is not None)
    return Markup(f"<{name}{given}>{inner}</{name}>" if inner else f"<{name}{given}/>")


def picture(width: float, height: float, description: str, parts: Iterable[Markup], **attributes: Any) -> Markup:
    return tag("svg", *parts, viewBox=f"0 0 {width:g} {height:g}", role="img", aria_label=description, **attributes)


def polyline(x: Floats, y: Floats) -> str:
    """The `d` of a path through these points, without those that add nothing to the eye."""
    points = np.column_stack([x, y])
    moved = np.ones(len(points), bool)
    moved[1:-1] = (np.diff(np.round(2 * points), axis=0) != 0).any(axis=1)[:-1]
    return "M" + "L".join(f"{across:.1f} {down:.1f}" for across, down in points[moved].tolist())


def ramp(shares: Floats, colors: Sequence[str] = RAMP) -> list[str]:
    """A colour for each number from 0 to 1."""
    stops = np.array([list(bytes.fromhex(color[1:])) for color in colors])
    channels = [np.interp(shares, np.linspace(0, 1, len(colors)), channel) for channel in stops.T]
    return ["#" + bytes(color).hex() for color in np.column_stack(channels).round().astype(int).tolist()]


def _value(value: Any) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".") if isinstance(value, float) else escape(value)
