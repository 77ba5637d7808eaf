"""Grooming multicast sessions onto the wavelengths of a one-way optical ring."""

from typing import Any

import numpy as np

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.routing.ring_grooming import methods
from spanloom_tasks.routing.ring_grooming.model import Instance, Solution, check


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """`size` sessions of up to three destinations each, on a ring of up to 32 nodes."""
    count = min(32, 5 + size // 4)
    source = rng.integers(count, size=size)
    offsets = rng.integers(1, (count - 1) // 3 + 1, (size, 3)).cumsum(axis=1)
    session, rank = np.nonzero(np.arange(3) < rng.integers(1, 4, (size, 1)))
    return {
        "node_count": count,
        "grooming_factor": 2 if size < 10 else 4,
        "sessions": {"source": source},
        "destinations": {"session": session, "node": (source[session] + offsets[session, rank]) % count},
    }


PROBLEM = Problem(
    id="routing.ring-grooming",
    summary="Pack multicast sessions onto the wavelengths of a one-way ring with the least equipment",
    definition="Each of the M sessions occupies the links from its source to its farthest destination. Give each a "
    "wavelength, so that no wavelength has more than g sessions on a link. With `fixed_slots`, a session also keeps "
    "one of the g slots, which no overlapping session may share. A wavelength needs a multiplexer at every node where "
    "one of its sessions is sent or received. Minimize the multiplexers or the wavelengths. Every answer is within a "
    "factor of 2g of the fewest multiplexers.",
    source='Yu, Cui and Wang, "Approximating the Multicast Traffic Grooming Problem in Unidirectional SONET/WDM Rings" '
    'and "An Algorithm with Better Approximation Ratio for Multicast Traffic in Unidirectional SONET/WDM Rings"',
    departures=[
        "The first paper limits the load, and the second fixes the slots. Their optima differ, so both are served.",
        "The first paper prices a set by its path ends, which gives all plans one cost, and loads a link once for "
        "each destination beyond it. `set-cover` counts distinct nodes, and a session loads a link once. The paper's "
        "ratio of 2 ln g + ln M is not supported, and is not claimed.",
        "The second paper's ratio does not hold for `random-clusters`: on four nodes with g = 2, eight one-link "
        "sessions can cost 16 where 4 suffice. Nor does its lower bound, so ours counts the two sides of a node apart.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "`exact` up to 16 sessions. Otherwise the best of `arc-coloring`, clusters of sessions with the same ends "
            "and, up to 5,000 sessions, `greedy-merge`. Up to 300, it then saves multiplexers by solving pairs of "
            "wavelengths exactly.",
        ),
        Method(
            "set-cover",
            methods.set_cover,
            "Lists the O(M^size) small sets that fit one wavelength, and keeps taking the cheapest for each session. "
            "Within 1 + 1/2 + ... + 1/M when the size is not limited.",
            methods.SetCoverOptions,
        ),
        Method(
            "random-clusters",
            methods.random_clusters,
            "Puts every g sessions of a shuffle on one wavelength. At most N ceil(M / g) multiplexers.",
            randomized=True,
        ),
        Method(
            "greedy-merge",
            methods.greedy_merge,
            "Keeps merging the two wavelengths that fit together and save most. Slots are found by first fit.",
        ),
        Method(
            "arc-coloring",
            methods.arc_coloring,
            "Opens the ring at a least-loaded link and colours intervals, in O(M log M). At most ceil((least + "
            "greatest load) / g) wavelengths, so within a factor of 2 for that goal.",
        ),
        Method(
            "exact",
            methods.exact,
            "Exact. The best partition into subsets up to 16 sessions, in O(3^M); beyond, an integer program by HiGHS.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "sessions"),
    practical_size="16 sessions for `exact`, 200 for `set-cover` at size 3, a few thousand for `greedy-merge`, and a "
    "million for the others.",
    example_size=6,
    whole=lambda _: True,
)
