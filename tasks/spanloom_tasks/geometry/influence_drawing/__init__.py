"""A planar grid drawing in which no node lies inside the box of an edge."""

import math

import numpy as np

from spanloom_tasks.core import Answer, Context, Invalid, Method, NoOptions, Problem, Record, Scale, Sense, field
from spanloom_tasks.geometry.influence_drawing.model import Instance, Positions, Solution, check
from spanloom_tasks.geometry.influence_drawing.plane import embedded, stellated
from spanloom_tasks.geometry.influence_drawing.samples import sample
from spanloom_tasks.geometry.influence_drawing.transversal import coordinates


class Options(Record):
    compact: bool = field("Whether to delete the grid lines that hold no node.", default=True)


def _drawn(instance: Instance, context: Context, *, compact: bool) -> Answer[Solution]:
    count = len(instance.nodes)
    plane = embedded(instance, context)
    if count == 4:
        x, y = np.empty((2, 4), np.int64)
        x[instance.outer], y[instance.outer] = (0, 0, 1, 1), (1, 0, 0, 1)
    else:
        x, y = (axis[:count] for axis in coordinates(plane if instance.triangulated else stellated(plane), context))
    if compact:
        x, y = (np.unique(axis, return_inverse=True)[1] for axis in (x, y))
    solution = Solution(nodes=Positions(id=np.arange(count), x=x, y=y), width=int(x.max()), height=int(y.max()))
    return Answer(solution, bound=math.isqrt(4 * count - 1) - 1)


def transversal(instance: Instance, options: Options, context: Context) -> Answer[Solution]:
    if not instance.triangulated and len(instance.nodes) > 4:
        raise Invalid("transversal draws triangulations, but this graph has a quadrangulation's edges; use stellate")
    return _drawn(instance, context, compact=options.compact)


def stellate(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if instance.triangulated and len(instance.nodes) > 4:
        raise Invalid("stellate draws quadrangulations, but this graph has a triangulation's edges; use transversal")
    return _drawn(instance, context, compact=True)


def auto(instance: Instance, options: Options, context: Context) -> Answer[Solution]:
    answer = _drawn(instance, context, compact=options.compact or not instance.triangulated)
    answer.solved_by = "transversal" if instance.triangulated else "stellate"
    return answer


PROBLEM = Problem(
    id="geometry.influence-drawing",
    summary="Lay out a planar diagram or floor plan on a small grid, with straight edges that keep clear of nodes",
    definition="Put the n nodes on distinct integer points so that straight edges neither cross nor pass through a "
    "node, and no node is strictly inside the axis-parallel box of an edge: an open rectangle-of-influence drawing. "
    "The objective is the grid's width plus its height. Inside its `outer` cycle the graph must be a quadrangulation "
    "(2n - 4 edges, bipartite) or an irreducible triangulation (3n - 7 edges, every triangle a face). The methods are "
    "constructions that prove no minimum; the bound only says that n points need ⌈2√n⌉ - 2.",
    source='Zhang and Vaidya, "On Open Rectangle-of-Influence Drawings of Planar Graphs"; the algorithm is Fusy\'s',
    departures=[
        "The paper's sides of 11n/27 are typical of uniformly random triangulations, and no guarantee.",
        "The paper only cites its algorithm for quadrangulations, with sides near 13n/27. `stellate` stands in for "
        "it, and its grids are larger.",
        "The square with one diagonal has no transversal structure. With four nodes both methods give the unit square.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto", auto, "`transversal` for a triangulation and `stellate` for a quadrangulation.", options=Options
        ),
        Method(
            "transversal",
            transversal,
            "For triangulations. Colours the edges red and blue by the minimum transversal structure, and counts the "
            "faces beside each node's path of each colour. Width and height add up to at most n - 1. One maximum "
            "flow, and O(n log n) besides.",
            options=Options,
        ),
        Method(
            "stellate",
            stellate,
            "For quadrangulations. Adds a node in each face, runs `transversal`, and deletes those nodes and the "
            "unused grid lines. Width and height are each at most n - 3.",
        ),
    ],
    check=check,
    sample=sample,
    scale=Scale(100_000, "nodes"),
    practical_size="100,000 nodes.",
    example_size=16,
    whole=lambda _: True,
)
