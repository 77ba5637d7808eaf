"""Li and Aneja's model with strong cuts, on the links that can be in a better tree."""

from collections.abc import Iterator

import numpy as np

from spanloom_tasks.algorithms.amounts import solver_unit
from spanloom_tasks.algorithms.highs import Model
from spanloom_tasks.algorithms.rooted_cuts import RootedCuts
from spanloom_tasks.algorithms.rooted_tree import spanning_forest
from spanloom_tasks.core import Context, Floats, Ints
from spanloom_tasks.wireless._levels import Levels
from spanloom_tasks.wireless.symmetric_connectivity.trees import Links


def promising(node_count: int, links: Links, lightest: Links, ceiling: float) -> Links:
    """The links that a tree of at most this total power can hold. `lightest` is minimum under the lesser costs.

    Both ends pay for such a link, and every other node pays at least for its first link on the way there. Those
    links weigh no less than `lightest` without its heaviest link between the two ends.
    """
    tree, weight = spanning_forest(node_count, lightest.u, lightest.v), lightest.lesser_cost
    rank = np.argsort(tree.order)
    heaviest = np.zeros((node_count, node_count))
    for place, node in enumerate(tree.order[1:].tolist(), 1):
        through_parent = np.maximum(heaviest[rank[tree.parent[node]], :place], weight[tree.edge[node]])
        heaviest[place, :place] = heaviest[:place, place] = through_parent
    least = links.cost + links.cost_back + (weight.sum() - heaviest[rank[links.u], rank[links.v]])
    return links.only(least <= ceiling * (1 + 1e-9))


class CutModel:
    """Each link is two arcs. An arc has a variable for its tail's reach, and one for its tail being the parent."""

    def __init__(self, node_count: int, links: Links, ceiling: float) -> None:
        tail, head = np.append(links.u, links.v), np.append(links.v, links.u)
        cost = np.append(links.cost, links.cost_back)
        order = np.lexsort([cost, tail])
        tail, head, cost = tail[order], head[order], cost[order]
        self._along, self._against = np.split(np.argsort(order), 2)
        opposite = np.append(self._against, self._along)[order]
        self._model = Model(presolve="off", mip_heuristic_run_feasibility_jump=False)  # both overrun time limits
        self._unit, levels = solver_unit(ceiling), Levels(tail, cost)
        self._parent = self._model.variables(len(tail), upper=head != 0)
        self._reach = self._model.variables(len(tail), levels.increment / self._unit, lower=levels.lowest, upper=1)
        self._model.variables(len(tail), lower=1, upper=1)
        self._add_rows(node_count, head, opposite, levels)
        self._cuts = _cuts(self._model, node_count, tail, head, levels)

    @property
    def bound(self) -> float:
        return self._cuts.bound * self._unit

    def points(self, context: Context) -> Iterator[tuple[Floats, bool]]:
        """How far each link is in the tree, after each solve, and whether that is the integer optimum."""
        for integral in False, True:
            if integral:
                self._model.highs.setOptionValue("presolve", "on")
                self._model.make_integer(np.append(self._parent, self._reach))
            for values, complete in self._cuts.points(context):
                yield values[self._along] + values[self._against], integral and complete

    def _add_rows(self, node_count: int, head: Ints, opposite: Ints, levels: Levels) -> None:
        model, parent, reach, arcs = self._model, self._parent, self._reach, np.arange(len(head))
        has_parent = np.arange(node_count) != 0
        model.rows(node_count, (head, parent, 1), lower=has_parent, upper=has_parent)
        # A tree link needs the reach of both its ends, and a node's reach stops at a tree link.
        in_tree = (arcs, parent, -1), (arcs, parent[opposite], -1)
        model.rows(len(arcs), (arcs, reach, 1), *in_tree, lower=0)
        model.rows(len(arcs), *levels.drops(arcs, reach, 1), *in_tree, upper=0)
        # A node reaches as far as its one parent. The rest of each reach variable is `spare`.
        spare = model.variables(len(arcs))
        levels.nest(model, reach)
        terms = *levels.drops(arcs, reach, 1), *levels.drops(arcs, spare, -1), (arcs, parent[opposite], -1)
        model.rows(len(arcs), *terms, lower=0, upper=0)


def _cuts(model: Model, node_count: int, tail: Ints, head: Ints, levels: Levels) -> RootedCuts:
    """Two networks that share node 0, which must reach all nodes in both.

    The first has the parent variables. In the second, a chain of reach variables leaves each node, and an arc fixed
    at 1 leads from each step to the neighbour that it adds: its minimum cuts are the strong cuts.
    """
    twin = np.append(0, np.arange(node_count, 2 * node_count - 1))
    step = 2 * node_count - 1 + np.arange(len(tail))
    tails = np.concatenate([tail, np.where(levels.lowest, twin[tail], step - 1), step])
    heads = np.concatenate([head, step, twin[head]])
    targets = list(np.arange(1, 2 * node_count - 1)[:, None])
    return RootedCuts(model, int(step[-1]) + 1, (tails, heads), 0, targets, nesting=1)
