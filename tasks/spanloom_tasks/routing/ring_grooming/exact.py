"""The optimal plans: by subsets for few sessions, and by an assignment program for more."""

import numpy as np

from spanloom_tasks.algorithms.bit_sets import members
from spanloom_tasks.algorithms.highs import Model, Solved
from spanloom_tasks.algorithms.partitions import cheapest_parts, partition_costs
from spanloom_tasks.core import Context, Ints
from spanloom_tasks.routing.ring_grooming.ring import Plan, Ring

BYTES_PER_ENTRY = 4_000


def by_subsets(ring: Ring, context: Context) -> tuple[Plan, float] | None:
    """An optimal plan and its value, in O(3^M). None if the rounds end first."""
    bits, subsets = 1 << np.arange(ring.session_count), np.arange(2**ring.session_count)
    load = np.zeros(len(subsets))
    for sharing in bits @ ring.occupies(ring.start):
        load = np.maximum(load, np.bitwise_count(subsets & sharing))
    one_slot = np.where(load <= 1, 1.0, np.inf)
    slots = partition_costs(one_slot, context.next_round) if ring.fixed_slots else load
    if slots is None:
        return None
    price = np.where(slots <= ring.capacity, _multiplexers(ring, subsets) if ring.by_multiplexers else 1.0, np.inf)
    if (totals := partition_costs(price, context.next_round)) is None:
        return None
    plan = Plan(np.zeros_like(bits), np.zeros_like(bits))
    for wavelength, part in enumerate(cheapest_parts(price, totals, len(price) - 1)):
        plan.wavelength[list(members(part))] = wavelength
        for slot, sharing in enumerate(cheapest_parts(one_slot, slots, part) if ring.fixed_slots else []):
            plan.slot[list(members(sharing))] = slot
    return plan, float(totals[-1])


def _multiplexers(ring: Ring, subsets: Ints) -> Ints:
    """For each subset: all nodes, less those whose sessions all lie outside it."""
    users = np.bincount(ring.tap_node, 1 << ring.tap_session, ring.node_count).astype(np.int64)
    within = np.bincount(users, minlength=len(subsets))
    for session in range(ring.session_count):
        within = within.reshape(-1, 2, 1 << session).cumsum(axis=1).ravel()
    return ring.node_count - within[::-1]


def by_assignment(ring: Ring, to_beat: int, context: Context) -> tuple[Plan | None, Solved]:
    """Look for a plan of value below `to_beat`. Wavelengths come in the order of their first sessions."""
    count, slot_count = ring.session_count, ring.capacity if ring.fixed_slots else 1
    wave_count = min(count, (to_beat - 1) // 2 if ring.by_multiplexers else to_beat - 1)
    entries = (int(ring.length.sum()) + 2 * len(ring.tap_node)) * wave_count * slot_count
    context.require_memory(BYTES_PER_ENTRY * entries + 16 * count * ring.node_count, "use auto")
    model, sessions, waves = Model(), np.arange(count)[:, None, None], np.arange(wave_count)[:, None]
    allowed = np.broadcast_to(
        (waves <= sessions) & (np.arange(slot_count) <= sessions), (count, wave_count, slot_count)
    )
    takes = model.variables(allowed.size, upper=allowed.ravel(), integer=True).reshape(allowed.shape)
    model.rows(count, (sessions, takes, 1), lower=1, upper=1)
    lit = model.variables(wave_count, cost=not ring.by_multiplexers, upper=1, integer=True)
    links = np.unique(ring.start)
    session, link = np.nonzero(ring.occupies(links))
    rows = np.arange(len(links) * wave_count * slot_count).reshape(-1, wave_count, slot_count)
    model.rows(rows.size, (rows[link], takes[session], 1), (rows, lit[:, None], -ring.capacity // slot_count), upper=0)
    paid = _add_multiplexers(model, ring, takes) if ring.by_multiplexers else lit
    model.rows(1, (0, paid, 1), upper=to_beat - 1)
    solved = model.solve(context.deadline)
    if solved.values is None:
        return None, solved
    return Plan(*np.divmod(solved.values[takes].reshape(count, -1).argmax(axis=1), slot_count)), solved


def _add_multiplexers(model: Model, ring: Ring, takes: Ints) -> Ints:
    wave_count = takes.shape[1]
    placed = model.variables(ring.node_count * wave_count, cost=1, upper=1, integer=True).reshape(-1, wave_count)
    rows = np.arange(len(ring.tap_node) * wave_count).reshape(-1, wave_count)
    model.rows(rows.size, (rows[:, :, None], takes[ring.tap_session], 1), (rows, placed[ring.tap_node], -1), upper=0)
    model.rows(ring.node_count, (np.arange(ring.node_count)[:, None], placed, 1), lower=ring.multiplexers_needed())
    return placed
