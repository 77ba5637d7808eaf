"""Starts with a wavelength for each session, and keeps merging the pair that saves most."""

import numpy as np

from spanloom_tasks.core import Context, Ints
from spanloom_tasks.routing.ring_grooming.ring import Plan, Ring, find_slots

BYTES_PER_CELL = 24
"""For each session and node."""


class _Wavelengths:
    """Each is numbered as one of its sessions. Loads are kept where a session starts, since any peak begins there."""

    def __init__(self, ring: Ring) -> None:
        self.ring, count = ring, ring.session_count
        self.plan = Plan(np.arange(count), np.zeros(count, np.int64))
        self.sessions = dict(enumerate(np.arange(count)[:, None]))
        self.alive = np.ones(count, bool)
        self.load = ring.occupies(np.unique(ring.start)).T.astype(np.int32, order="C")
        self.taps = np.zeros((ring.node_count, count), bool)
        self.taps[ring.tap_node, ring.tap_session] = True

    def best_partner(self, one: int) -> tuple[int, int]:
        """The saving, 0 if there is none, and the partner. Of equal savings, the one with most nodes in common."""
        shared = self.taps[self.taps[:, one]].sum(axis=0)
        others = np.flatnonzero(self.alive & (shared >= int(self.ring.by_multiplexers)))
        others = others[others != one]
        others = others[np.argsort(-shared[others], kind="stable")]
        links = np.flatnonzero(self.load[:, one])[:, None]
        for batch in others[:16], others[16:]:
            peaks = (self.load[links, batch] + self.load[links, one]).max(axis=0)
            for other in batch[peaks <= self.ring.capacity].tolist():
                if self._slots(one, other) is not None:
                    return int(shared[other]) if self.ring.by_multiplexers else 1, other
        return 0, -1

    def _slots(self, one: int, other: int) -> tuple[Ints, Ints] | None:
        """The sessions of both, with their slots by first fit around the ring."""
        sessions = np.append(self.sessions[one], self.sessions[other])
        slots = np.zeros(len(sessions), np.int64)
        if not self.ring.fixed_slots:
            return sessions, slots
        if len(sessions) <= self.ring.capacity:
            return sessions, np.arange(len(sessions))
        sessions = sessions[np.lexsort((sessions, self.ring.start[sessions]))]
        return (sessions, slots) if find_slots(self.ring, sessions, slots, False) else None

    def merge(self, one: int, other: int) -> None:
        fitted = self._slots(one, other)
        assert fitted
        sessions, slots = fitted
        self.sessions[one], self.plan.wavelength[sessions], self.plan.slot[sessions] = sessions, one, slots
        self.load[:, one] += self.load[:, other]
        self.taps[:, one] |= self.taps[:, other]
        self.alive[other] = False
        del self.sessions[other]


def merge_greedily(ring: Ring, context: Context) -> tuple[Plan, bool]:
    """The plan, and whether no merge is left that saves anything.

    Each wavelength has a ceiling on its saving, which is worked out again only when it is the highest.
    """
    context.require_memory(BYTES_PER_CELL * ring.session_count * ring.node_count, "use arc-coloring")
    wavelengths = _Wavelengths(ring)
    ceiling = np.diff(ring.first) if ring.by_multiplexers else np.ones(ring.session_count, np.int64)
    while ceiling.any() and context.next_round():
        one = int(ceiling.argmax())
        ceiling[one], other = wavelengths.best_partner(one)
        if ceiling[one] >= max(1, ceiling.max()):
            wavelengths.merge(one, other)
            ceiling[one], ceiling[other] = ring.node_count, 0
    return wavelengths.plan, not ceiling.any()
