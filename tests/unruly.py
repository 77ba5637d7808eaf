"""The `spanloom` command with one more problem, whose runs do as their instances say: sleep, crash, hang or hog."""

import ctypes
import os
import resource
import time
from pathlib import Path

import numpy as np

from spanloom import Job
from spanloom_tasks.core import Answer, Method, Problem, Record, Scale, Sense, catalogue, field

ID = "tests.unruly"


class Instance(Record):
    deed: str = field("What the run does.", default="rest")
    seconds: float = field("How long it rests or waits.", default=0)
    value: float | None = field("Its objective; by default it follows from the seed.", default=None)
    log: str | None = field("A file that gets a line at each start.", default=None)
    gate: str | None = field("It waits until this file exists, and then behaves.", default=None)


class Solution(Record):
    value: float = field("The objective.")


def run(instance, _, context):
    if instance.log:
        with Path(instance.log).open("a") as log:
            print(os.getpid(), file=log)
    if not (instance.gate and Path(instance.gate).exists()):
        DEEDS[instance.deed](instance, context)
    return Answer(Solution(value=int(context.rng.integers(10)) if instance.value is None else instance.value))


def crash(*_):
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    ctypes.string_at(0)


def wait(instance, context):
    while not Path(instance.gate).exists() and not context.deadline.passed:
        context.report(42)
        time.sleep(0.02)


def bound(instance, context):
    def compute(_):
        with Path(instance.log).open("a") as log:
            print("bound", file=log)
        time.sleep(instance.seconds)
        return 100, False

    context.share_bound(compute, 0.5)
    context.check_time()


DEEDS = {
    "rest": lambda instance, _: time.sleep(instance.seconds),
    "crash": crash,
    "raise": lambda *_: 1 / 0,
    "wait": wait,
    "bound": bound,
    "ignore": lambda *_: time.sleep(1000),
    "hang": lambda *_: ctypes.PyDLL(None).sleep(1000),  # holds the GIL, as a long big-number operation does
    "hog": lambda *_: np.ones(2**27),
}

PROBLEM = Problem(
    id=ID,
    summary="Misbehave",
    definition="",
    source="",
    instance=Instance,
    solution=Solution,
    sense=Sense.MAXIMIZE,
    methods=[Method("auto", run, "", randomized=True)],
    check=lambda _, solution: solution.value,
    sample=lambda *_: {},
    scale=Scale(1, ""),
    practical_size="",
)


def install(setattr=setattr):
    load = catalogue.load
    setattr(catalogue, "load", lambda id: PROBLEM if id == ID else load(id))


def job(deed="rest", *, name=None, seed=0, repeat=None, time_limit=600, memory_limit=None, **fields):
    instance = {"deed": deed} | {key: str(value) if isinstance(value, Path) else value for key, value in fields.items()}
    return Job(ID, instance, name=name, seed=seed, repeat=repeat, time_limit=time_limit, memory_limit=memory_limit)


def starts(log):
    return len(log.read_text().splitlines()) if log.exists() else 0


if __name__ == "__main__":
    from spanloom.cli import main

    install()
    main()
