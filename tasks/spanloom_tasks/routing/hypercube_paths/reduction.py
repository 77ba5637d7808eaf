"""Grows the paths backwards from the targets. A node is the mask of the bits where it differs from the source."""

import numpy as np

from spanloom_tasks.algorithms.matching import bipartite_matching
from spanloom_tasks.core import Answer, Context, Flags, Infeasible, Ints, NoOptions, shown
from spanloom_tasks.routing.hypercube_paths.model import Instance, Paths, Solution

NAMED_TARGETS = 20


def reduction(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    routes: list[list[str]] = []
    if len(instance.targets):
        differs = instance.characters(instance.targets) != instance.characters([instance.origin])
        positions = _own_positions(instance, differs)
        context.require_memory(4 * int(differs.sum()) * (instance.dimension + 50), "route fewer targets at a time")
        routes = _routes(
            instance, [1 << (instance.dimension - 1 - position) for position in positions.tolist()], context
        )
    paths = Paths(
        path=np.array([number for number, route in enumerate(routes) for _ in route], np.int64),
        step=np.array([step for route in routes for step in range(len(route))], np.int64),
        node=np.array([node for route in routes for node in reversed(route)], object),
    )
    return Answer(Solution(paths=paths), proven=True, solved_by="reduction")


def _own_positions(instance: Instance, differs: Flags) -> Ints:
    """A different position for each target. Failing that, `Infeasible` names a set that breaks Hall's condition."""
    positions = bipartite_matching(len(differs), instance.dimension, *np.nonzero(differs))
    if (positions >= 0).all():
        return positions
    owner = dict(zip(positions.tolist(), range(len(positions)), strict=True))
    crowd, taken = [int(positions.argmin())], np.zeros(instance.dimension, bool)
    for target in crowd:
        crowd += [owner[position] for position in np.flatnonzero(differs[target] & ~taken).tolist()]
        taken |= differs[target]
    rows = sorted(crowd)
    named = f"the {len(rows)} targets in rows {', '.join(map(str, rows))}"
    if len(rows) <= NAMED_TARGETS:
        named += f" ({', '.join(shown(instance.targets[row]) for row in rows)})"
    raise Infeasible(f"{named} together differ from the source in only {taken.sum()} of the positions")


def _routes(instance: Instance, kept: list[int], context: Context) -> list[list[str]]:
    """Each path from its target back to the source. `kept` is the bit that each will clear last."""
    origin, form = int(instance.origin, 2), f"0{instance.dimension}b"
    routes = [[target] for target in instance.targets]
    waiting: dict[int, dict[int, int]] = {}  # by the number of ones: the path that stands on each node
    for path, target in enumerate(instance.targets):
        node = int(target, 2) ^ origin
        waiting.setdefault(node.bit_count(), {})[node] = path
    for ones in range(max(waiting), 1, -1):
        context.check_time()
        below = waiting.setdefault(ones - 1, {})
        for node, path in waiting.pop(ones).items():
            lower = _step_down(node, path, kept, below)
            below[lower] = path
            routes[path].append(format(lower ^ origin, form))
    return [[*route, instance.origin] for route in routes]


def _step_down(node: int, path: int, kept: list[int], occupied: dict[int, int]) -> int:
    """A free node with one bit less. If all are taken, trade kept bits with a path in the way, which frees one."""
    spare = node ^ kept[path]
    while spare:
        bit = spare & -spare
        if node ^ bit not in occupied:
            return node ^ bit
        spare ^= bit
    other = occupied[node ^ bit]
    kept[path], kept[other] = kept[other], kept[path]
    return node ^ kept[other]
