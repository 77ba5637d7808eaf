"""The methods for any size, which fill slots first and then bundle every g slots into a wavelength."""

import numpy as np

from spanloom_tasks.core import Ints, kernel
from spanloom_tasks.routing.ring_grooming.ring import Plan, Ring


def in_order(ring: Ring, order: Ints) -> Plan:
    """A slot for each session."""
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    return Plan(*np.divmod(place, ring.capacity))


def colour_arcs(ring: Ring) -> Plan:
    """Open the ring at a least-loaded link. Sessions on that link get a slot each; the others are intervals."""
    start = (ring.start - ring.loads().argmin() - 1) % ring.node_count
    end = start + ring.length
    crossing, intervals = np.flatnonzero(end >= ring.node_count), np.flatnonzero(end < ring.node_count)
    events = np.sort(np.append((2 * start[intervals] + 1) << 32 | intervals, 2 * end[intervals] << 32 | intervals))
    slot = np.full(ring.session_count, -1)
    slot[crossing] = _sweep(events % 2**32, slot) + np.arange(len(crossing))
    return Plan(*np.divmod(slot, ring.capacity))


@kernel
def _sweep(events: Ints, slot: Ints) -> int:
    """A session's first event takes the slot freed last, and its second frees it. Returns the slots used."""
    free, spare, used = np.empty(len(slot), np.int64), 0, 0
    for session in events:
        if slot[session] >= 0:
            free[spare], spare = slot[session], spare + 1
        elif spare:
            slot[session], spare = free[spare - 1], spare - 1
        else:
            slot[session], used = used, used + 1
    return used
