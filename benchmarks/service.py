"""The service's own cost: `python -m benchmarks.service [rate] [efficiency] [growth]`.

Every side of a comparison uses the same durable server (an fsync for each write), with its workers attached and warm.
"""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import spanloom
from benchmarks.tables import hardware, print_table
from tests.stack import SPANLOOM, Process, Server, descendants, environment

COUNTING = "trees.count-by-leaves"


@contextlib.contextmanager
def workers(server: Server, slots: int) -> Iterator[Process]:
    with contextlib.closing(Process([*SPANLOOM, "worker", "--workers", slots], _pointed_at(server))) as worker:
        run_job_file(server, 5000, first=10**7)
        yield worker


def run_job_file(server: Server, count: int, first: int = 0) -> tuple[float, float]:
    """The seconds and the peak megabytes of `spanloom run JOBS.jsonl --json` on distinct four-node instances."""
    with tempfile.TemporaryDirectory() as folder:
        jobs, output = Path(folder, "jobs.jsonl"), Path(folder, "results.jsonl")
        with jobs.open("w") as file:
            for number in range(first, first + count):
                edges = {
                    "u": [0, 1, 2, 0],
                    "v": [1, 2, 3, 3],
                    "length": [1 + number, 2 + number % 7, 3, 4 + number % 5],
                }
                job = {"problem": "construction.connection-time", "method": "greedy", "instance": {"edges": edges}}
                print(json.dumps(job), file=file)
        with output.open("w") as file:
            began = time.monotonic()
            command = subprocess.Popen(
                [*SPANLOOM, "run", jobs, "--json"], env=_pointed_at(server), stdout=file, stderr=subprocess.DEVNULL
            )
            peak = 0.0
            while command.poll() is None:
                peak = max(peak, peak_megabytes(command.pid))
                time.sleep(0.02)
            seconds = time.monotonic() - began
        with output.open() as file:
            assert (command.returncode, sum(1 for _ in file)) == (0, count)
    return seconds, peak


def peak_megabytes(pid: int) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM")), 0.0)


def rate(server: Server, count: int = 20_000) -> None:
    with workers(server, 2):
        ours, _ = run_job_file(server, count)
    stock = environment(STOCK_URL=f"{server.url}?virtual_host=1")
    command = [sys.executable, "-m", "celery", "-A", "benchmarks.stock_celery", "worker", "--concurrency", 2]
    with contextlib.closing(Process(command, stock)):
        theirs = float(
            subprocess.check_output([sys.executable, "-m", "benchmarks.stock_celery", str(count)], env=stock)
        )
    rows = [("stock Celery, an empty task a run", theirs), ("Spanloom, job file to JSON output", ours)]
    print_table(
        f"{count:,} tiny runs on two processes",
        ["", "seconds", "runs a second", "ratio"],
        [(name, seconds, count / seconds, theirs / seconds) for name, seconds in rows],
    )


def efficiency(server: Server, count: int = 60, turns: int = 5) -> None:
    """Runs of a fixed amount of work, so that any processor time spent on the service shows."""
    size = 1000
    while (seconds := _count_trees({"node_count": size, "leaf_count": size // 2})) < 0.47:
        size = int(size * min(1.5, (0.5 / seconds) ** 0.4))
    instances = [{"node_count": size, "leaf_count": size // 2 + number - count // 2} for number in range(count)]
    sides = {
        "ProcessPoolExecutor, 2 processes": lambda: _on_a_pool(instances),
        "Spanloom, 2 processes": lambda: _on_workers(server, 2, instances),
        "Spanloom, 1 process": lambda: _on_workers(server, 1, instances),
    }
    walls, solving = np.median([[side() for side in sides.values()] for _ in range(turns)], axis=0).T
    print_table(
        f"{count} runs of {solving[0] / count:.2f} s, the median of {turns} turns",
        ["", "seconds", "seconds in the solver", "rate against the pool", "rate against 1 process"],
        list(zip(sides, walls, solving, walls[0] / walls, walls[2] / walls, strict=True)),
    )


def _on_a_pool(instances: list[dict[str, int]]) -> tuple[float, float]:
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(_count_trees, instances[:4]))
        began = time.monotonic()
        solving = sum(pool.map(_count_trees, instances))
        return time.monotonic() - began, solving


def _on_workers(server: Server, slots: int, instances: list[dict[str, int]]) -> tuple[float, float]:
    with workers(server, slots), spanloom.Client(server.url) as client:
        client.submit(COUNTING, instances[:4], fresh=True).wait()
        began = time.monotonic()
        batch = client.submit(COUNTING, instances, fresh=True)
        assert batch.wait().answered == len(instances)
        solving = sum(result.seconds for result in batch.results())
        return time.monotonic() - began, solving


def growth(server: Server) -> None:
    rows = []
    with workers(server, 2) as worker, spanloom.Client(server.url) as client:
        for count in 10_000, 100_000:
            before = server.redis.info("memory")["used_memory"]
            seconds, peak = run_job_file(server, count, first=10 * count)
            stored = (server.redis.info("memory")["used_memory"] - before) / count
            *_, batch = client.batches()
            began = time.monotonic()
            assert all(batch.status().runs == count for _ in range(200))
            status = (time.monotonic() - began) * 1000 / 200
            pool = max(map(peak_megabytes, descendants(worker.pid)))
            rows.append((count, seconds, count / seconds, peak, pool, stored, status))
    header = ["runs", "seconds", "runs a second", "command, MB", "worker, MB", "server, bytes a run", "status, ms"]
    print_table("Growth with the batch", header, rows)


def _count_trees(instance: dict[str, int]) -> float:
    return spanloom.solve(COUNTING, instance).seconds


def _pointed_at(server: Server) -> dict[str, str]:
    return environment(SPANLOOM_REDIS_URL=server.url)


if __name__ == "__main__":
    print(hardware())
    for part in rate, efficiency, growth:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with contextlib.closing(Server()) as fresh_server:
                part(fresh_server)
