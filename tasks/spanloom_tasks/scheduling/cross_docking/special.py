"""The cases that are solved exactly in polynomial time."""

import numpy as np

from spanloom_tasks.core import Context, Floats
from spanloom_tasks.scheduling.cross_docking.listing import unload
from spanloom_tasks.scheduling.cross_docking.terminal import Terminal, Visits, johnson, positions

CASES = (
    "equal speeds with no more inbound jobs than docks; one dock, with need sets that are nested or disjoint; and one "
    "outbound job that needs everything, with equal inbound durations or an open shop of two docks"
)


def special_case(terminal: Terminal, context: Context) -> Visits | None:
    """An optimal unloading, if this is one of the cases."""
    work, docks = terminal.work, len(terminal.speeds)
    rows = np.arange(len(terminal.task_job))
    if not len(rows) or (terminal.has_equal_speeds and len(work) <= docks):
        return Visits(rows, rows, np.zeros(len(rows)), terminal.task_work / terminal.speeds[0])
    if docks == 1 and terminal.needer_count.max() <= 1:
        order = johnson(terminal.by_outbound(work) / terminal.speeds[0], terminal.loading)
        return unload(terminal, terminal.list_for(order), context)
    if docks == 1 and _is_nested(terminal):
        return unload(terminal, terminal.list_for(np.argsort(terminal.need_count, kind="stable")), context)
    if terminal.need_count.tolist() == [len(work)]:
        if terminal.operations is None and work.min() == work.max():
            return unload(terminal, rows, context)
        if terminal.operations is not None and docks == 2:
            return _two_dock_open_shop(terminal.operations)
    return None


def _is_nested(terminal: Terminal) -> bool:
    """Whether each inbound job is needed by just the outbound jobs with the most needs."""
    from_largest = positions(np.argsort(-terminal.need_count, kind="stable"))
    return bool((from_largest[terminal.needer] < terminal.needer_count[terminal.needed]).all())


def _two_dock_open_shop(times: Floats) -> Visits:
    """Gonzalez and Sahni. The job whose shorter operation is longest visits the docks the other way round."""
    pivot = times.min(axis=1).argmax()
    first, second = (0, 1) if times[pivot, 0] <= times[pivot, 1] else (1, 0)
    others = np.argsort(times[:, first] > times[:, second], kind="stable")
    others = others[others != pivot]
    leaves, before = np.cumsum(times[others, first]), np.cumsum(times[others, second]) - times[others, second]
    start = np.zeros(times.shape)
    start[pivot, first] = max(leaves.max(initial=0), times[pivot, second])
    start[others, first] = leaves - times[others, first]
    start[others, second] = np.maximum(np.maximum.accumulate(leaves - before), times[pivot, second]) + before
    job, dock = np.nonzero(times)
    return Visits(job, dock, start[job, dock], start[job, dock] + times[job, dock])
