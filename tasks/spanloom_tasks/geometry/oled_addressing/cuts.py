"""The paper's linear program in the subframe times alone, with its cuts separated by maximum flows.

For one column, each row has a left copy that supplies its pixel and a right copy that demands it. A subframe gives an
arc from each of its rows to the other, as wide as its time. The times suffice exactly when all supply gets across.
"""

import contextlib
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.max_flow import Residual
from spanloom_tasks.core import Context, FloatMatrix, Floats, Ints, OutOfTime
from spanloom_tasks.geometry.oled_addressing.frames import Found, Pairs, Picture

BLOCK = 100_000
"""About how many arcs are handled between looks at the clock."""

FINISHING = 5e-7
"""The seconds kept back for each pixel, to write the frame out and check it."""

Cut = tuple[float, float, Ints]
"""By how much it is violated, its right side, and its subframes, each as often as it counts."""


def cutting_planes(picture: Picture, pairs: Pairs, context: Context) -> Found:
    """The flows give a frame even where they fall short, so there is an answer whenever the time runs out."""
    program, best, bound = _Program(picture, pairs), picture.neighbours(), 0.0
    with contextlib.suppress(OutOfTime):
        while context.next_round():
            solved = program.model.solve(context.deadline)
            if not solved.finished or solved.values is None:
                raise OutOfTime
            times, bound = solved.values.clip(0) * program.unit, solved.objective * program.unit
            simple = program.add(program.single_row_cuts(times, context))
            if simple > len(picture.light) // 2 and context.rounds % 10 != 1:
                continue
            used = np.flatnonzero(times[: len(pairs.upper)])
            drives, cuts = program.separate(times, used, context)
            frame = picture.complete(Pairs(pairs.upper[used], pairs.lower[used]), drives)
            best = min(best, frame, key=lambda frame: frame.length)
            if context.meets(best.length, bound) or simple + program.add(cuts) == 0:
                break
        return Found(best, bound)
    return Found(best, bound, replayable=False)


