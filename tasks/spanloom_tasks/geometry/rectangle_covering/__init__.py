"""The fewest rectangles of bounded area, standing on a line, that cover some points."""

from collections.abc import Callable
from typing import Any

import numpy as np

from spanloom_tasks.core import Answer, Context, Invalid, Method, NoOptions, Problem, Scale, Sense
from spanloom_tasks.geometry.rectangle_covering.greedy import Cover, highest_first, swept
from spanloom_tasks.geometry.rectangle_covering.model import Instance, Rectangles, Solution, check
from spanloom_tasks.geometry.rectangle_covering.nesting import nested, scanning_steps
from spanloom_tasks.geometry.rectangle_covering.profile import Profile, needed_cuts, profile_of, solution_of

EXACT_POINTS = {None: 400, 2: 1500}
"""By `max_overlap`, the sizes at which `auto` is exact whatever the points."""
EXACT_STEPS = 5e8
"""`auto` also tries `exact` on more points, if this many steps can scan the ranges."""


def _method(
    cover: Callable[[Instance, Profile, Context], Cover],
) -> Callable[[Instance, NoOptions, Context], Answer[Solution]]:
    def run(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
        if cover is _highest_first and instance.max_overlap is not None:
            raise Invalid("highest-first cannot keep to max_overlap; use sweep, exact or auto")
        if not len(instance.points):
            nothing = np.empty(0)
            return Answer(Solution(rectangles=Rectangles(left=nothing, right=nothing, height=nothing)), bound=0)
        profile = profile_of(instance)
        found = cover(instance, profile, context)
        return Answer(solution_of(profile, found.ranges), bound=found.bound, solved_by=found.method)

    return run


def _sweep(instance: Instance, profile: Profile, context: Context) -> Cover:
    return swept(profile, needed_cuts(profile), context, disjoint=instance.max_overlap == 1)


def _highest_first(instance: Instance, profile: Profile, context: Context) -> Cover:
    return highest_first(profile, range(1 if instance.period is None else len(profile.reach)), context)


def _exact(instance: Instance, profile: Profile, context: Context) -> Cover:
    if instance.max_overlap == 1:
        return _sweep(instance, profile, context)
    fast = _fast(instance, profile, context)
    return nested(profile, needed_cuts(profile), context, two_layers=instance.max_overlap == 2) or fast


def _fast(instance: Instance, profile: Profile, context: Context) -> Cover:
    """The better of the fast rules that apply. The bound of `highest-first` holds under any limit."""
    by_sweep, by_height = _sweep(instance, profile, context), highest_first(profile, needed_cuts(profile), context)
    best = by_height if instance.max_overlap is None and by_height.size < by_sweep.size else by_sweep
    return best._replace(bound=max(by_sweep.bound, by_height.bound))


def _auto(instance: Instance, profile: Profile, context: Context) -> Cover:
    if instance.max_overlap == 1:
        return _sweep(instance, profile, context)
    fast, cuts, two_layers = _fast(instance, profile, context), needed_cuts(profile), instance.max_overlap == 2
    small = len(profile.reach) <= EXACT_POINTS[instance.max_overlap]
    if fast.size > fast.bound and (small or scanning_steps(profile, cuts) <= EXACT_STEPS):
        return nested(profile, cuts, context, two_layers=two_layers) or fast
    return fast


def sample(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Many near clients and a few far ones."""
    return {"points": {"x": rng.uniform(0, size / 2, size).round(3), "y": rng.lognormal(-1.5, 1, size).round(3)}}


PROBLEM = Problem(
    id="geometry.rectangle-covering",
    summary="Serve clients with the fewest directional antenna beams, where a wider beam has a shorter reach",
    definition="Cover all points with the fewest closed rectangles that stand on the line y = 0 and have at most the "
    "given `area`, to within a billionth of it. A width or height may be zero. For beams of bounded sector area, give "
    "each client's angle in radians as `x`, half its squared distance as `y`, and 2π as `period`.",
    source='Chin, Ting and Zhang, "Variable-Size Rectangle Covering"',
    departures=[
        "`highest-first` does not trim new rectangles against old ones, which would break its factor of 2: with area "
        "24 the points (0, 1), (4, 30) and (8, 1) would get 6 rectangles, and need 2.",
        "The paper's first recurrence charges 1 for covering nothing, and both call themselves. `exact` has one "
        "recurrence over the ranges whose rectangle covers both their ends.",
        "The paper cuts a circle before every point. `sweep`, `exact` and `auto` cut it only before the points from "
        "which a rectangle can span one chosen point, which loses no guarantee.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            _method(_auto),
            "The better of `sweep` and `highest-first`, as far as they apply. If that is not proven optimal, `exact` "
            "follows, unless there are many points and rectangles can span many of them.",
        ),
        Method(
            "sweep",
            _method(_sweep),
            "From the left, each rectangle takes as many consecutive points as fit. Optimal for `max_overlap` 1, and "
            "otherwise below twice the optimum: O(n log n), and O(n) more for each cut of a circle.",
        ),
        Method(
            "highest-first",
            _method(_highest_first),
            "Puts a rectangle on each side of the highest uncovered point, and repeats. At most twice the optimum, "
            "and only without `max_overlap`: O(n log n) on a line and O(n²) on a circle.",
        ),
        Method(
            "exact",
            _method(_exact),
            "A dynamic program over nested ranges. If a rectangle can span k points it takes O(nk³) time, or O(nk²) "
            "for `max_overlap` 2, and O(nk) memory. Cut short, it gives the better fast answer.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(1_000_000, "points"),
    practical_size="A million points; 20,000 for `highest-first` on a circle. `exact` takes any 400 points, or 1,500 "
    "with `max_overlap` 2, and far more if each rectangle can span only a few.",
    example_size=30,
    whole=lambda _: True,
)
