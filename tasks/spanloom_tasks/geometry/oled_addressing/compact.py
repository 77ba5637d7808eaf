"""The compact model: a time for each subframe, and a drive for each pair and column."""

from typing import Any

import numpy as np

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.core import Context
from spanloom_tasks.geometry.oled_addressing.frames import Found, Frame, Pairs, Picture


def compact(picture: Picture, pairs: Pairs, start: Frame, context: Context) -> Found:
    """A single row's drive is what the pairs leave of its pixel, so it needs no variable."""
    light, whole, (height, width) = picture.light, picture.integral, picture.light.shape
    most = np.minimum(light[pairs.upper], light[pairs.lower])
    pair, column = np.nonzero(most)
    model = Model()
    pair_time = model.variables(len(most), cost=1, upper=most.max(axis=1), integer=whole)
    row_time = model.variables(height, cost=1, upper=picture.peaks, integer=whole)
    drive = model.variables(len(pair), upper=most[pair, column], integer=whole)
    each, pixels = np.arange(len(pair)), np.arange(light.size)
    given = [(rows[pair] * width + column, drive, 1) for rows in pairs]
    model.rows(len(pair), (each, drive, 1), (each, pair_time[pair], -1), upper=0)
    model.rows(light.size, *given, upper=light.ravel())
    model.rows(light.size, *given, (pixels, row_time[pixels // width], 1), lower=light.ravel())

    def spend_a_round(event: Any) -> None:
        event.interrupt(not context.next_round())

    model.highs.cbMipInterrupt.subscribe(spend_a_round)  # so that a given effort ends the search
    drives, shared = np.zeros_like(most), start.rows.upper != start.rows.lower
    places = np.searchsorted(pairs.upper * height + pairs.lower, (start.rows.upper * height + start.rows.lower)[shared])
    drives[places] = start.drives[shared]
    point = np.concatenate([drives.max(axis=1), start.times[~shared], drives[pair, column]])
    solved = model.solve(context.deadline, point if whole else None)
    if solved.values is None:
        return Found(start, solved.bound, replayable=False)
    drives[pair, column] = np.rint(solved.values[drive]) if whole else solved.values[drive]
    used = np.flatnonzero(drives.any(axis=1))
    frame = picture.complete(Pairs(pairs.upper[used], pairs.lower[used]), drives[used])
    frame = min(start, frame, key=lambda frame: frame.length)
    return Found(frame, solved.bound, solved.finished)
