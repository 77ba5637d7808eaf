"""The two routers that need HiGHS: the paper's balanced order, and the search for a given window."""

import numpy as np

from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.core import Context, Ints
from spanloom_tasks.routing.multicast_switch.nets import Nets

BYTES_PER_ENTRY = 2_000


def wire_in_balanced_order(nets: Nets, context: Context) -> Ints | None:
    """Fill every group evenly, so that the wires next in line stay close. None if the rounds end first.

    Groups are padded with one-pin nets to the greatest load, not to their size: the bound is the same, in fewer steps.
    """
    load, groups = nets.greatest_load, nets.group_count
    context.require_memory(BYTES_PER_ENTRY * 2 * load * groups, "use greedy")
    padding = np.arange(groups).repeat(load - np.bincount(nets.group))
    net, group = np.append(nets.net, nets.net_count + np.arange(len(padding))), np.append(nets.group, padding)
    if (place := _steinitz_places(net, group, groups, load, context)) is None:
        return None
    wiring = np.empty(len(net), np.int64)
    wiring[np.lexsort((place[net], group))] = np.arange(len(net)) % max(load, 1)
    return wiring[: len(nets.net)]


def _steinitz_places(net: Ints, group: Ints, groups: int, load: int, context: Context) -> Ints | None:
    """Order the nets' 0/1 vectors and `load` vectors of -1 so that no prefix sum exceeds the dimension.

    This is the method of Grinberg and Sevastyanov: a vertex of the polytope below has a zero, which goes last.
    """
    count = int(net.max(initial=-1)) + 1 + load
    model = Model(solver="simplex", presolve="off")
    weights = model.variables(count, upper=1)
    debits = np.arange(groups)[:, None], weights[count - load :], -1
    model.rows(groups + 1, (group, net, 1), debits, (groups, weights, 1), lower=0, upper=0)
    place = np.zeros(count, np.int64)
    for left in range(count, groups, -1):
        model.highs.changeRowBounds(groups, left - 1 - groups, left - 1 - groups)
        values = model.solve(context.deadline).values
        if not context.next_round() or values is None:
            return None
        last = int(np.where(place > 0, np.inf, values).argmin())
        place[last] = left
        model.highs.changeColBounds(last, 0, 0)
    return place


def wire_within(nets: Nets, window: int, advice: str, context: Context) -> tuple[Ints | None, bool]:
    """A wiring of at most this window if one is found, and whether the search was complete."""
    pins, wires = np.arange(len(nets.net))[:, None], np.arange(nets.width)
    context.require_memory(BYTES_PER_ENTRY * len(pins) * nets.width * (2 * window + 3), advice)
    model = Model()
    if window == 0:  # a net then has one wire for all its pins
        takes = model.variables(nets.net_count * nets.width, upper=1, integer=True).reshape(-1, nets.width)[nets.net]
        _fix_busiest_group(model, nets, takes)
    else:
        takes = model.variables(pins.size * nets.width, upper=1, integer=True).reshape(-1, nets.width)
        outputs = np.setdiff1d(pins, nets.first)
        rows = np.arange(len(outputs))[:, None] * nets.width
        wire, near = np.nonzero(abs(wires[:, None] - wires) <= window)
        inputs = takes[nets.first[nets.net[outputs]]]
        model.rows(
            rows.size * nets.width, (rows + wires, takes[outputs], 1), (rows + wire, inputs[:, near], -1), upper=0
        )
    model.rows(len(pins), (pins, takes, 1), lower=1, upper=1)
    model.rows(nets.group_count * nets.width, (nets.group[pins] * nets.width + wires, takes, 1), upper=1)
    solved = model.solve(context.deadline)
    return None if solved.values is None else solved.values[takes].argmax(axis=1), solved.finished


def _fix_busiest_group(model: Model, nets: Nets, takes: Ints) -> None:
    """At window 0 the wires are interchangeable, so one group may take them in order."""
    pins = np.flatnonzero(nets.group == np.bincount(nets.group).argmax())
    wires = np.arange(len(pins))
    model.rows(len(pins), (wires, takes[pins, wires], 1), lower=1)
