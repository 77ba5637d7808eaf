import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

import spanloom
from tests.support import answer, assert_refused, sample, solve
from tests.tasks.graphs.small_graphs import graphs

ID = "graphs.positive-influence"


class Society:
    """The methods as they are defined, with no care for speed."""

    def __init__(self, graph, positive, percent):
        self.graph, self.active, self.percent = graph, set(positive), percent
        nodes = {"id": list(graph), "positive": [node in positive for node in graph]}
        edges = [{"u": u, "v": v} for u, v in graph.edges]
        self.instance = {"nodes": nodes, "edges": edges[::-1], "required_percent": percent}

    def short(self, active):
        friends = self.graph.adj.items()
        return {node for node, near in friends if len(near.keys() & active) < math.ceil(self.percent * len(near) / 100)}

    def inactive(self, nodes):
        return sorted(set(nodes) - self.active)

    def inactive_degree(self, node):
        return len(self.inactive(self.graph[node]))

    def optimum(self):
        free = self.inactive(self.graph)
        choices = (chosen for size in range(len(free) + 1) for chosen in itertools.combinations(free, size))
        return next(len(chosen) for chosen in choices if not self.short(self.active.union(chosen)))

    def greedy(self):
        picks = []
        while short := self.short(self.active):
            picks.append(max(self.inactive(self.graph), key=lambda node: len(self.graph[node].keys() & short)))
            self.active.add(picks[-1])
        for node in reversed(picks):
            if not self.short(self.active - {node}):
                self.active.remove(node)

    def rounds(self, by_depth):
        while waiting := self.inactive(self.short(self.active)):
            uncovered, covers = set(waiting), {node: {node, *self.graph[node]} for node in waiting}
            depth = {}
            for node in waiting:
                self.descend(node, 0, waiting, depth)
            rank = {node: (depth[node], -self.inactive_degree(node), node) for node in waiting}
            while uncovered:
                best = max(waiting, key=lambda node: len(covers[node] & uncovered))
                pick = min(uncovered, key=rank.get) if by_depth else best
                self.active.add(pick)
                uncovered -= covers[pick]
        for node in self.graph:
            while node in self.short(self.active):
                self.active.add(max(self.inactive(self.graph[node]), key=self.inactive_degree))

    def descend(self, node, level, waiting, depth):
        if node in waiting and node not in depth:
            depth[node] = level
            for other in sorted(self.graph[node]):
                self.descend(other, level + 1, waiting, depth)


@given(graphs([1, 3, 6, 8, 9]), st.sets(st.integers(0, 8), max_size=3), st.sampled_from([50, 34, 70, 1, 100, 0]))
def test_each_method_keeps_its_guarantee(graph, positive, percent):
    society = Society(graph, positive, percent)
    optimum, exact = society.optimum(), answer(ID, society.instance, "exact")
    assert (exact.status, exact.objective) == ("optimal", optimum)
    ratio = sum(1 / degree for degree in range(1, 1 + max(dict(graph.degree).values())))
    assert answer(ID, society.instance, "greedy").objective <= ratio * optimum
    for method in "greedy", "rounds", "tree-rounds":
        outcome = answer(ID, society.instance, method)
        assert outcome.bound <= optimum <= outcome.objective


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("method", ["greedy", "rounds", "tree-rounds"])
def test_the_rules_follow_their_definitions(method, seed):
    positive = set(range(3, 40, 7))
    society = Society(nx.barabasi_albert_graph(40, 1 + seed, seed), positive, 50 + 20 * (seed % 2))
    society.greedy() if method == "greedy" else society.rounds(by_depth=method == "tree-rounds")
    assert answer(ID, society.instance, method).solution["selected"] == sorted(society.active - positive)


def test_on_a_geometric_graph_like_the_papers_under_half_are_selected():
    rng = np.random.default_rng(0)
    u, v = KDTree(rng.random((2334, 2))).query_pairs(0.0645, output_type="ndarray").T
    instance = {"nodes": {"id": np.arange(2334), "positive": rng.random(2334) < 0.15}, "edges": {"u": u, "v": v}}
    assert answer(ID, instance, "greedy").objective < answer(ID, instance, "rounds").objective < 2334 / 2


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"selected": [1, 2], "average_positive_degree": 1.0}, "node 4 has too few"),
        ({"selected": [0, 1, 2, 3]}, "positive from the start"),
        ({"selected": [1, 2, 3, 3]}, "each once"),
        ({"average_positive_degree": 1.5}, "is 1.4"),
    ],
)
def test_a_spoiled_answer_is_refused(change, fault):
    instance = Society(nx.path_graph(5), {0}, 50).instance
    solution = {"selected": [1, 2, 3], "average_positive_degree": 1.4}
    assert_refused(ID, instance, solution, lambda wrong: wrong.update(change), fault)


@pytest.mark.parametrize("percent", [-1, 101, 50.5])
def test_the_percentage_must_be_whole_and_in_range(percent):
    outcome = solve(ID, {"edges": {"u": [0], "v": [1]}, "required_percent": percent})
    assert outcome.status == "invalid"
    assert "required_percent" in outcome.message


def test_exact_refuses_a_large_network_and_names_the_method_to_use():
    outcome = solve(ID, {"edges": {"u": np.arange(100_000), "v": np.arange(100_000) + 1}}, "exact")
    assert outcome.status == "invalid"
    assert "use greedy" in outcome.message


def test_a_network_file_with_loops_and_parallel_links_is_taken_as_it_is(tmp_path):
    nx.write_graphml(nx.MultiGraph([(0, 1), (1, 0), (1, 1), (1, 2), (1, 3)]), tmp_path / "net.graphml")
    with pytest.warns(UserWarning, match="simple graph"):
        instance = spanloom.read(ID, tmp_path / "net.graphml")
    assert answer(ID, instance).objective == 3


def test_auto_rounds_the_relaxation_to_the_optimum_of_a_large_tree():
    instance = Society(nx.random_labeled_tree(2100, seed=0), {1, 2, 3}, 50).instance
    outcome, optimum = answer(ID, instance), answer(ID, instance, "exact").objective
    assert (outcome.solved_by, outcome.status, outcome.objective) == ("lp-rounding", "optimal", optimum)
    assert optimum < answer(ID, instance, "greedy").objective


def test_auto_beats_greedy_and_bounds_closely_on_a_random_network():
    instance = sample(ID, 700)
    outcome = answer(ID, instance)
    assert outcome.objective < min(1.05 * outcome.bound, 0.97 * answer(ID, instance, "greedy").objective)
