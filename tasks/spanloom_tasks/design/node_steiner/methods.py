"""Every method starts from the spanning tree of the gaps, which gives an answer and a bound at once."""

import numpy as np

from spanloom_tasks.algorithms.rooted_tree import spanning_forest
from spanloom_tasks.algorithms.steiner import table_bytes, table_work
from spanloom_tasks.algorithms.voronoi import on_paths, regions
from spanloom_tasks.core import Answer, Context, Flags, Infeasible, Invalid, NoOptions, Record, field, shown
from spanloom_tasks.design.node_steiner.exact import CutProgram, lightest_tree
from spanloom_tasks.design.node_steiner.graph import Gaps, network
from spanloom_tasks.design.node_steiner.model import Edges, Instance, Solution
from spanloom_tasks.design.node_steiner.shifting import Grid, border, cell_side
from spanloom_tasks.design.node_steiner.spider import buy_spiders

SUBSET_TERMINALS, SUBSET_WORK, SUBSET_BYTES = 12, 5e9, 2**29
"""The subset program is used within either of the first two limits, if its table is within the third."""

SPIDER_WORK = 1e9
"""`auto` runs `spider` while t (t n + 50 m) is below this."""

CUT_EDGES = 20_000
"""`auto` solves the linear program up to this many edges."""


class ShiftingOptions(Record):
    cell_size: int | None = field("The side of a cell, in radii. It overrides `epsilon`.", default=None, minimum=1)
    epsilon: float = field("Take the least cell size that has a ratio within 1 + epsilon.", default=1.0, above=0)


class _Search:
    """The best tree so far and the best bound. Weights leave out the terminals' own."""

    def __init__(self, instance: Instance, context: Context) -> None:
        self.instance, self.context, self.graph = instance, context, network(instance, context)
        self.fixed = float(instance.nodes.weight[instance.terminals].sum())
        self.gaps = Gaps.between(self.graph, instance.terminals)
        self._require_connected()
        self.terminals = self.graph.contracted(instance.terminals)
        self.bound = float(self.gaps.weight.max(initial=0))
        if instance.edges is None:
            self.bound = max(self.bound, self.gaps.weight.sum() / 5)
        self.weight, self.message = np.inf, ""
        self.offer(self.gaps.nodes(), "spanning-tree")

    def _require_connected(self) -> None:
        terminals, ids = self.instance.terminals, self.instance.nodes.id
        if len(self.gaps.weight) < len(terminals) - 1:
            part = regions(spanning_forest(len(ids), self.graph.u, self.graph.v).parent)[terminals]
            lost = terminals[(part != part[0]).argmax()]
            raise Infeasible(f"no path joins the terminals {shown(ids[terminals[0]])} and {shown(ids[lost])}")

    def offer(self, chosen: Flags, method: str) -> None:
        """Keep a tree within these nodes if it is the best so far."""
        terminals = self.instance.terminals
        chosen[terminals] = True
        parent = self.graph.parents_within(chosen, terminals[0])
        used = on_paths(parent, terminals)
        if (weight := float(self.graph.weight[used].sum())) < self.weight:
            self.weight, self._used, self._parent, self.method = weight, used, parent, method
            self.context.report(self.fixed + weight)

    @property
    def proven(self) -> bool:
        return self.context.meets(self.fixed + self.weight, self.fixed + self.bound)

    @property
    def few_terminals(self) -> bool:
        nodes, count = len(self.graph.weight), len(self.terminals)
        quick = count <= SUBSET_TERMINALS or table_work(nodes, len(self.graph.u), count) <= SUBSET_WORK
        return quick and table_bytes(nodes, count) <= SUBSET_BYTES

    def try_spiders(self) -> None:
        count = len(self.terminals)
        if self.proven or count * (count * len(self.graph.weight) + 50 * len(self.graph.u)) > SPIDER_WORK:
            return
        if (chosen := buy_spiders(self.graph, self.terminals, self.context)) is not None:
            self.offer(chosen, "spider")

    def prove(self, *, branch: bool) -> None:
        if self.proven:
            return
        if self.few_terminals:
            if (chosen := lightest_tree(self.graph, self.terminals, self.context)) is not None:
                self.offer(chosen, "exact")
                self.bound, self.method = float(self.graph.weight[chosen].sum()), "exact"
        elif branch or len(self.graph.u) <= CUT_EDGES:
            program = CutProgram(self.graph, self.terminals, self.weight, self.context)
            for chosen in program.trees(self.context, branch=branch):
                self.offer(chosen | (self.graph.weight == 0), "exact")
                self.bound = max(self.bound, program.bound)
                if self.proven:
                    return
            self.bound = max(self.bound, program.bound)

    def answer(self, method: str | None = None) -> Answer[Solution]:
        nodes = np.flatnonzero(self._used)
        children = nodes[self._parent[nodes] >= 0]
        solution = Solution(tree_nodes=nodes, tree_edges=Edges(u=self._parent[children], v=children))
        return Answer(solution, self.fixed + self.bound, solved_by=method or self.method, message=self.message or None)


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _best(instance, context, branch=False).answer()


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _best(instance, context, branch=True).answer()


def _best(instance: Instance, context: Context, *, branch: bool) -> _Search:
    search = _Search(instance, context)
    search.try_spiders()
    search.prove(branch=branch)
    return search


def spanning_tree(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _Search(instance, context).answer()


def spider(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    search = _Search(instance, context)
    if (chosen := buy_spiders(search.graph, search.terminals, context)) is None:
        search.message = "stopped before the spiders were complete, so this is the answer of spanning-tree"
    else:
        search.weight = np.inf
        search.offer(chosen, "spider")
    return search.answer()


def shifting(instance: Instance, options: ShiftingOptions, context: Context) -> Answer[Solution]:
    nodes = instance.nodes
    if instance.edges is not None or nodes.weight.min() == 0:
        raise Invalid("shifting needs points without edges, and positive weights; use auto")
    search = _Search(instance, context)
    if longest := float(search.gaps.weight.max(initial=0)) / float(nodes.weight.min()):
        side = options.cell_size or cell_side(options.epsilon, longest)
        points, margin = np.array([nodes.x, nodes.y]).T / instance.radius, border(side, longest)
        if np.ptp(points, axis=0).max() < side - 2 * margin:
            search.prove(branch=True)
            if not search.proven:
                search.message = "stopped before its one cell was solved, so the ratio is not assured"
        elif side > 2 * margin:
            grid = Grid(search.graph, instance.terminals, search.gaps, points, side, margin)
            for chosen in grid.networks(context):
                search.offer(chosen, "shifting")
            if not grid.finished:
                search.message = f"stopped before all {side**2:,} offsets were tried, so the ratio is not assured"
    return search.answer("shifting")
