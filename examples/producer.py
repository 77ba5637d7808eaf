"""A producer script: which roads of a small, made-up valley should be reopened first after a flood?

With SPANLOOM_REDIS_URL set, the same script uses that server and its workers.
"""

from pathlib import Path

import spanloom

PROBLEM = "construction.connection-time"

valley = spanloom.read(PROBLEM, Path(__file__).with_name("valley"))

with spanloom.Client() as client:
    batch = client.submit(PROBLEM, [valley], repeat=4, seed=7, time_limit=1)
    batch.wait()
    (summary,) = batch.summary()
    plan = batch.best()

assert plan is not None
assert plan.solution is not None
print(f"{summary.hits} of {summary.runs} seeds reached {plan.objective}, which is {plan.status}.")
schedule = plan.solution["schedule"]
for start, finish, u, v in zip(schedule["start"], schedule["finish"], schedule["u"], schedule["v"], strict=True):
    print(f"day {start:2.0f} to {finish:2.0f}: {u} - {v}")
