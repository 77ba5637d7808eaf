"""The methods, each of which ends with a feeding sector for every node."""

import numpy as np

from spanloom_tasks.core import Answer, Context, NoOptions, OutOfTime
from spanloom_tasks.wireless.directional_broadcast.beams import Beams, Feeders
from spanloom_tasks.wireless.directional_broadcast.exact import CutModel, over_node_sets
from spanloom_tasks.wireless.directional_broadcast.greedy import by_local_density, by_path_density
from spanloom_tasks.wireless.directional_broadcast.model import Feeds, Instance, Solution
from spanloom_tasks.wireless.directional_broadcast.replacing import replace_sectors

SUBSET_NODES = 20
AUTO_EXACT_NODES = 150
AUTO_PATH_WORK = 5e8
"""`auto` tries `path-density`, and replacing sectors, if the nodes times the arcs are at most this."""
BYTES_PER_ARC = 10_000
"""Generous, to allow for the cuts and the search tree."""


def shortest_path_tree(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    beams = Beams(instance, context)
    return _answer(beams.shortest_path_tree(), beams.bound())


def local_density(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    beams = Beams(instance, context)
    return _answer(by_local_density(beams, beams.power, lambda: not context.deadline.passed), beams.bound())


def path_density(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    beams = Beams(instance, context)
    return _answer(by_path_density(beams, lambda: not context.deadline.passed), beams.bound())


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    beams = Beams(instance, context)
    name, feeders = _best_heuristic(beams, context)
    if beams.node_count <= AUTO_EXACT_NODES:
        name, answer = "exact", _prove(beams, feeders, context)
    else:
        improved = replace_sectors(beams, feeders, context) if _is_modest(beams) else feeders
        name, answer = name if improved is feeders else "auto", _answer(improved, beams.bound())
    answer.solved_by = name
    return answer


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    beams = Beams(instance, context)
    if beams.node_count > SUBSET_NODES:
        context.require_memory(BYTES_PER_ARC * len(beams.tail), "use auto")
    return _prove(beams, _best_heuristic(beams, context)[1], context)


def _is_modest(beams: Beams) -> bool:
    return beams.node_count * len(beams.tail) <= AUTO_PATH_WORK


def _best_heuristic(beams: Beams, context: Context) -> tuple[str, Feeders]:
    found = {
        "shortest-path-tree": beams.shortest_path_tree(),
        "local-density": by_local_density(beams, beams.power, context.next_round),
    }
    if _is_modest(beams):
        found["path-density"] = by_path_density(beams, context.next_round)
    finished = [(name, feeders) for name, feeders in found.items() if feeders is not None]
    return min(finished, key=lambda named: beams.total_power(named[1]))


def _prove(beams: Beams, best: Feeders, context: Context) -> Answer[Solution]:
    power, bound, proven = beams.total_power(best), beams.bound(), False
    if context.meets(power, bound):
        return _answer(best, bound)
    if beams.node_count <= SUBSET_NODES:
        return _answer(*over_node_sets(beams, context) or (best, bound))
    model = CutModel(beams, power)
    for share, proven in model.points(context):
        # Sectors that are fully on come free, so an integer point that reaches all nodes is kept or bettered.
        feeders = by_local_density(beams, beams.power * (1 - share.round(5).clip(0, 1)), lambda: True)
        if feeders is not None and beams.total_power(feeders) < power:
            best, power = feeders, beams.total_power(feeders)
            context.report(power)
        if proven or context.meets(power, model.bound):
            break
    return _answer(best, max(bound, model.bound), proven)


def _answer(feeders: Feeders | None, bound: float, proven: bool = False) -> Answer[Solution]:
    if feeders is None:
        raise OutOfTime("the time limit passed before all nodes were reached; auto answers sooner")
    node = np.flatnonzero(feeders >= 0)
    tree = Feeds(node=node, sector=feeders[node])
    return Answer(Solution(active_sectors=np.unique(tree.sector), tree=tree), bound, proven)
