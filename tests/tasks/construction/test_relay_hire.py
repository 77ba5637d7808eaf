import functools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.construction.relay_hire.backbone import peeled
from spanloom_tasks.construction.relay_hire.exact import Prover
from spanloom_tasks.construction.relay_hire.knapsack import knapsack_bound
from spanloom_tasks.construction.relay_hire.model import Instance
from spanloom_tasks.construction.relay_hire.search import Search
from spanloom_tasks.core import Context, Deadline, Sense
from spanloom_tasks.core.parsing import parse
from tests.support import answer, assert_refused, sample, solve

ID = "construction.relay-hire"


def brute_force(instance):
    """The cheapest way to each set of edges, from the definition."""
    edges = instance["edges"]
    ends = list(zip(edges["u"], edges["v"], strict=True))
    duration = edges.get("duration", [1] * len(ends))
    rate = instance["nodes"]["rate"] if "nodes" in instance else [1] * (len(ends) + 1)
    touching = [sum(1 << row for row, pair in enumerate(ends) if node in pair) for node in range(len(rate))]

    @functools.cache
    def cost(built):
        hired = sum(price for price, rows in zip(rate, touching, strict=True) if (rows & built).bit_count() > 1)
        lasts = [row for row in range(len(ends)) if built >> row & 1]
        return min((cost(built ^ 1 << row) + duration[row] * hired for row in lasts), default=0)

    return cost(2 ** len(ends) - 1)


@st.composite
def trees(draw):
    count = draw(st.integers(1, 10))
    label = draw(st.permutations(range(count + 1)))
    parents = [draw(st.integers(max(0, node - 3), node)) for node in range(count)]
    kinds = [st.just(1), st.integers(0, 4), st.integers(1, 30), st.sampled_from([0, 0.001, 0.3, 1.7, 2.5, 1e4])]
    duration, rate = (draw(st.lists(draw(st.sampled_from(kinds)), min_size=n, max_size=n)) for n in (count, count + 1))
    return {
        "edges": {"u": [label[node] for node in parents], "v": label[1:], "duration": duration},
        "nodes": {"id": list(range(count + 1)), "rate": rate},
    }


def path_of_stars(leaves, chains, tails=()):
    """Centres 0, 1, 2... with their leaves, the chains between them, and tails as (centre, length)."""
    u, v, fresh = [], [], iter(range(len(leaves), 10**7))
    runs = [(star, 1, None) for star, count in enumerate(leaves) for _ in range(count)]
    runs += [(star, length, star + 1) for star, length in enumerate(chains)] + [(*tail, None) for tail in tails]
    for start, length, end in runs:
        nodes = [start, *(next(fresh) for _ in range(length - 1)), next(fresh) if end is None else end]
        u, v = u + nodes[:-1], v + nodes[1:]
    return {"edges": {"u": u, "v": v}}


@st.composite
def paths_of_stars(draw, lengths):
    leaves = draw(st.lists(st.integers(1, 4), min_size=1, max_size=5))
    chains = [draw(st.sampled_from(lengths)) for _ in leaves[1:]]
    tails = draw(st.lists(st.tuples(st.integers(0, len(leaves) - 1), st.integers(2, 4)), max_size=2))
    return path_of_stars(leaves, chains, tails)


@given(trees())
def test_every_general_method_finds_the_optimum_and_exact_proves_it(instance):
    best = pytest.approx(brute_force(instance))
    for method in ("auto", "exact"):
        outcome = answer(ID, instance, method)
        assert (outcome.status, outcome.objective) == ("optimal", best)
    assert answer(ID, instance, "search", effort=4).objective == best


@given(trees())
def test_no_bound_passes_the_optimum_and_the_proof_finds_it_without_the_search(instance):
    tree, best = peeled(parse(Instance, instance)).backbone, brute_force(instance)
    if len(tree.rate):
        search = Search(tree)
        list(search.relaxation.steps())
        assert max(search.relaxation.bound, knapsack_bound(tree, Deadline(60))) <= best * (1 + 1e-9)
        search.cost = 1e30
        prover = Prover(search, Context(Sense.MINIMIZE))
        assert all(prover.bound <= best * (1 + 1e-9) for _ in prover.rounds())
        assert [search.cost, prover.bound] == pytest.approx([best, best])


@pytest.mark.parametrize(("method", "lengths"), [("unit-stars", [1]), ("even-stars", [2, 4]), ("odd-stars", [3, 5])])
@given(data=st.data())
def test_the_papers_algorithms_come_within_one_of_the_optimum_on_few_stars(method, lengths, data):
    instance = data.draw(paths_of_stars(lengths))
    outcome, best = answer(ID, instance, method), answer(ID, instance, "exact")
    assert outcome.bound <= best.bound == best.objective <= outcome.objective <= best.objective + 1


