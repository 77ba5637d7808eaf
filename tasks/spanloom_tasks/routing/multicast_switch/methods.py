"""The methods. A wiring wider than `max_window` is handed to the exact search."""

import contextlib

from spanloom_tasks.core import Answer, Context, Infeasible, Ints, Invalid, NoOptions, OutOfTime
from spanloom_tasks.routing.multicast_switch.model import Instance, Solution
from spanloom_tasks.routing.multicast_switch.nets import Nets
from spanloom_tasks.routing.multicast_switch.programs import wire_in_balanced_order, wire_within
from spanloom_tasks.routing.multicast_switch.wiring import colour_edges, wire_greedily

EXACT_REQUESTS, ORDERED_PINS = 100, 5_000
"""The sizes up to which `auto` runs `exact` and `vector-order`."""

PLAIN_CHOICES = 100_000
"""`auto` asks the integer program for a window of 0 while the pins times the wires are at most this."""


class _Routing:
    """The narrowest wiring so far, and the least window that is not ruled out."""

    def __init__(self, instance: Instance, context: Context, *, colour: bool) -> None:
        self.instance, self.context, self.nets = instance, context, Nets.of(instance)
        self.bound, self.replayable, self.ordered = 0, True, False
        self.message: str | None = None
        if colour and self.nets.unicast:
            self.take(colour_edges(self.nets, context), "edge-coloring")
        else:
            self.take(wire_greedily(self.nets, context), "greedy")

    def take(self, wiring: Ints, method: str) -> None:
        self.wiring, self.window, self.method = wiring, self.nets.window(wiring), method

    @property
    def too_wide(self) -> bool:
        return self.instance.max_window is not None and self.window > self.instance.max_window

    def try_balanced_order(self) -> None:
        if self.window and not self.ordered and self.nets.group_count * self.nets.greatest_load <= ORDERED_PINS:
            self.ordered = True
            wiring = wire_in_balanced_order(self.nets, self.context)
            if wiring is not None and self.nets.window(wiring) < self.window:
                self.take(wiring, "vector-order")

    def try_plain_switch(self) -> None:
        """Most patterns need no extra crosspoints, which the heuristics seldom find out."""
        if self.window and not self.too_wide and len(self.nets.net) * self.nets.width <= PLAIN_CHOICES:
            with contextlib.suppress(MemoryError):
                self._attempt(0)

    def narrow(self) -> None:
        """Reach `max_window` first, so as to have an answer. Then try each window from 0 up."""
        self.try_balanced_order()
        limit = self.instance.max_window
        if limit is not None and self.window > limit:
            self._attempt(limit)
            if self.bound > limit:
                raise Infeasible(f"no wiring has a window of at most {limit}; one of window {self.window} exists")
            if self.window > limit:
                raise OutOfTime(f"stopped before any wiring within max_window; one of window {self.window} exists")
        while self.bound < self.window and self.replayable and self._attempt(self.bound):
            pass

    def _attempt(self, window: int) -> bool:
        if not self.context.next_round():
            return False
        advice = f"{self.method} reaches a window of {self.window}, so use it with no max_window below that"
        wiring, self.replayable = wire_within(self.nets, window, advice, self.context)
        if wiring is not None:
            self.take(wiring, "exact")
        elif self.replayable:
            self.bound = window + 1
        return True

    def answer(self, *, exact: bool = False) -> Answer[Solution]:
        if exact or self.too_wide:
            self.narrow()
        groups, size, window = self.instance.group_count, self.instance.group_size, self.window
        solution = Solution(
            input_wire=self.wiring[self.nets.input_pin],
            output_wire=self.wiring[self.nets.output_pin],
            switch_count=2 * groups * size**2 + groups**2 * (size * (2 * window + 1) - window * (window + 1)),
        )
        return Answer(solution, self.bound, solved_by=self.method, replayable=self.replayable, message=self.message)


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    routing = _Routing(instance, context, colour=True)
    routing.try_balanced_order()
    if not (few := len(instance.requests) <= EXACT_REQUESTS):
        routing.try_plain_switch()
    return routing.answer(exact=few)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _Routing(instance, context, colour=True).answer(exact=True)


def edge_coloring(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if not Nets.of(instance).unicast:
        raise Invalid("edge-coloring needs every input to reach just one output group; use auto")
    return _Routing(instance, context, colour=True).answer()


def greedy(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _Routing(instance, context, colour=False).answer()


def vector_order(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    routing = _Routing(instance, context, colour=False)
    if (wiring := wire_in_balanced_order(routing.nets, context)) is None:
        routing.message = "stopped before the order was complete, so this is the answer of greedy"
    else:
        routing.take(wiring, "vector-order")
    routing.ordered = True
    return routing.answer()
