"""Multicast sessions on a one-way ring, and the check of their wavelengths."""

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import Ints, Invalid, Record, Table, Texts, field, require


class Sessions(Table):
    source: Ints = field("The node that sends.", minimum=0)
    name: Texts | None = name_column()


class Destinations(Table):
    session: Ints = field("The session's row.", row_of="sessions")
    node: Ints = field("A node that receives it.", minimum=0)


class Instance(Record):
    node_count: int = field("The number N of nodes. Link i runs from i to i + 1 mod N.", minimum=2, maximum=10**9)
    grooming_factor: int = field("The number g of sessions that a wavelength carries on one link.", minimum=1)
    sessions: Sessions = field("The sessions. Equal ones may repeat.")
    destinations: Destinations = field("The receivers, at least one for each session.")
    fixed_slots: bool = field("Whether a session must keep one of the g slots all the way.", default=False)
    minimize: str = field("What to use fewest of.", default="multiplexers", choices=("multiplexers", "wavelengths"))

    def validate(self) -> None:
        source, session, node = self.sessions.source, self.destinations.session, self.destinations.node
        for table, column in ("sessions", source), ("destinations", node):
            if column.max(initial=0) >= self.node_count:
                cause = f"there is no node {column.max()}; nodes go from 0 to {self.node_count - 1}"
                raise Invalid(f"{table}, row {column.argmax()}: {cause}")
        if (idle := np.bincount(session, minlength=len(source)) == 0).any():
            raise Invalid(f"sessions, row {idle.argmax()}: it has no destination")
        if (own := node == source[session]).any():
            raise Invalid(f"destinations, row {own.argmax()}: node {node[own.argmax()]} is the session's source")
        pairs = np.sort(session << 32 | node)
        if len(repeats := pairs[1:][pairs[1:] == pairs[:-1]]):
            raise Invalid(f"destinations: session {repeats[0] >> 32} lists node {repeats[0] % 2**32} twice")


class Solution(Record):
    wavelength: Ints = field("Each session's wavelength, from 0.", minimum=0)
    slot: Ints | None = field("Each session's slot, from 0; only with `fixed_slots`.", default=None, minimum=0)
    multiplexer_count: int = field("The pairs of a wavelength and a node that sends or receives on it.")
    wavelength_count: int = field("The wavelengths in use.")


def check(instance: Instance, solution: Solution) -> int:
    source, receivers, slot = instance.sessions.source, instance.destinations, solution.slot
    require(len(solution.wavelength) == len(source), "there must be one wavelength for each session")
    used, wavelength = np.unique(solution.wavelength, return_inverse=True)
    require((slot is not None) == instance.fixed_slots, "slot must be given just when fixed_slots is set")
    if slot is None:
        require(_greatest_load(instance, wavelength) <= instance.grooming_factor, "a wavelength is overloaded")
    else:
        require(len(slot) == len(source), "there must be one slot for each session")
        require(((slot >= 0) & (slot < instance.grooming_factor)).all(), "a slot is not among those of a wavelength")
        track = _ranks(wavelength << 32 | _ranks(slot))
        require(_greatest_load(instance, track) <= 1, "two sessions hold one slot on the same link")
    taps = np.sort(np.append(wavelength << 32 | source, wavelength[receivers.session] << 32 | receivers.node))
    multiplexers = int(np.count_nonzero(np.diff(taps, prepend=-1)))
    require(solution.multiplexer_count == multiplexers, f"multiplexer_count should be {multiplexers}")
    require(solution.wavelength_count == len(used), f"wavelength_count should be {len(used)}")
    return multiplexers if instance.minimize == "multiplexers" else len(used)


def _ranks(values: Ints) -> Ints:
    return np.unique(values, return_inverse=True)[1]


def _greatest_load(instance: Instance, track: Ints) -> int:
    """The most sessions of one track on one link. A session that passes node 0 counts as two stretches."""
    source, receivers, count = instance.sessions.source, instance.destinations, instance.node_count
    end = source.copy()
    np.maximum.at(end, receivers.session, receivers.node + count * (receivers.node < source[receivers.session]))
    line, wraps = track << 32, end > count
    starts = np.append(line + source, line[wraps])
    ends = np.append(line + np.minimum(end, count), (line + end - count)[wraps])
    events = np.sort(np.append(2 * starts + 1, 2 * ends))
    return int((events % 2 * 2 - 1).cumsum().max(initial=0))
