"""The requests as nets: each input, with the groups in which it needs a wire."""

from typing import NamedTuple, Self

import numpy as np

from spanloom_tasks.core import Ints
from spanloom_tasks.routing.multicast_switch.model import Instance


class Nets(NamedTuple):
    """A pin is a net's need for one wire in one group. A wiring gives each pin its wire.

    Net i has the pins `first[i]` to `first[i + 1] - 1`, of which the first is its input. The groups in use, input
    and output alike, are numbered from 0.
    """

    first: Ints
    net: Ints
    group: Ints
    input_pin: Ints
    """By request, as is `output_pin`."""
    output_pin: Ints
    group_count: int
    width: int
    """The wires worth using. No more are needed than there are nets."""

    @classmethod
    def of(cls, instance: Instance) -> Self:
        sender, receiver, size = instance.requests.input, instance.requests.output, instance.group_size
        groups = np.append(sender // size, instance.group_count + receiver // size)
        pins, pin = np.unique(np.tile(sender, 2) << 32 | groups, return_inverse=True)
        senders, first, net = np.unique(pins >> 32, return_index=True, return_inverse=True)
        used, group = np.unique(pins & 2**32 - 1, return_inverse=True)
        input_pin, output_pin = np.split(pin, 2)
        return cls(np.append(first, len(pins)), net, group, input_pin, output_pin, len(used), min(size, len(senders)))

    @property
    def net_count(self) -> int:
        return len(self.first) - 1

    @property
    def unicast(self) -> bool:
        """Whether every net reaches just one output group."""
        return len(self.net) == 2 * self.net_count

    @property
    def greatest_load(self) -> int:
        return int(np.bincount(self.group).max(initial=0))

    def window(self, wiring: Ints) -> int:
        return int(abs(wiring - wiring[self.first[self.net]]).max(initial=0))
