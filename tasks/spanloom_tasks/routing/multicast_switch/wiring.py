"""The two fast routers: edge colouring for unicast nets, and a greedy one for any."""

import numpy as np

from spanloom_tasks.core import Context, Flags, IntMatrix, Ints, inner, kernel
from spanloom_tasks.routing.multicast_switch.nets import Nets

SLICE = 3_000_000
ADVICE = "split the pattern, or use smaller groups"


def colour_edges(nets: Nets, context: Context) -> Ints:
    """Colour the bipartite multigraph of the nets by swapping colours on alternating paths, as in König's theorem."""
    context.require_memory(8 * nets.group_count * (nets.greatest_load + 1), ADVICE)
    holder = np.full((nets.group_count, nets.greatest_load + 1), -1)
    wiring, lowest, pin = np.empty(len(nets.group), np.int64), np.zeros(nets.group_count, np.int64), 0
    while pin < len(wiring):
        context.check_time()
        pin = _colour(nets.group, holder, lowest, wiring, pin)
    return wiring


@kernel
def _colour(group: Ints, holder: IntMatrix, lowest: Ints, wiring: Ints, pin: int) -> int:
    """Pins 2i and 2i + 1 are one net. `holder` has the pin on each group's wire; none below `lowest` is free."""
    work = 0
    while pin < len(group) and work < SLICE:
        for end in group[pin], group[pin + 1]:
            while holder[end, lowest[end]] >= 0:
                lowest[end] += 1
                work += 1
        wire, spare = lowest[group[pin]], lowest[group[pin + 1]]
        moving = pin
        while moving >= 0:  # the net takes `wire` at both ends, and pushes out the net that held it at the far one
            far = moving ^ 1
            pushed = holder[group[far], wire]
            holder[group[moving], wire], holder[group[far], wire] = moving, far
            wiring[moving] = wiring[far] = wire
            if pushed >= 0:
                beyond = group[pushed ^ 1]
                holder[beyond, wire], lowest[beyond] = -1, min(lowest[beyond], wire)
            moving, wire, spare = pushed, spare, wire
            work += 10
        pin += 2
    return pin


def wire_greedily(nets: Nets, context: Context) -> Ints:
    context.require_memory(nets.group_count * (nets.width + 1), ADVICE)
    order = np.argsort(-np.diff(nets.first), kind="stable")
    taken = np.zeros((nets.group_count, nets.width + 1), bool)
    wiring, lowest, done = np.empty(len(nets.group), np.int64), np.zeros(nets.group_count, np.int64), 0
    while done < len(order):
        context.check_time()
        done += _place(nets.first, nets.group, order[done:], taken, lowest, wiring)
    return wiring


@kernel
def _place(first: Ints, group: Ints, order: Ints, taken: Flags, lowest: Ints, wiring: Ints) -> int:
    """Wire nets in order for one slice, and count them. The last column of `taken` is no wire, and stops scans."""
    width, work = taken.shape[1] - 1, 0
    for done in range(len(order)):
        if work > SLICE:
            return done
        start, end = first[order[done]], first[order[done] + 1]
        least, best = width, -1
        for wire in range(lowest[group[start]], width):
            work += 1
            if not taken[group[start], wire]:
                window = 0
                for pin in range(start + 1, end):
                    window = max(window, abs(_nearest(taken, group[pin], lowest[group[pin]], wire, least) - wire))
                    work += 1
                    if window >= least:
                        break
                if window < least:
                    least, best = window, wire
                if least == 0:
                    break
        for pin in range(start, end):
            wiring[pin] = _nearest(taken, group[pin], lowest[group[pin]], best, width)
            taken[group[pin], wiring[pin]] = True
            while taken[group[pin], lowest[group[pin]]]:
                lowest[group[pin]] += 1
    return len(order)


@inner
def _nearest(taken: Flags, group: int, lowest: int, wire: int, limit: int) -> int:
    """The group's free wire nearest to `wire`, or a place at least `limit` away if none is nearer."""
    if wire <= lowest:
        return lowest
    for offset in range(limit):
        if wire - offset >= 0 and not taken[group, wire - offset]:
            return wire - offset
        if wire + offset < taken.shape[1] - 1 and not taken[group, wire + offset]:
            return wire + offset
    return wire + limit
