"""`auto` and `exact` on the instances of Averbakh and Pereira, beside the minimum spanning tree and CP-SAT."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx

import spanloom
from benchmarks.tables import print_table

PROBLEM = "construction.lateness"
SECONDS, PROOF_SECONDS, GRID_SECONDS = 2, 60, 10
SEEDS = 5
GRID_EDGES = (1_000, 10_000)


def run(data: Path, client: spanloom.Client) -> None:
    instances = {path.name: spanloom.read(PROBLEM, path) for path in sorted(data.glob("pairwise-lateness/*/*"))}
    by_size = sorted(instances.items(), key=lambda entry: len(entry[1]["edges"]["u"]))
    header = ["instance", "spanning tree", "CP-SAT", "its bound", "auto", "seeds at it", "exact", "status", "seconds"]
    title = f"Lateness: CP-SAT and auto with {SECONDS} s, exact with {PROOF_SECONDS} s"
    print_table(title, header, (_row(client, *entry) for entry in by_size))
    header = ["edges", "spanning tree", "auto", "bound", "length of the plan"]
    print_table(f"Lateness: road grids, {GRID_SECONDS} s", header, _grids(client))


def _results(client: spanloom.Client, instance: Any, **settings: Any) -> list[spanloom.Result]:
    batch = client.submit(PROBLEM, [instance], **settings)
    batch.wait()
    return list(batch.results())


def _row(client: spanloom.Client, name: str, instance: Any) -> list[object]:
    # `exact` goes first, since it would otherwise stop at the optimum that a seed of `auto` has proven and shared.
    (exact,) = _results(client, instance, method="exact", time_limit=PROOF_SECONDS)
    (start,) = _results(client, instance, method="search", effort=0)
    found = [result.objective for result in _results(client, instance, repeat=SEEDS, time_limit=SECONDS)]
    baseline = cp_sat(instance, set(start.solution["schedule"]["edge"]), SECONDS)
    hits = f"{found.count(min(found))} of {SEEDS}"
    return [name, start.objective, *baseline, min(found), hits, exact.objective, exact.status, exact.seconds]


def _grids(client: spanloom.Client) -> Iterator[list[object]]:
    for edges in GRID_EDGES:
        (start,) = _results(client, f"random:{edges}", method="search", effort=0)
        (plan,) = _results(client, f"random:{edges}", time_limit=GRID_SECONDS)
        yield [edges, start.objective, plan.objective, plan.bound, plan.solution["schedule"]["finish"][-1]]


def cp_sat(instance: Any, start: set[int], seconds: float) -> tuple[int | None, int | None]:
    """The best value and bound on one core. The model knows that pairs go by due date, and which of them are implied.

    Each remaining pair has a path within a growing set of edges. It gets the forest `start` as a whole first solution.
    """
    from ortools.sat.python import cp_model

    edges, pairs = instance["edges"], instance["pairs"]
    ends = [(int(u), int(v)) for u, v in zip(edges["u"], edges["v"], strict=True)]
    lengths, arcs = [int(length) for length in edges["length"]], ends + [(v, u) for u, v in ends]
    model, joined, forest = cp_model.CpModel(), nx.utils.UnionFind(), nx.Graph([ends[row] for row in start])
    lateness = model.new_int_var(-int(max(pairs["due"])), sum(lengths) - int(min(pairs["due"])), "")
    built, hinted, hinted_lateness = [0] * len(ends), set(), []
    for due, source, target in sorted(zip(*(map(int, pairs[name]) for name in ("due", "u", "v")), strict=True)):
        if joined[source] == joined[target]:
            continue
        joined.union(source, target)
        path = set(nx.utils.pairwise(nx.shortest_path(forest, source, target)))
        hinted |= {row for row in start if ends[row] in path or ends[row][::-1] in path}
        hinted_lateness.append(sum(lengths[row] for row in hinted) - due)
        earlier, built = built, [model.new_bool_var("") for _ in ends]
        flow, surplus = [model.new_bool_var("") for _ in arcs], dict.fromkeys((tail for tail, _ in arcs), 0)
        for variable, (tail, head) in zip(flow, arcs, strict=True):
            surplus[tail] += variable
            surplus[head] -= variable
            model.add_hint(variable, (tail, head) in path)
        for node, total in surplus.items():
            model.add(total == (node == source) - (node == target))
        for row, variable in enumerate(built):
            model.add(flow[row] + flow[row + len(ends)] <= variable)
            model.add(earlier[row] <= variable)
            model.add_hint(variable, row in hinted)
        model.add(cp_model.LinearExpr.weighted_sum(built, lengths) - due <= lateness)
    model.add_hint(lateness, max(hinted_lateness))
    model.minimize(lateness)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None
    return round(solver.objective_value), round(solver.best_objective_bound)
