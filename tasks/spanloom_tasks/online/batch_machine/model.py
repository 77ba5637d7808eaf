"""The data and the checker."""

import numpy as np

from spanloom_tasks.algorithms.amounts import require_summable
from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.algorithms.ties import TIE, agree
from spanloom_tasks.core import Floats, Ints, Invalid, Record, Role, Table, Texts, field, require, shown
from spanloom_tasks.online._shared import LARGEST_SUM, ratio_field


class Jobs(Table):
    release: Floats = field("When it arrives and becomes known. Releases never fall down the table.", minimum=0)
    duration: Floats = field("The least time that it must spend in the machine.", minimum=0)
    name: Texts | None = name_column()


class Instance(Record):
    jobs: Jobs = field("The jobs, in order of arrival.")
    growth: float | None = field(
        "A promise: each duration is at least this many times the one before, or at most if it is below 1.",
        default=None,
        above=0,
    )

    def validate(self) -> None:
        release, duration = self.jobs.release, self.jobs.duration
        require_summable(release, "releases", LARGEST_SUM)
        require_summable(duration, "durations", LARGEST_SUM)
        if (falls := release[1:] < release[:-1]).any():
            raise Invalid(f"jobs, row {falls.argmax() + 1}: it is released before the row above; sort by release")
        if self.growth is None:
            return
        if self.growth >= 1:
            broken, limit = duration[1:] / self.growth < duration[:-1] * (1 - TIE), "at least"
        else:
            broken, limit = duration[1:] > duration[:-1] * self.growth * (1 + TIE), "at most"
        if broken.any():
            raise Invalid(
                f"jobs, row {broken.argmax() + 1}: growth promises a duration of {limit} {shown(self.growth)} times "
                "the one before"
            )


class Batches(Table):
    start: Floats = field("When the batch starts.", role=Role.START)
    end: Floats = field("When it ends.", role=Role.FINISH)


class Solution(Record):
    batch_of: Ints = field("For each job, its row of `batches`.")
    batches: Batches = field("The batches, in time order.")
    ratio: float | None = ratio_field()


def check(instance: Instance, solution: Solution) -> float:
    jobs, batch_of, start, end = instance.jobs, solution.batch_of, solution.batches.start, solution.batches.end
    require(len(batch_of) == len(jobs), "there must be a batch for each job")
    require(((batch_of >= 0) & (batch_of < len(start))).all(), "a job is in a batch that does not exist")
    require((start[batch_of] >= jobs.release).all(), "a batch starts before one of its jobs is released")
    longest = np.full(len(start), -1.0)
    np.maximum.at(longest, batch_of, jobs.duration)
    require((longest >= 0).all(), "a batch is empty")
    finish = start + longest
    require(agree(end, finish, 1e-12), "a batch does not last as long as its longest job")
    require((start[1:] >= finish[:-1] * (1 - 1e-12)).all(), "a batch starts before the one before it ends")
    return float(finish.max(initial=0))
