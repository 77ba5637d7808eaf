"""In what order to build a network, so that those who need each other are joined soonest."""

from spanloom_tasks.construction.connection_time.checker import check
from spanloom_tasks.construction.connection_time.methods import METHODS
from spanloom_tasks.construction.connection_time.model import Instance, Solution, whole
from spanloom_tasks.construction.connection_time.sample import sample
from spanloom_tasks.core import Problem, Scale, Sense

PROBLEM = Problem(
    id="construction.connection-time",
    summary="Order the building or repair of a network so that demand is connected soonest",
    definition="This plans a fibre rollout, or the restoration of roads after a flood, earthquake or other disaster. "
    "One crew builds one edge after another, anywhere in the network, and each takes its `length`. Two "
    "nodes are connected from the moment that finished edges form a path between them. Minimize the sum, over all "
    "pairs, of weight times that moment. The pairs are the rows of `pairs`; or, with a `depot`, each node and the "
    "depot, at the node's weight; or, with neither, every two nodes, at the product of their weights. The instance is "
    "infeasible if no edges can join some pair of positive weight. The problem is strongly NP-hard, even on stars.",
    source='I. Averbakh, "Minimizing the total weighted pairwise connection time in network construction problems"',
    departures=[
        "The paper has exact algorithms for trees and for few pairs only. The other methods are not from it.",
        "In the printed recurrence a subtree's last edge adds the weight across it. `tree-dp` adds that weight times "
        "the subtree's length, which is when it is connected.",
        "The paper solves few pairs by listing O(n^(2r - 2)) forests. `few-pairs` tries orders of the pairs instead, "
        "and finds each order's best forest by Dreyfus and Wagner's recursion.",
    ],
    instance=Instance,
    solution=Solution,
    sense=Sense.MINIMIZE,
    methods=METHODS,
    check=check,
    sample=sample,
    scale=Scale(5400, "nodes", growth=None),
    practical_size="`search` and `greedy` 10,000 edges with a million pairs; `exact` about 25 nodes of "
    "a road network; `tree-dp` a path of 400 nodes; `few-pairs` 4 pairs on 10,000 nodes. With a depot, `exact` "
    "takes about 70 nodes, or a tree of a million.",
    whole=whole,
)
