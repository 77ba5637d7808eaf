"""A batch of 10,000 runs meets 30 random faults: `python -m benchmarks.soak [SEED]`.

It must end with exactly one result a run, equal to those of an undisturbed batch, and a poison run `failed`.
"""

import contextlib
import os
import random
import signal
import sys
import time
import warnings
from collections import Counter

import spanloom
from benchmarks.tables import print_table
from tests import unruly
from tests.stack import Process, Server, start_worker

RUNS, FAULTS, SLOTS = 10_000, 30, 3


class Fleet:
    def __init__(self, rng: random.Random) -> None:
        self.rng, self.server = rng, Server()
        self.workers = [start_worker(self.server.url, SLOTS) for _ in range(2)]
        self._draining: list[Process] = []

    def kill_a_process(self) -> None:
        with contextlib.suppress(IndexError, ProcessLookupError):
            pid = self.rng.choice(self.server.busy_pids())
            if os.getpgid(pid) in [worker.pid for worker in self.workers]:
                os.kill(pid, signal.SIGKILL)

    def kill_a_worker(self) -> None:
        self._replace_a_worker().close()

    def drain_a_worker(self) -> None:
        self._draining.append(self._replace_a_worker())
        self._draining[-1].process.terminate()

    def kill_the_server(self) -> None:
        self.server.kill()
        time.sleep(self.rng.uniform(0, 2))
        self.server.start()

    def drop_the_connections(self) -> None:
        self.server.redis.client_kill_filter(_type="normal")

    def lose_the_queued_messages(self) -> None:
        for lane in self.server.redis.hkeys("spanloom:slots"):
            self.server.redis.delete(b"spanloom:celery:" + lane)

    def close(self) -> None:
        for part in *self.workers, *self._draining, self.server:
            part.close()

    def _replace_a_worker(self) -> Process:
        self.workers.append(start_worker(self.server.url, SLOTS))
        return self.workers.pop(0)


def soak(seed: int) -> None:
    rng = random.Random(seed)
    jobs = [unruly.job(seconds=0.03, repeat=RUNS // 2), unruly.job(seconds=0.031, repeat=RUNS // 2, seed=1)]
    with contextlib.closing(Fleet(rng)) as fleet, spanloom.Client(fleet.server.url) as client:
        faults = [fleet.kill_a_process, fleet.kill_a_worker, fleet.drain_a_worker, fleet.kill_the_server]
        faults += [fleet.drop_the_connections, fleet.lose_the_queued_messages]
        began = time.monotonic()
        disturbed = client.submit_jobs([jobs[0], unruly.job("crash"), jobs[1]])
        met: Counter[str] = Counter()
        for moment in sorted(rng.sample(range(RUNS * 4 // 5), FAULTS)):
            while disturbed.status().finished < moment:
                time.sleep(0.1)
            fault = rng.choice(faults)
            met[fault.__name__.replace("_", " ")] += 1
            fault()
        status, middle = disturbed.wait(600), time.monotonic()
        calm = client.submit_jobs(jobs, fresh=True)
        calm.wait(600)
        seconds = middle - began, time.monotonic() - middle
        results = list(disturbed.results())
        poison = results.pop(RUNS // 2)
        equal = sum((a.run, a.solution) == (b.run, b.solution) for a, b in zip(results, calm.results(), strict=True))
        attempts = Counter((result.provenance or {})["attempt"] for result in results)
        counted = sum(row.answered for row in disturbed.summary())
    print_table("Faults", ["fault", "times"], sorted(met.items()))
    header = ["runs", "equal", "counted", "second attempts", "third", "poison run", "seconds", "undisturbed"]
    print_table("Outcome", header, [(RUNS, equal, counted, attempts[2], attempts[3], poison.status, *seconds)])
    if not (equal == counted == status.finished - 1 == RUNS and poison.status == "failed"):
        sys.exit("the disturbed batch differs")


if __name__ == "__main__":
    warnings.simplefilter("ignore", spanloom.SpanloomWarning)
    unruly.install()
    soak(int(sys.argv[1]) if sys.argv[1:] else 0)
