"""The least total power that gives each source several disjoint paths to a sink."""

from spanloom_tasks.core import Method, Problem, Scale, Sense
from spanloom_tasks.wireless.k_inconnected import methods
from spanloom_tasks.wireless.k_inconnected.model import Instance, Solution, check
from spanloom_tasks.wireless.k_inconnected.sample import sample

PROBLEM = Problem(
    id="wireless.k-inconnected",
    summary="Set transmit powers so that chosen sensors still reach the sink when some relays fail",
    definition="A node can send along an arc if its power is at least the arc's cost. Every source needs `path_count` "
    "such paths to `root` that meet only at their ends; a direct arc counts as one. Different sources may share "
    "relays. Minimize the sum of the powers. The costs come from `arcs`, or else from the distances between the "
    "nodes. It is infeasible if full power leaves some source short of paths.",
    source='D. Li, Q. Zhu and H. Yang, "Fault-Tolerant Routing: k-Inconnected Many-to-One Routing in '
    'Wireless Networks"',
    departures=[
        "The paper's flow is optimal for one source's total arc cost, not for the whole problem as its section 4.1 "
        "says. It is solved here by augmenting paths, not as a linear program.",
        "`min-energy-paths` tries arcs of equal cost together, and skips the powers that cannot win.",
        "The paper finds `min-weight-paths` always the better heuristic. That holds on average once "
        "there are several sources, and not on every network.",
        "The ratios, the bound, the rerouting in `auto` and `exact` are not in the paper.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=[
        Method(
            "auto",
            methods.auto,
            "Takes the better heuristic, and reroutes one source at a time, paying only for power that the others do "
            "not need already. Exact for one source. Goes on with `exact` on small networks.",
        ),
        Method(
            "min-weight-paths",
            methods.min_weight_paths,
            "Gives each of the s sources the k paths of least total arc cost (the paper's MWkNDPB). At most k s times "
            "the optimum. O(s k m log m).",
        ),
        Method(
            "min-energy-paths",
            methods.min_energy_paths,
            "Gives each source the paths that would be best if it were alone (MEkNDPB). At most s times the optimum. "
            "Up to a source's degree times slower than `min-weight-paths`.",
        ),
        Method("exact", methods.exact, "Exact, by an integer model with a flow for each source; exponential at worst."),
    ],
    check=check,
    sample=sample,
    scale=Scale(5000, "nodes", growth=None),
    practical_size="The heuristics 5,000 nodes of degree 20 with 200 sources; `exact` about 30 nodes with 10 sources.",
)