class _Program:
    """The subframes are the pairs and then the single rows. Times are in units that make the brightest pixel 2^8."""

    def __init__(self, picture: Picture, pairs: Pairs) -> None:
        self.light, rows, numbers = picture.light, np.arange(len(picture.light)), np.arange(len(pairs.upper))
        self.unit = 2.0 ** (math.frexp(picture.peaks.max())[1] - 8)
        self.tail = np.concatenate([pairs.upper, pairs.lower, rows])
        self.head = np.concatenate([pairs.lower, pairs.upper, rows])
        self.subframe = np.concatenate([numbers, numbers, len(numbers) + rows])
        self.model = Model(presolve="off")
        self.model.variables(len(numbers) + len(rows), cost=1)
        self.model.rows(len(rows), (self.tail, self.subframe, 1), lower=picture.peaks / self.unit)
        self._arcs_from = np.split(np.argsort(self.tail, kind="stable"), np.cumsum(np.bincount(self.tail))[:-1])
        self._added: set[tuple[float, bytes]] = set()

    def separate(self, times: Floats, used: Ints, context: Context) -> tuple[FloatMatrix, list[Cut]]:
        """The drives of the pairs in use, as far as the times allow, and the violated cuts."""
        arcs = np.flatnonzero(times[self.subframe])
        step, drives, cuts = 1 + BLOCK // len(self.tail), [], list[Cut]()
        for start in range(0, self.light.shape[1], step):
            if context.deadline.remaining < FINISHING * self.light.size:
                raise OutOfTime
            light = self.light[:, start : start + step].T
            flow, side = self._flows(light, arcs, times[self.subframe[arcs]], context)
            drives.append((flow[:, : len(used)] + flow[:, len(used) : 2 * len(used)]) / 2)
            cuts += self._cuts(light, side, times)
        return np.vstack(drives).T, cuts

    def single_row_cuts(self, times: Floats, context: Context) -> list[Cut]:
        """The worst violated cuts whose X is one row. They need no flow, and are sparse, so they go first."""
        cuts = []
        for row, arcs in enumerate(self._arcs_from):
            context.check_time()
            subframes, heads = self.subframe[arcs], self.head[arcs]
            used = np.flatnonzero(times[subframes])
            violation = self.light[row] - np.minimum(self.light[heads[used]], times[subframes[used], None]).sum(axis=0)
            for column in np.argsort(-violation, kind="stable")[:3]:
                if violation[column] > 1e-8 * self.unit:
                    in_y = self.light[heads, column] < times[subframes]
                    need = self.light[row, column] - self.light[heads[in_y], column].sum()
                    cuts.append((violation[column], need, subframes[~in_y]))
        return cuts

    def add(self, cuts: list[Cut]) -> int:
        """Add the most violated of the cuts that are new. Returns how many."""
        chosen: dict[bytes, tuple[float, Ints]] = {}
        for _, need, subframes in sorted(cuts, key=lambda cut: -cut[0] / math.sqrt(len(cut[2]))):
            if (need, key := subframes.tobytes()) not in self._added and len(chosen) < 3 * len(self.light) + 50:
                chosen.setdefault(key, (need, subframes))
        if chosen:
            self._added |= {(need, key) for key, (need, _) in chosen.items()}
            needs, lists = zip(*chosen.values(), strict=True)
            row = np.repeat(np.arange(len(lists)), list(map(len, lists)))
            self.model.rows(len(lists), (row, np.concatenate(lists), 1), lower=np.array(needs) / self.unit)
        return len(chosen)

    def _flows(
        self, light: FloatMatrix, arcs: Ints, widths: Floats, context: Context
    ) -> tuple[FloatMatrix, NDArray[np.int8]]:
        """For each column, a maximum flow, and each row's side of a minimum cut: 1 in X, -1 in Y and 0 in neither."""
        scale, size = 2.0**40 / self.unit, light.size
        offset = np.arange(0, size, light.shape[1])[:, None]
        tail, head = (offset + self.tail[arcs]).ravel(), (offset + self.head[arcs]).ravel() + size
        capacity = np.tile(np.ceil(widths * scale).astype(np.int64), len(light))
        excess = (np.append(light, -light) * scale).astype(np.int64)
        network = Residual(2 * size, tail, head, capacity)
        network.push(excess, context)
        flow, noise = network.flow, 2**10
        onward, back, stuck = capacity - flow > noise, flow > noise, np.flatnonzero(excess > noise)
        source = 2 * size
        starts = np.concatenate([tail[onward], head[back], np.full(len(stuck), source)])
        graph = _graph(source + 1, starts, np.concatenate([head[onward], tail[back], stuck]))
        reached = np.zeros(source + 1, np.int8)
        reached[breadth_first_order(graph, source, return_predecessors=False)] = 1
        return flow.reshape(len(light), -1) / scale, (reached[:size] - reached[size:-1]).reshape(light.shape)

    def _cuts(self, light: FloatMatrix, side: NDArray[np.int8], times: Floats) -> Iterator[Cut]:
        """The arcs from X to outside Y must carry light(X) - light(Y).

        Each group of rows that the pairs in use connect between X and Y gives such a cut of its own, and a sparser one.
        """
        column, arc = np.nonzero((side > 0)[:, self.tail])
        tail, head = column * light.shape[1] + self.tail[arc], column * light.shape[1] + self.head[arc]
        inside = side.ravel()[head] < 0
        joins = inside & (times[self.subframe[arc]] > 0)
        count, group = connected_components(_graph(light.size, tail[joins], head[joins]), directed=False)
        inside &= group[tail] == group[head]
        owner, subframes = group[tail[~inside]], self.subframe[arc[~inside]]
        need = np.bincount(group, (side * light).ravel(), count)
        violation = need - np.bincount(owner, times[subframes], count)
        subframes, ends = (
            subframes[np.argsort(owner, kind="stable")],
            np.cumsum(np.bincount(owner + 1, minlength=count + 1)),
        )
        for cut in np.flatnonzero(violation > 1e-8 * self.unit):
            yield violation[cut], need[cut], subframes[ends[cut] : ends[cut + 1]]


def _graph(size: int, tail: Ints, head: Ints) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(tail)), (tail, head)), shape=(size, size))
