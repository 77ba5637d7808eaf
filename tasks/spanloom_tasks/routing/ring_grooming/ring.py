"""The sessions as arcs of a ring that has only the nodes in use, and what follows from their loads."""

from typing import NamedTuple, Self

import numpy as np

from spanloom_tasks.algorithms.adjacency import adjacency
from spanloom_tasks.core import Flags, Ints, inner, kernel
from spanloom_tasks.routing.ring_grooming.model import Instance


class Ring(NamedTuple):
    """A tap is a session's use of a node. Session s has the taps `first[s]` to `first[s + 1] - 1`, its source first."""

    start: Ints
    length: Ints
    first: Ints
    tap_node: Ints
    tap_session: Ints
    node_count: int
    capacity: int
    fixed_slots: bool
    by_multiplexers: bool

    @classmethod
    def of(cls, instance: Instance) -> Self:
        count = len(instance.sessions)
        used, node = np.unique(np.append(instance.sessions.source, instance.destinations.node), return_inverse=True)
        session = np.append(np.arange(count), instance.destinations.session)
        start, size = node[:count], max(len(used), 1)
        length = np.zeros(count, np.int64)
        np.maximum.at(length, session, (node - start[session]) % size)
        first, tap_node, rows = adjacency(count, session, node, True)
        capacity, goal = min(instance.grooming_factor, max(count, 1)), instance.minimize == "multiplexers"
        return cls(start, length, first, tap_node, session[rows], size, capacity, instance.fixed_slots, goal)

    @property
    def session_count(self) -> int:
        return len(self.start)

    def only(self, sessions: Ints) -> Self:
        """The same ring with just these sessions, which are in rising order."""
        counts, kept = np.diff(self.first)[sessions], np.isin(self.tap_session, sessions)
        return self._replace(
            start=self.start[sessions],
            length=self.length[sessions],
            first=np.append(0, counts.cumsum()),
            tap_node=self.tap_node[kept],
            tap_session=np.arange(len(sessions)).repeat(counts),
        )

    def occupies(self, links: Ints) -> Flags:
        """A row for each session, and a column for each of the links."""
        matrix: Flags = (links - self.start[:, None]) % self.node_count < self.length[:, None]
        return matrix

    def loads(self) -> Ints:
        twice = 2 * self.node_count
        steps = np.bincount(self.start, minlength=twice) - np.bincount(self.start + self.length, minlength=twice)
        loads: Ints = steps.cumsum().reshape(2, -1).sum(axis=0)
        return loads

    def multiplexers(self, wavelength: Ints) -> int:
        taps = np.sort(wavelength[self.tap_session] * self.node_count + self.tap_node)
        return int(np.count_nonzero(np.diff(taps, prepend=-1)))

    def multiplexers_needed(self) -> Ints:
        """By node: enough for its sessions on the link into it, and for those on the link out."""
        offset = (self.tap_node - self.start[self.tap_session]) % self.node_count
        sides = offset > 0, offset < self.length[self.tap_session]
        entering, leaving = (np.bincount(self.tap_node[side], minlength=self.node_count) for side in sides)
        needed: Ints = -(-np.maximum(entering, leaving) // self.capacity)
        return needed

    def bound(self) -> int:
        if self.by_multiplexers:
            return int(self.multiplexers_needed().sum())
        return -(-int(self.loads().max()) // self.capacity)


class Plan(NamedTuple):
    """Each session's wavelength, and its slot, which counts only with fixed slots."""

    wavelength: Ints
    slot: Ints

    def value(self, ring: Ring) -> int:
        if ring.by_multiplexers:
            return ring.multiplexers(self.wavelength)
        return int(np.count_nonzero(np.bincount(self.wavelength)))


@inner
def overlap(ring: Ring, one: int, other: int) -> bool:
    ahead = (ring.start[other] - ring.start[one]) % ring.node_count
    return bool(ahead < ring.length[one] or ring.node_count - ahead < ring.length[other])


@kernel
def find_slots(ring: Ring, sessions: Ints, slots: Ints, backtrack: bool) -> bool:
    """Try to give the sessions slots that differ where they overlap: by first fit, or else by trying every way."""
    index, slot = 0, 0
    while 0 <= index < len(sessions):
        clash, opened = False, 0
        for earlier in range(index):
            opened = max(opened, slots[earlier] + 1)
            if slots[earlier] == slot and overlap(ring, sessions[earlier], sessions[index]):
                clash = True
                break
        if clash:
            slot += 1
        elif slot < ring.capacity and slot <= opened:
            slots[index], index, slot = slot, index + 1, 0
        elif backtrack and index:
            index, slot = index - 1, slots[index - 1] + 1
        else:
            return False
    return True
