"""The data of a cross-dock, and its checker."""

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import Floats, IntMatrix, Ints, Invalid, Record, Role, Table, Texts, field, require

FASTEST = 1e100
ROUNDING = 1e-12
"""The relative error that fractional times may have."""


class Inbound(Table):
    duration: Ints = field("The time to unload it at speed 1.", minimum=0)
    name: Texts | None = name_column()


class Outbound(Table):
    duration: Ints = field("The time to load it.", minimum=0)
    name: Texts | None = name_column()


class Needs(Table):
    outbound: Ints = field("The outbound job that must wait.", row_of="outbound")
    inbound: Ints = field("The row of `inbound` or `operations` that it waits for.", minimum=0)


class Instance(Record):
    outbound: Outbound = field("The trucks to load, at one station.")
    needs: Needs = field("What each must wait for. Repeated rows count once.")
    inbound: Inbound | None = field("The trucks to unload, each at one dock. Goes with `speeds`.", default=None)
    speeds: Floats | None = field("Each dock's speed.", default=None, above=0, maximum=FASTEST)
    operations: IntMatrix | None = field(
        "In place of those two, an open shop: the time that each inbound job (row) needs at each dock (column), in any "
        "order. Zeros are skipped.",
        default=None,
        minimum=0,
    )
    inbound_names: Texts | None = field("A name for each inbound job.", default=None, role=Role.NAME)

    @property
    def inbound_count(self) -> int:
        return len(self.operations) if self.operations is not None else len(self.inbound or ())

    def validate(self) -> None:
        if self.operations is not None:
            if self.inbound is not None or self.speeds is not None:
                raise Invalid("give either inbound with speeds, or operations, but not both")
            if len(self.operations) and not self.operations.size:
                raise Invalid("operations has no column, so there is no dock")
        elif self.inbound is None or self.speeds is None:
            raise Invalid("give either inbound with speeds, or operations")
        elif not len(self.speeds):
            raise Invalid("speeds is empty, so there is no dock")
        elif self.speeds.min() < 1 / FASTEST:
            raise Invalid(f"a speed of {self.speeds.min()} is too small to compute with")
        count, needed = self.inbound_count, self.needs.inbound
        if (beyond := needed >= count).any():
            row = beyond.argmax()
            raise Invalid(f"needs, row {row}, column inbound: {needed[row]} is none of {count} jobs counted from 0")
        if self.inbound_names is not None and len(self.inbound_names) != count:
            raise Invalid(f"inbound_names has {len(self.inbound_names)} names for {count} inbound jobs")


class Unloading(Table):
    inbound: Ints = field("The inbound job.")
    machine: Ints = field("The dock, from 0.", role=Role.MACHINE)
    start: Floats = field("When it starts there.", role=Role.START)
    finish: Floats | None = field("When it ends there.", default=None, role=Role.FINISH)
    name: Texts | None = field(
        "The job's name; in an open shop without names, its number.", default=None, null="", role=Role.NAME
    )


class Loading(Table):
    outbound: Ints = field("The outbound job.", row_of="outbound")
    start: Floats = field("When its loading starts.", role=Role.START)
    finish: Floats = field("When it ends.", role=Role.FINISH)


class Solution(Record):
    unloading: Unloading = field("A row for each inbound job, or for each operation that is not zero.")
    loading_start: Floats = field("When each outbound job starts.")
    loading: Loading | None = field("The same, in the order of loading.", default=None)


def has_whole_times(instance: Instance) -> bool:
    return instance.speeds is None or bool((instance.speeds == 1).all())


def check(instance: Instance, solution: Solution) -> float:
    unloading, start = solution.unloading, solution.loading_start
    require(len(start) == len(instance.outbound), "loading_start must have one entry for each outbound job")
    require((start >= 0).all() and (unloading.start >= 0).all(), "a job starts before time 0")
    unloaded, loaded = unloading.start + _unloading_times(instance, unloading), start + instance.outbound.duration
    require(unloading.finish is None or np.allclose(unloading.finish, unloaded, ROUNDING, 0), "a finish is wrong")
    require(_one_at_a_time(unloading.machine, unloading.start, unloaded), "two jobs overlap at a dock")
    if instance.operations is not None:
        require(_one_at_a_time(unloading.inbound, unloading.start, unloaded), "a job is at two docks at once")
    require(_one_at_a_time(np.zeros(len(start), np.int64), start, loaded), "two jobs overlap at the loading station")
    done = np.zeros(instance.inbound_count)
    np.maximum.at(done, unloading.inbound, unloaded)
    waits = start[instance.needs.outbound] >= done[instance.needs.inbound] * (1 - ROUNDING)
    require(waits.all(), "a job is loaded before what it needs is unloaded")
    if (listed := solution.loading) is not None:
        require(np.array_equal(np.sort(listed.outbound), np.arange(len(start))), "loading must list each job once")
        times = [listed.start, listed.finish], [start[listed.outbound], loaded[listed.outbound]]
        require(np.allclose(*times, ROUNDING, 0), "loading and loading_start disagree")
    return float(max(unloaded.max(initial=0), loaded.max(initial=0)))


def _unloading_times(instance: Instance, unloading: Unloading) -> Floats:
    job, dock = unloading.inbound, unloading.machine
    if instance.operations is not None:
        order = np.lexsort((dock, job))
        complete = np.array_equal([job[order], dock[order]], np.nonzero(instance.operations))
        require(complete, "unloading must list each operation that is not zero once")
        return instance.operations[job, dock].astype(float)
    assert instance.inbound is not None
    assert instance.speeds is not None
    require(np.array_equal(np.sort(job), np.arange(len(instance.inbound))), "unloading must list each job once")
    require(((dock >= 0) & (dock < len(instance.speeds))).all(), "a dock does not exist")
    return instance.inbound.duration[job] / instance.speeds[dock]


def _one_at_a_time(owner: Ints, start: Floats, finish: Floats) -> bool:
    order = np.lexsort((finish, start, owner))
    earlier, later = order[:-1], order[1:]
    return bool(((owner[earlier] != owner[later]) | (start[later] >= finish[earlier] * (1 - ROUNDING))).all())
