"""Routing a multicast pattern through a three-stage switch with as narrow a middle stage as possible."""

import math
from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.routing.multicast_switch import methods
from spanloom_tasks.routing.multicast_switch.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A square switch of about `size` ports, where every output listens to a random input."""
    side = max(2, math.isqrt(size))
    requests = {"input": rng.integers(side**2, size=side**2), "output": np.arange(side**2)}
    return {"group_count": side, "group_size": side, "requests": requests}


PROBLEM = Problem(
    id="routing.multicast-switch",
    summary="Wire a three-stage switch for a multicast pattern, with the fewest extra crosspoints",
    definition="The switch has r input groups and r output groups, each of n ports and n wires. Give every input in "
    "use, and every requested output, a wire of its group, so that no wire carries two different inputs. The middle "
    "stage joins an input wire to the output wires, in any group, whose number differs by at most the window w. "
    "Minimize w. The switch then has 2 r n^2 + r^2 (n (2w + 1) - w (w + 1)) crosspoints. It is infeasible only if w "
    "must exceed `max_window`; a heuristic that exceeds it hands over to `exact`.",
    source='Fan and Wu, "A New Approach for Rearrangeable Multicast Switching Networks"',
    departures=[
        "The paper's polynomial router promises a window of 6r. `vector-order` finds the order by the linear programs "
        "of Grinberg and Sevastyanov, and reaches the 4r that the paper shows to exist.",
        "The dummy nets that pad the groups use up wires. The paper's proof needs that, and does not say it.",
        "The paper's five-stage design is not proven there, and is left out.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "`edge-coloring` where it applies, and `exact` up to 100 requests. Otherwise the better of `greedy` and, "
            "up to about 2,500 ports, `vector-order`. Up to about 1,500 ports, it then tries `exact` for window 0.",
        ),
        Method(
            "edge-coloring",
            methods.edge_coloring,
            "Exact, with window 0, when each input reaches one output group. O(n + r) a request.",
        ),
        Method(
            "vector-order",
            methods.vector_order,
            "Wires the inputs in an order that fills all groups evenly. The window is at most min(n - 1, 4r). It "
            "solves about one small linear program a port.",
        ),
        Method(
            "greedy",
            methods.greedy,
            "Takes the inputs with the most output groups first, and gives each its narrowest free wires. No "
            "guarantee. O(n w) a request.",
        ),
        Method("exact", methods.exact, "Exact. An integer program for each window from 0 up, by HiGHS."),
    ],
    check=check,
    sample=sample,
    scale=Scale(100_000, "requests", growth=1.5),
    practical_size="100,000 requests for `greedy` and `edge-coloring`; 2,500 ports for `vector-order`; about 100 "
    "requests for `exact`.",
    example_size=9,
    whole=lambda _: True,
)