@pytest.mark.parametrize(
    ("method", "instance", "cost"),
    [
        ("unit-stars", path_of_stars([2, 2, 1, 2, 1, 2, 1, 3, 1, 2], [1] * 9), 90),
        ("even-stars", path_of_stars([2, 1, 1, 2], [2] * 3, [(2, 2)]), 34),
        ("odd-stars", path_of_stars([3, 1, 2, 2, 2], [3] * 4), 74),
        ("odd-stars", path_of_stars([2, 1, 3, 2, 1, 2, 3], [3] * 6), 146),
    ],
)
def test_each_of_the_papers_algorithms_can_miss_the_optimum_and_does_not_claim_it(method, instance, cost):
    outcome, best = answer(ID, instance, method), answer(ID, instance)
    assert (outcome.status, outcome.objective) == ("feasible", cost)
    assert (best.status, best.objective) == ("optimal", cost - 1)


def test_the_conjecture_fails_however_ties_are_broken():
    leaves = [2, 1, 3, 2, 1, 2, 3]

    def cost(switched):
        """Stars by falling order, the lone edges at the ends of switched chains, then the residual components."""
        kept = [chain not in switched for chain in range(6)]
        orders = [count - 1 + sum(kept[max(0, star - 1) : star + 1]) for star, count in enumerate(leaves)]
        unlocked = [*sorted(filter(None, orders), reverse=True), *[1, 1] * (len(switched) - orders.count(0))]
        unlocked += [0, 1, 1] * orders.count(0) + [0, 1] * sum(kept)
        return sum(hired * edges for hired, edges in enumerate(unlocked, 1))

    def endings(switched):
        options = [switched | {chain} for chain in range(6)]
        least = min(map(cost, options))
        best = [option for option in options if cost(option) == least < cost(switched)]
        return set().union(*map(endings, best)) or {cost(switched)}

    assert min(endings(set())) == 146
    assert min(cost({chain for chain in range(6) if mask >> chain & 1}) for mask in range(64)) == 145


@pytest.mark.parametrize("count", range(1, 10))
def test_a_plain_path_belongs_to_every_class(count):
    instance = {"edges": {"u": list(range(count)), "v": list(range(1, count + 1))}}
    for method in ("unit-stars", "even-stars", "odd-stars"):
        outcome = answer(ID, instance, method)
        assert (outcome.status, outcome.objective) == ("optimal", brute_force(instance))


@pytest.mark.parametrize("weighted", [False, True])
def test_search_ends_near_its_bound_on_a_large_tree_and_replays(weighted):
    instance, rng = sample(ID, 1000), np.random.default_rng(0)
    if weighted:
        instance["edges"]["duration"] = rng.uniform(1, 9, 1000)
        instance["nodes"] = {"id": np.arange(1001), "rate": rng.uniform(1, 9, 1001)}
    outcome = answer(ID, instance, time_limit=60, effort=30)
    assert outcome.gap < 0.01
    assert answer(ID, instance, effort=30).solution == outcome.solution


def test_a_short_leaf_edge_counts_beside_a_huge_one():
    edges = {"u": [0, 0, 0, 3], "v": [1, 2, 3, 4], "duration": [1e12, 1e-6, 2e-6, 3e-6]}
    outcome = answer(ID, {"edges": edges})
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(5e-6, rel=1e-9))


def test_a_lone_node_costs_nothing():
    outcome = answer(ID, {"edges": [], "nodes": [{"id": "hub"}]})
    assert (outcome.status, outcome.objective) == ("optimal", 0)


@pytest.mark.parametrize(
    ("instance", "method", "cause"),
    [
        ({"edges": {"u": [0, 1, 2], "v": [1, 2, 0]}}, "auto", "cycle"),
        ({"edges": {"u": [0, 2], "v": [1, 3]}}, "auto", "components"),
        ({"edges": {"u": [0, 1], "v": [1, 2], "duration": [1e300, 1e300]}}, "auto", "overflows"),
        ({"edges": {"u": [0, 1], "v": [1, 2], "duration": [1, 2]}}, "unit-stars", "to be 1"),
        (sample(ID, 5000), "exact", "use auto"),
        (path_of_stars([2, 2], [2]), "unit-stars", "one edge"),
        (path_of_stars([2, 2], [3]), "even-stars", "even length"),
        (path_of_stars([2, 2], [1]), "odd-stars", "3, 5, 7"),
        (path_of_stars([0], [], [(0, 2)] * 3), "unit-stars", "no leaf on node 0"),
        ({"edges": {"u": [0, 0, 0, 0, 1, 1, 2, 2, 3, 3], "v": list(range(1, 11))}}, "unit-stars", "branch at node 0"),
    ],
)
def test_bad_input_is_refused_with_its_cause(instance, method, cause):
    outcome = solve(ID, instance, method)
    assert outcome.status == "invalid"
    assert cause in outcome.message


@pytest.mark.parametrize(
    ("column", "value", "fault"),
    [("edge", 0, "exactly once"), ("u", 0, "other ends"), ("hired", 1, "hired rate"), ("phase", "stars", "phase")],
)
def test_the_checker_refuses_a_spoiled_last_row(column, value, fault):
    instance = {"edges": {"u": [0, 1, 2], "v": [1, 2, 3]}}
    solution = answer(ID, instance).solution
    assert solution["schedule"]["phase"] == ["matching", "matching", "residual"]
    assert_refused(ID, instance, solution, lambda spoiled: spoiled["schedule"][column].__setitem__(-1, value), fault)
