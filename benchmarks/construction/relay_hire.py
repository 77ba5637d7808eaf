"""`auto` on random trees, beside hiring by falling degree and CP-SAT; and the paper's algorithms at a million edges."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import spanloom
from benchmarks.tables import print_table
from spanloom_tasks.algorithms.rooted_tree import random_tree

PROBLEM = "construction.relay-hire"
SECONDS = 5
SIZES = (50, 200, 1_000, 10_000)
CP_SAT_NODES = 1_000
STAR_EDGES = 1_000_000


def run(data: Path, client: spanloom.Client) -> None:
    header = ["tree", "nodes", "falling degree", "CP-SAT", "its bound", "auto", "bound", "gap %", "seconds"]
    rows = (_row(client, kind, size) for kind in ("recursive", "uniform", "weighted") for size in SIZES)
    print_table(f"Relay hire: random trees, {SECONDS} s", header, rows)
    header = ["method", "status", "gap %", "seconds"]
    print_table(f"Relay hire: paths of stars with about {STAR_EDGES:,} edges", header, _star_paths(client))


def _result(client: spanloom.Client, instance: Any, **settings: Any) -> spanloom.Result:
    batch = client.submit(PROBLEM, [instance], **settings)
    batch.wait()
    return batch.results(solutions=False)[0]


def _tree(kind: str, size: int) -> dict[str, Any]:
    """`uniform` draws from all labelled trees. `weighted` is recursive, with durations and rates from 1 to 9."""
    rng, top = np.random.default_rng(size), 10 if kind == "weighted" else 2
    edges = random_tree(size, rng)
    if kind == "uniform":
        edges["u"], edges["v"] = np.array(nx.random_labeled_tree(size, seed=size).edges).T
    nodes = {"id": np.arange(size), "rate": rng.integers(1, top, size)}
    return {"nodes": nodes, "edges": {**edges, "duration": rng.integers(1, top, size - 1)}}


def _row(client: spanloom.Client, kind: str, size: int) -> list[object]:
    tree = _tree(kind, size)
    # With no rounds, `search` hires by falling degree (duration over rate) and picks the best free edges for that.
    start, plan = _result(client, tree, method="search", effort=0), _result(client, tree, time_limit=SECONDS)
    baseline = cp_sat(tree, SECONDS) if size <= CP_SAT_NODES else (None, None)
    return [kind, size, start.objective, *baseline, plan.objective, plan.bound, 100 * plan.gap, plan.seconds]


def _star_paths(client: spanloom.Client) -> Iterator[list[object]]:
    for chain, method in enumerate(("unit-stars", "even-stars", "odd-stars"), 1):
        stars = STAR_EDGES // (chain + 3)
        centres = chain * np.repeat(np.arange(stars), np.random.default_rng(0).integers(1, 6, stars))
        u = np.concatenate([np.arange(chain * (stars - 1)), centres])
        result = _result(client, {"edges": {"u": u, "v": np.arange(len(u)) + 1}}, method=method, time_limit=20)
        yield [method, result.status, 100 * result.gap, result.seconds]


def cp_sat(tree: dict[str, Any], seconds: float) -> tuple[int | None, int | None]:
    """The best value and bound on one core, with falling degree as a whole first solution.

    The model has the form that `search` uses: relays lie end to end, and each node carries one edge without its own.
    """
    from ortools.sat.python import cp_model

    edges, rate = tree["edges"], tree["nodes"]["rate"].tolist()
    graph = nx.Graph()
    graph.add_weighted_edges_from(zip(*(edges[name].tolist() for name in ("u", "v", "duration")), strict=True))
    inner = [node for node in graph if graph.degree[node] > 1]
    inner.sort(key=lambda node: -graph.degree(node, "weight") / rate[node])
    model, total, hired, relays = cp_model.CpModel(), sum(rate[node] for node in inner), 0, []
    paid = {frozenset(edge): model.new_int_var(0, total, "") for edge in graph.edges}
    for node in inner:
        level, free = model.new_int_var(rate[node], total, ""), [model.new_bool_var("") for _ in graph[node]]
        relays.append(model.new_fixed_size_interval_var(level - rate[node], rate[node], ""))
        model.add_hint(level, hired := hired + rate[node])
        model.add_exactly_one(free)
        for other, is_free in zip(graph[node], free, strict=True):
            model.add(paid[frozenset((node, other))] >= level).only_enforce_if(~is_free)
    model.add_no_overlap(relays)
    model.minimize(sum(duration * paid[frozenset((u, v))] for u, v, duration in graph.edges(data="weight")))
    # CP-SAT may drop a hint that sets only some variables, so complete it first, off the clock.
    start = cp_model.CpSolver()
    start.parameters.fix_variables_to_their_hinted_value, start.parameters.max_time_in_seconds = True, 60
    if start.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        model.clear_hints()
        for index, value in enumerate(start.response_proto.solution):
            model.add_hint(model.get_int_var_from_proto_index(index), value)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None
    # The model may hire a relay before any edge needs it, so its plan can cost less than its objective.
    order = sorted(graph.edges(data="weight"), key=lambda edge: solver.value(paid[frozenset(edge[:2])]))
    return _hire(order, rate), round(solver.best_objective_bound)


def _hire(order: list[tuple[int, int, int]], rate: list[int]) -> int:
    built, hired, cost = [0] * len(rate), 0, 0
    for *ends, duration in order:
        for node in ends:
            built[node] += 1
            hired += rate[node] * (built[node] == 2)
        cost += hired * duration
    return cost
