import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanloom_tasks.core import Refused
from spanloom_tasks.geometry.influence_drawing.model import _boxes_empty
from tests.support import answer, assert_refused, check, sample, solve

ID = "geometry.influence-drawing"
SQUARE = [(0, 1), (1, 2), (2, 3), (3, 0)]
RING = [(4, 5), (5, 6), (6, 7), (7, 4)]
SPOKES = [(4, 0), (4, 1), (5, 1), (5, 2), (6, 2), (6, 3), (7, 3), (7, 0)]


def graph(edges, outer=(0, 1, 2, 3)):
    return {"edges": [{"u": u, "v": v} for u, v in edges], "outer": list(outer)}


EXAMPLE = graph([*SQUARE, *RING, (4, 6), *SPOKES])


def triangulation(size, seed):
    return list(zip(*(ends.tolist() for ends in sample(ID, size, seed)["edges"].values()), strict=True))


def quadrangulation(size, seed):
    """Put a node of degree 2 across a face, or a ring of four inside it."""
    rng, faces, edges, new = np.random.default_rng(seed), [(0, 1, 2, 3)], list(SQUARE), 4
    while new < size:
        a, b, c, d = face = np.roll(faces.pop(rng.integers(len(faces))), rng.integers(4)).tolist()
        if new + 4 <= size and rng.random() < 0.5:
            ring = list(range(new, new + 4))
            faces += [ring] + [(face[at - 1], face[at], ring[at], ring[at - 1]) for at in range(4)]
            edges += [(ring[at], other) for at in range(4) for other in (ring[at - 1], face[at])]
            new += 4
        else:
            faces += [(a, b, c, new), (c, d, a, new)]
            edges += [(a, new), (c, new)]
            new += 1
    return edges


def places(solution):
    return {node: (x, y) for node, x, y in zip(*solution["nodes"].values(), strict=True)}


def is_drawing(edges, at):
    """The definition, tried on every edge with every node and every other edge."""

    def side(u, v, w):
        return np.sign((at[v][0] - at[u][0]) * (at[w][1] - at[u][1]) - (at[v][1] - at[u][1]) * (at[w][0] - at[u][0]))

    for (u, v), w in itertools.product(edges, at):
        between = [(at[w][axis] - at[u][axis]) * (at[w][axis] - at[v][axis]) for axis in (0, 1)]
        if w not in (u, v) and (max(between) < 0 or (max(between) == 0 and not side(u, v, w))):
            return False
    return not any(
        side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
        for (a, b), (c, d) in itertools.combinations(edges, 2)
    )


def test_the_minimum_structure_gives_the_known_drawing():
    loose = answer(ID, EXAMPLE, "transversal", options={"compact": False}).solution
    assert [places(loose)[node] for node in range(3, 8)] == [(4, 3), (1, 1), (3, 1), (3, 2), (1, 2)]
    assert answer(ID, EXAMPLE).objective == 6
    assert answer(ID, EXAMPLE, options={"compact": False}).solution == loose


@settings(max_examples=25)
@given(st.integers(5, 24), st.integers(0, 99), st.integers(0, 3), st.sampled_from([1, -1]), st.randoms())
def test_a_triangulation_is_drawn_on_sides_that_add_up_to_one_less_than_its_nodes(size, seed, turn, mirror, random):
    edges, outer = triangulation(size, seed), np.roll(range(4), turn)[::mirror].tolist()
    outcome = answer(ID, graph(edges, outer), "transversal", options={"compact": False})
    assert is_drawing(edges, places(outcome.solution))
    assert outcome.objective == size - 1
    assert outcome.bound == min(w + h for w in range(size) for h in range(size) if (w + 1) * (h + 1) >= size)
    random.shuffle(edges)
    again = answer(ID, graph(edges, outer), "transversal", options={"compact": False})
    assert places(again.solution) == places(outcome.solution)


