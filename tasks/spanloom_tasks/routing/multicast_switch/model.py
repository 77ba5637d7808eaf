"""A multicast pattern on a three-stage switch, and the check of its wiring."""

import numpy as np

from spanloom_tasks.algorithms.fields import name_column
from spanloom_tasks.core import Ints, Invalid, Record, Table, Texts, field, require

MOST_PORTS = 10**9
"""Keeps the count of switches within 64 bits."""


class Requests(Table):
    input: Ints = field("The port that sends.", minimum=0)
    output: Ints = field("The port that receives.", minimum=0)
    name: Texts | None = name_column()


class Instance(Record):
    group_count: int = field("The number r of input groups, and of output groups.", minimum=1)
    group_size: int = field("The number n of ports, and of wires, in a group. Port p is in group p // n.", minimum=1)
    requests: Requests = field("The connections to make. An output appears at most once.")
    max_window: int | None = field("The widest window allowed.", default=None, minimum=0)

    def validate(self) -> None:
        ports = self.group_count * self.group_size
        if ports > MOST_PORTS:
            raise Invalid(f"the switch has {ports:,} ports, and the limit is {MOST_PORTS:,}")
        for name, column in ("input", self.requests.input), ("output", self.requests.output):
            if column.max(initial=0) >= ports:
                place = f"requests, row {column.argmax()}, column {name}"
                raise Invalid(f"{place}: there is no port {column.max()}; ports go from 0 to {ports - 1}")
        outputs, counts = np.unique(self.requests.output, return_counts=True)
        if counts.max(initial=0) > 1:
            first, row = np.flatnonzero(self.requests.output == outputs[counts.argmax()])[:2]
            raise Invalid(f"requests, row {row}: output {outputs[counts.argmax()]} is already in row {first}")


class Solution(Record):
    input_wire: Ints = field("For each request, the wire that its input takes in its group.", minimum=0)
    output_wire: Ints = field("For each request, the wire that its output takes in its group.", minimum=0)
    switch_count: int = field("The crosspoints of a switch with this window.")


def check(instance: Instance, solution: Solution) -> int:
    requests, size = instance.requests, instance.group_size
    for ports, wires in (requests.input, solution.input_wire), (requests.output, solution.output_wire):
        require(len(wires) == len(requests), "there must be an input wire and an output wire for each request")
        require(((wires >= 0) & (wires < size)).all(), "a wire is not among those of a group")
        require(_determines(ports - ports % size + wires, requests.input), "a wire carries two different inputs")
    require(_determines(requests.input, solution.input_wire), "an input takes more than one wire")
    window = int(abs(solution.input_wire - solution.output_wire).max(initial=0))
    require(instance.max_window is None or window <= instance.max_window, "the window exceeds max_window")
    groups, pairs_too_far_apart = instance.group_count, (size - window) * (size - window - 1)
    switches = 2 * groups * size * size + groups * groups * (size * size - pairs_too_far_apart)
    require(solution.switch_count == switches, f"switch_count should be {switches} at this window")
    return window


def _determines(key: Ints, value: Ints) -> bool:
    """Whether equal keys always go with equal values."""
    _, first, same = np.unique(key, return_index=True, return_inverse=True)
    return bool((value == value[first[same]]).all())
