"""Plans the rollout of the 50-city German backbone with 8 seeds, and compares the best plan with the greedy one."""

import sys

import spanloom

PROBLEM = "construction.connection-time"
SEEDS, SECONDS, STEPS = 8, 2, 10
REPORT = "demo-report.html"


def show(progress: spanloom.Progress) -> None:
    best = "" if progress.best is None else f", best {progress.best:,.0f}"
    state = (
        "compiling the solver (once)" if progress.compiling else f"{progress.finished} of {progress.runs} runs{best}"
    )
    if sys.stderr.isatty():
        print(f"\r{state:<50}", end="", file=sys.stderr)


network = spanloom.read(PROBLEM, "topohub:sndlib/germany50")
city = dict(zip(network["nodes"]["id"], network["nodes"]["name"], strict=True))
print(f"Planning {len(city)} cities and {len(network['edges']['u'])} links: {SEEDS} seeds of {SECONDS} s each.")
print("A first run also compiles the solver, which takes about a minute.\n", flush=True)

with spanloom.Client() as client:
    batch = client.submit_jobs(
        [
            spanloom.Job(PROBLEM, network, name="germany50", repeat=SEEDS, time_limit=SECONDS),
            spanloom.Job(PROBLEM, network, name="germany50", method="greedy"),
        ],
        title="The German backbone",
    )
    batch.wait(progress=show)
    seeds, greedy = batch.summary()
    plan = batch.best()
    batch.report(REPORT)

assert plan is not None
assert plan.solution is not None
assert seeds.best is not None
assert greedy.best is not None
if sys.stderr.isatty():
    print(f"\r{'':<50}\r", end="", file=sys.stderr)
print(f"{'method':<8}{'runs':>5}{'best':>15}{'mean':>15}{'worst':>15}{'hits':>6}{'bound':>15}{'gap':>8}")
for row in seeds, greedy:
    figures = f"{row.best:>15,.2f}{row.mean:>15,.2f}{row.worst:>15,.2f}{row.hits:>6}{row.bound:>15,.2f}{row.gap:>8.1%}"
    print(f"{row.method:<8}{row.runs:>5}{figures}")

schedule = plan.solution["schedule"]
print(f"\nThe first {STEPS} of {len(schedule['u'])} steps of the best plan (seed {plan.seed}):")
for step in range(STEPS):
    link = f"{city[schedule['u'][step]]} - {city[schedule['v'][step]]}"
    served = schedule["weight_connected"][step] / schedule["weight_connected"][-1]
    print(f"{step + 1:>3}. {link:<28} done after {schedule['finish'][step]:5.0f} km, {served:4.0%} of demand connected")
print(f"\nIt saves {1 - seeds.best / greedy.best:.1%} of the weighted waiting time against the greedy plan.")
print(f"Open {REPORT} in a browser for the map, the time slider and the schedule.")
