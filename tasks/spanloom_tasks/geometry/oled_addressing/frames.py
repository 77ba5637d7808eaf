"""The image without what is dark or repeated, and whole frames made from what the pairs of rows do."""

from typing import NamedTuple

import numpy as np

from spanloom_tasks.core import FloatMatrix, Floats, Ints
from spanloom_tasks.geometry.oled_addressing.model import Drives, Instance, Solution, Subframes

SWEEPS = 2


class Pairs(NamedTuple):
    upper: Ints
    lower: Ints


class Frame(NamedTuple):
    """Subframes over a `Picture`, with a row of `drives` for each."""

    rows: Pairs
    drives: FloatMatrix

    @property
    def times(self) -> Floats:
        return np.asarray(self.drives.max(axis=1, initial=0))

    @property
    def length(self) -> float:
        return float(self.times.sum())


class Picture:
    """The rows that are lit, and one of each kind of column."""

    def __init__(self, instance: Instance) -> None:
        self.integral, self._rows = instance.integral, np.flatnonzero(instance.image.any(axis=1))
        self.bandwidth = min(
            len(instance.image), len(instance.image) if instance.bandwidth is None else instance.bandwidth
        )
        lit, kinds = instance.image[self._rows], dict[bytes, int]()
        self._kind = np.array([kinds.setdefault(column.tobytes(), len(kinds)) for column in lit.T])
        self.light = lit[:, np.unique(self._kind, return_index=True)[1]].astype(float)
        self.peaks = self.light.max(axis=1)

    def partners(self, bandwidth: int) -> Ints:
        """How many later rows each row may share a subframe with."""
        return np.searchsorted(self._rows, self._rows + bandwidth, side="right") - np.arange(len(self._rows)) - 1

    def pairs(self, bandwidth: int) -> Pairs:
        partners = self.partners(bandwidth)
        upper = np.repeat(np.arange(len(partners)), partners)
        return Pairs(upper, upper + 1 + np.arange(len(upper)) - (np.cumsum(partners) - partners)[upper])

    def row_by_row(self) -> Frame:
        rows = np.arange(len(self.light))
        return Frame(Pairs(rows, rows), self.light)

    def neighbours(self) -> Frame:
        """A quick frame in which only rows that follow each other share subframes."""
        upper = np.flatnonzero(self.partners(self.bandwidth))
        return self.complete(Pairs(upper, upper + 1), np.zeros((len(upper), self.light.shape[1])))

    def complete(self, pairs: Pairs, drives: FloatMatrix) -> Frame:
        """Cut the pairs' drives down to what no pixel objects to, and give each pixel's remainder to its single row."""
        drives = np.where(drives > 1e-9, drives, 0)
        share = self.light / np.maximum(np.maximum(self._given(pairs, drives), self.light), 1e-9)
        drives *= np.minimum(share[pairs.upper], share[pairs.lower])
        if self.integral:
            drives = np.floor(drives + 0.5 / len(self.light) ** 2)  # too little for a pixel's pairs to add up to 1
        else:
            halves = np.rint(2 * drives) / 2
            drives = np.where(abs(drives - halves) < 1e-10 * halves, halves, drives)
        rest, rows = self.light - self._given(pairs, drives), np.arange(len(self.light))
        _tighten(pairs, drives, rest)
        rest[rest < 2e-10 * self.light * (not self.integral)] = 0
        return Frame(Pairs(np.append(pairs.upper, rows), np.append(pairs.lower, rows)), np.vstack([drives, rest]))

    def solution(self, frame: Frame) -> Solution:
        used = np.flatnonzero(frame.times)
        used = used[np.lexsort((frame.rows.lower[used], frame.rows.upper[used]))]
        drives, (first, second) = frame.drives[used][:, self._kind], (self._rows[rows[used]] for rows in frame.rows)
        subframe, column = np.array(np.nonzero(drives))
        return Solution(
            subframes=Subframes(first_row=first, second_row=second, time=frame.times[used]),
            drives=Drives(subframe=subframe, column=column, time=drives[subframe, column]),
        )

    def _given(self, pairs: Pairs, drives: FloatMatrix) -> FloatMatrix:
        given = np.zeros_like(self.light)
        for upper, lower, drive in zip(*pairs, drives, strict=True):
            given[upper] += drive
            given[lower] += drive
        return given


def _tighten(pairs: Pairs, drives: FloatMatrix, rest: FloatMatrix) -> None:
    """Give each pair in turn the time that is best beside its two single rows. The frame never gets longer."""
    for pair in [*range(len(drives))] * SWEEPS:
        both = rest[[pairs.upper[pair], pairs.lower[pair]]] + drives[pair]
        common = both.min(axis=0).clip(0)
        # Each tick of the pair saves a tick of both single rows, until one is down to what it must light alone.
        drives[pair] = np.minimum(common, (both.max(axis=1) - (both - common).max(axis=1)).min())
        rest[[pairs.upper[pair], pairs.lower[pair]]] = both - drives[pair]


class Found(NamedTuple):
    frame: Frame
    bound: float
    replayable: bool = True
