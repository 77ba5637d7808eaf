"""Road grids of 10,000 edges within 1 GB, and a large network of which little is damaged."""

import multiprocessing
import re
from pathlib import Path
from typing import Any

import numpy as np

import spanloom
from benchmarks.tables import print_table
from spanloom_tasks.construction.connection_time.sample import sample

PROBLEM = "construction.connection-time"
NODES = 5400
RUNS = [("100,000 pairs", 10), ("100,000 pairs", 60), ("1,000,000 pairs", 10), ("node weights", 10)]
DAMAGED_NODES, STANDING_NODES, DAMAGED_EFFORT = 200, 200_000, 1000


def run(data: Path, client: spanloom.Client) -> None:
    header = ["demand", "edges", "limit (s)", "took (s)", "peak MB", "`greedy` (s)", "`greedy`", "`auto`", "saving"]
    print_table("Road grids, with a memory limit of 1 GB", header, (_grid_row(*run, client) for run in RUNS))
    header = ["network", "edges", "to build", "objective", f"seconds for {DAMAGED_EFFORT} rounds of `search`"]
    print_table("A network that mostly stands", header, (_damage_row(size, client) for size in (0, STANDING_NODES)))


def _grid(demand: str) -> dict[str, Any]:
    rng = np.random.default_rng(0)
    instance = sample(NODES, rng)
    if demand == "node weights":
        return {"nodes": instance["nodes"] | {"weight": rng.lognormal(0, 1, NODES)}, "edges": instance["edges"]}
    count = int(demand.split()[0].replace(",", ""))
    u, v = np.divmod(rng.choice(NODES**2, 3 * count, replace=False), NODES)
    u, v = u[u < v][:count], v[u < v][:count]
    x, y, population = instance["nodes"]["x"], instance["nodes"]["y"], rng.lognormal(0, 1, NODES)
    weight = population[u] * population[v] / (1 + np.hypot(x[u] - x[v], y[u] - y[v]))
    return instance | {"pairs": {"u": u, "v": v, "weight": weight}}


def _solve(client: spanloom.Client, instance: dict[str, Any], **request: Any) -> spanloom.Result:
    batch = client.submit(PROBLEM, [instance], memory_limit="1GB", **request)
    batch.wait()
    (result,) = batch.results(solutions=False)
    if result.objective is None:
        raise RuntimeError(f"a run ended {result.status}: {result.message}")
    return result


def _grid_row(demand: str, seconds: float, client: spanloom.Client) -> list[object]:
    instance = _grid(demand)
    greedy, auto = _solve(client, instance, method="greedy"), _solve(client, instance, time_limit=seconds)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        peak = pool.apply(_peak_megabytes, (demand,))
    saving = 1 - (auto.objective or 0) / (greedy.objective or 1)
    return [
        *(demand, len(instance["edges"]["u"]), seconds, auto.seconds, peak),
        *(greedy.seconds, greedy.objective, auto.objective, f"{saving:.2%}"),
    ]


def _peak_megabytes(demand: str) -> int | None:
    """Of a whole new process that makes the instance and solves it for ten seconds. Known on Linux only."""
    spanloom.solve(PROBLEM, _grid(demand))
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(found[1]) // 1024 if found else None


def _damage_row(standing: int, client: spanloom.Client) -> list[object]:
    """The same damaged district, alone or with an intact network that hangs on its first node."""
    instance = sample(DAMAGED_NODES, np.random.default_rng(0))
    damaged = len(instance["edges"]["u"])
    if standing:
        intact = sample(standing, np.random.default_rng(1))["edges"]
        intact |= {end: np.where(intact[end] > 0, intact[end] + DAMAGED_NODES - 1, 0) for end in "uv"}
        instance["edges"] = {name: np.append(cells, intact[name]) for name, cells in instance["edges"].items()}
    count = len(instance["edges"]["u"])
    instance["edges"]["built"] = np.arange(count) >= damaged
    result = _solve(client, instance, method="search", effort=DAMAGED_EFFORT)
    return ["the whole" if standing else "its damaged part", count, damaged, result.objective, result.seconds]
