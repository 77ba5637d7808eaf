"""What the problems about jobs on machines declare and check alike."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Ints, Invalid, Record, Role, Table, field, require

LARGEST = 2 * 10**15
"""No time or total may pass this, so that the sum of a few is exact even as a float."""


def amount(meaning: str, minimum: int = 0, **declared: Any) -> Any:
    """Declare a time, size, weight or profit."""
    return field(meaning, minimum=minimum, maximum=LARGEST, **declared)


def limit_totals(jobs: Table, *columns: str) -> None:
    for name in columns:
        values = getattr(jobs, name)
        if values is not None and values.sum(dtype=float) > LARGEST:
            raise Invalid(f"jobs, column {name}: the total is above {LARGEST:,}; use larger units")


class Accuracy(Record):
    epsilon: float = field("The relative error allowed, above 0 and below 1.", default=0.1, above=0)

    def validate(self) -> None:
        if self.epsilon >= 1:
            raise Invalid(f"epsilon must be below 1, not {self.epsilon:g}")


class Timeline(Table):
    """When jobs run on the only machine."""

    job: Ints = field("The job's row.", row_of="jobs")
    start: Ints = field("When it starts.", role=Role.START)
    finish: Ints = field("When it ends.", role=Role.FINISH)


class Schedule(Table):
    """When and where jobs run."""

    job: Ints = field("The job's row.", row_of="jobs")
    machine: Ints = field("Its machine, from 0.", role=Role.MACHINE)
    start: Ints = field("When it starts.", role=Role.START)
    finish: Ints | None = field("When it ends. If given, it is checked.", default=None, role=Role.FINISH)


def require_one_at_a_time(machine: Ints, start: Ints, end: Ints) -> None:
    require(((start >= 0) & (start <= 2**62)).all(), "a job starts before time 0, or absurdly late")
    order = np.lexsort((end, start, machine))
    before, after = order[:-1], order[1:]
    require(not ((machine[before] == machine[after]) & (end[before] > start[after])).any(), "two jobs overlap")


def checked_ends(schedule: Schedule, duration: Ints, machine_count: int) -> Ints:
    """The end of each row of a schedule that runs no job twice and no two jobs at once on a machine."""
    require(np.bincount(schedule.job).max(initial=0) <= 1, "a job runs twice")
    require(((schedule.machine >= 0) & (schedule.machine < machine_count)).all(), "a job's machine does not exist")
    end = schedule.start + duration[schedule.job]
    require_one_at_a_time(schedule.machine, schedule.start, end)
    require(schedule.finish is None or np.array_equal(schedule.finish, end), "a finish is not start plus duration")
    return end


def require_timeline(timeline: Timeline | None, start: Ints, end: Ints) -> None:
    """A timeline, if there is one, must repeat these times of all the jobs."""
    if timeline is not None:
        job = timeline.job
        require(len(job) == len(start) and np.bincount(job).max(initial=0) <= 1, "the schedule must list each job once")
        require((timeline.start == start[job]).all() and (timeline.finish == end[job]).all(), "the schedule is wrong")
