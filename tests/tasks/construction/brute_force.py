"""Small connection-time instances in every form, and their optima from the definition. Nodes are 0..n-1."""

import functools
import itertools
import math
from collections import Counter

from hypothesis import strategies as st

ID = "construction.connection-time"
FORMS = ("pairs", "depot", "product")


def demands(instance):
    """The positive weight of each pair (a, b) with a < b."""
    weight = dict(zip(instance["nodes"]["id"], instance["nodes"]["weight"], strict=True))
    if "pairs" in instance:
        rows = zip(*(instance["pairs"][name] for name in ("u", "v", "weight")), strict=True)
    elif "depot" in instance:
        rows = ((instance["depot"], node, weight[node]) for node in weight)
    else:
        rows = ((a, b, weight[a] * weight[b]) for a, b in itertools.combinations(weight, 2))
    total = Counter()
    for a, b, value in rows:
        if a != b and value > 0:
            total[min(a, b), max(a, b)] += value
    return total


def merged(labels, a, b):
    low, high = sorted((labels[a], labels[b]))
    return tuple(low if label == high else label for label in labels)


def standing(instance):
    """Each node's component at time 0."""
    edges, labels = instance["edges"], tuple(range(len(instance["nodes"]["id"])))
    for a, b, built in zip(edges["u"], edges["v"], edges["built"], strict=True):
        labels = merged(labels, a, b) if built else labels
    return labels


def waiting(pairs, labels):
    return sum(weight for (a, b), weight in pairs.items() if labels[a] != labels[b])


def price(instance, rows):
    """The cost of building these rows in order: infinite if they leave a pair apart."""
    edges, pairs, labels, total = instance["edges"], demands(instance), standing(instance), 0
    for row in rows:
        total += edges["length"][row] * waiting(pairs, labels)
        labels = merged(labels, edges["u"][row], edges["v"][row])
    return math.inf if waiting(pairs, labels) else total


def optimum(instance):
    """The least cost over all orders of all edges: infinite if the instance is infeasible."""
    pairs = demands(instance)
    edges = list(zip(*(instance["edges"][name] for name in ("u", "v", "length")), strict=True))

    @functools.cache
    def rest(labels):
        weight = waiting(pairs, labels)
        steps = (length * weight + rest(merged(labels, a, b)) for a, b, length in edges if labels[a] != labels[b])
        return min(steps, default=math.inf) if weight else 0

    return rest(standing(instance))


@st.composite
def instances(draw, forms=FORMS, most_nodes=7, most_extra_edges=5, most_pairs=10, connected=True, plain=False):
    """A random tree plus extra edges, loops and parallel ones among them.

    `most_extra_edges=0` gives trees. `plain` leaves out built edges and zero lengths. Unless `connected`, tree edges
    may be missing. Some instances have whole numbers only, others fractions.
    """
    count = draw(st.integers(1, most_nodes) | st.just(most_nodes))
    node, unit = st.integers(0, count - 1), draw(st.sampled_from([1, 1, 0.37]))
    ends = [(draw(st.integers(0, child - 1)), child) for child in range(1, count)]
    ends = [edge for edge in ends if connected or draw(st.integers(0, 4)) < 4]
    ends += [(draw(node), draw(node)) for _ in range(draw(st.integers(0, most_extra_edges)))]
    ends = draw(st.permutations(ends))

    def column(values, size):
        return draw(st.lists(values, min_size=size, max_size=size))

    weights = st.sampled_from([unit * value for value in (1, 2, 3, 5, 9, 20, 0)])
    lengths = st.sampled_from([unit * value for value in (*range(1, 10), 25 if plain else 0)])
    instance = {
        "nodes": {"id": list(range(count)), "weight": column(weights, count)},
        "edges": {
            "u": [a for a, _ in ends],
            "v": [b for _, b in ends],
            "length": column(lengths, len(ends)),
            "built": column(st.sampled_from([False] * 7 + [not plain]), len(ends)),
        },
    }
    form = draw(st.sampled_from(forms))
    if form == "pairs":
        size = draw(st.integers(0, most_pairs) | st.just(most_pairs))
        instance["pairs"] = {"u": column(node, size), "v": column(node, size), "weight": column(weights, size)}
    elif form == "depot":
        instance["depot"] = draw(node)
    return instance
