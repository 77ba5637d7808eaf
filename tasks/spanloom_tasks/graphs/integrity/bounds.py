"""Values that no removal beats."""

import numpy as np

from spanloom_tasks.core import Ints


def by_degrees(degrees: Ints) -> int:
    """For a connected graph: removing a node of degree d makes at most d - 1 more pieces, which share the rest."""
    removed = np.arange(len(degrees) + 1)
    pieces = np.append(1, np.sort(degrees)[::-1] - 1).cumsum().clip(1)
    return int((removed - (removed - len(degrees)) // pieces).min())