@settings(max_examples=25)
@given(st.integers(4, 24), st.integers(0, 99), st.sampled_from([1, -1]))
def test_a_quadrangulation_is_drawn_within_its_guarantee(size, seed, mirror):
    edges = quadrangulation(size, seed)
    solution = answer(ID, graph(edges, [0, 1, 2, 3][::mirror]), "stellate").solution
    assert is_drawing(edges, places(solution))
    assert max(solution["width"], solution["height"]) <= size - 3


@pytest.mark.parametrize("method", ["auto", "transversal", "stellate"])
@pytest.mark.parametrize("chord", [[], [(0, 2)]])
def test_four_nodes_give_the_unit_square(method, chord):
    outcome = answer(ID, graph(SQUARE + chord), method)
    assert (outcome.status, outcome.objective) == ("optimal", 2)


@pytest.mark.parametrize("make", [triangulation, quadrangulation])
def test_the_check_agrees_with_the_definition_when_a_node_is_moved(make):
    verdicts = set()
    for seed in range(3):
        edges = make(9, seed)
        solution = answer(ID, graph(edges)).solution
        for moved, x, y in itertools.product((4, 8), range(solution["width"] + 1), range(solution["height"] + 1)):
            at = places(solution) | {moved: (x, y)}
            try:
                check(ID, graph(edges), solution | {"nodes": [{"id": n, "x": x, "y": y} for n, (x, y) in at.items()]})
                verdict = "valid"
            except Refused as refusal:
                verdict = str(refusal)
            assert (verdict == "valid") == is_drawing(edges, at), verdict
            verdicts.add(verdict)
    assert {"valid", "two nodes share a point", "edges cross, or pass through a node"} <= verdicts


def test_a_plane_drawing_with_a_node_in_a_box_is_refused():
    pair = graph([*SQUARE, (4, 5), (4, 0), (4, 1), (4, 3), (5, 1), (5, 2), (5, 3)])
    nodes = {"id": list(range(6)), "x": [0, 0, 9, 9, 2, 6], "y": [9, 0, 0, 9, 5, 5]}
    solution = {"nodes": nodes, "width": 9, "height": 9}
    assert_refused(ID, pair, solution, lambda spoiled: spoiled["nodes"]["y"].__setitem__(4, 3), "inside the box")


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=2, max_size=12))
def test_the_search_of_a_box_finds_any_node_inside(points):
    (left, right), (bottom, top) = map(sorted, zip(*points[:2], strict=True))
    empty = not any(left < x < right and bottom < y < top for x, y in points)
    assert _boxes_empty(*np.array(points).T, np.array([0]), np.array([1])) == empty


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda solution: solution["nodes"]["id"].__setitem__(0, 1), "placed once"),
        (lambda solution: solution.update(width=2), "outside the grid"),
        (lambda solution: solution.update(height=4), "at their corners"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    assert_refused(ID, EXAMPLE, answer(ID, EXAMPLE).solution, spoil, fault)


@pytest.mark.parametrize(
    ("instance", "method", "cause"),
    [
        (EXAMPLE, "stellate", "use transversal"),
        (graph(quadrangulation(6, 0)), "transversal", "use stellate"),
        (graph([*SQUARE, (1, 1)]), "auto", "row 4: a loop, from 1 to itself"),
        (graph(SQUARE, [0, 1, 2]), "auto", "four different nodes"),
        (graph([*SQUARE, (4, 0), (4, 1)]), "auto", "odd length"),
        (graph([*SQUARE, (0, 2), (4, 0), (4, 1), (4, 2)]), "auto", "nodes inside 1 of its triangles"),
        (graph([*SQUARE, *nx.complete_bipartite_graph([4], range(4)).edges], [0, 1, 2, 4]), "auto", "crossings"),
        (graph([]), "auto", "not a node"),
    ],
)
def test_a_graph_outside_the_classes_is_invalid(instance, method, cause):
    outcome = solve(ID, instance, method)
    assert outcome.status == "invalid"
    assert cause in outcome.message
