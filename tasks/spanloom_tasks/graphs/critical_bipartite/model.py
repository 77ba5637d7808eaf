"""The instance, the solution and its check."""

from functools import cached_property
from itertools import islice

import numpy as np

from spanloom_tasks.algorithms.fields import Ends
from spanloom_tasks.algorithms.matching import bipartite_matching
from spanloom_tasks.algorithms.places import Places
from spanloom_tasks.core import Flags, Ints, Invalid, NodeRefs, Record, Role, Table, Texts, field, require, shown
from spanloom_tasks.graphs._paths import disjoint_paths
from spanloom_tasks.graphs._shared import GraphInstance


class Members(Places):
    side: Texts = field("What the node is.", choices=("job", "machine"))


class Instance(GraphInstance):
    edges: Ends = field("A job and a machine that can do it, either way round.", default=(), role=Role.EDGES)
    nodes: Members = field("The jobs and the machines.", role=Role.NODES)

    @cached_property
    def is_job(self) -> Flags:
        return np.asarray(self.nodes.side == "job", bool)

    @cached_property
    def suited(self) -> tuple[Ints, Ints]:
        """The job and the machine of each edge."""
        u, v = self.edges.u, self.edges.v
        return np.where(self.is_job[u], u, v), np.where(self.is_job[u], v, u)

    @property
    def spares(self) -> int:
        return len(self.nodes) - 2 * int(self.is_job.sum())

    def validate(self) -> None:
        super().validate()
        if not self.is_job.any():
            raise Invalid("nodes: there is no job")
        u, v, ids = self.edges.u, self.edges.v, self.nodes.id
        if (within := self.is_job[u] == self.is_job[v]).any():
            row = within.argmax()
            ends = f"{shown(ids[u[row]])} and {shown(ids[v[row]])}"
            raise Invalid(f"edges, row {row}: {ends} are both {self.nodes.side[u[row]]}s")


class Assignment(Table):
    job: NodeRefs = field("Each job once.")
    machine: NodeRefs = field("Its machine.")


class Solution(Record):
    assignment: Assignment = field("A matching of all jobs, for when nothing fails.", role=Role.LINKS)
    critical: bool = field("Whether all the spare machines may fail, whichever they are.")
    failure_set: NodeRefs = field("Machines, one more than the tolerance, whose loss leaves some job unmatched.")


def check(instance: Instance, solution: Solution) -> int:
    count, is_job, (job, machine) = len(instance.nodes), instance.is_job, instance.suited
    chosen, failed = solution.assignment, solution.failure_set
    require(np.array_equal(np.sort(chosen.job), np.flatnonzero(is_job)), "each job must be assigned once")
    require(len(np.unique(chosen.machine)) == len(chosen), "a machine has two jobs")
    owner = np.full(count, -1)
    owner[chosen.machine] = chosen.job
    require((owner[machine] == job).sum() == len(chosen), "a job has a machine that cannot do it")
    distinct = len(np.unique(failed)) == len(failed) > 0
    require(distinct and not is_job[failed].any(), "the failure set must be distinct machines, at least one")

    working = ~np.isin(machine, failed)
    matched = (bipartite_matching(count, count, job[working], machine[working]) >= 0).sum()
    require(matched < len(chosen), "all jobs can still be matched after the failure")
    tolerance = len(failed) - 1
    require(not tolerance or _tolerates(instance, owner, tolerance), "a smaller failure leaves some job unmatched")
    require(solution.critical == (tolerance == instance.spares), "critical is wrong")
    return tolerance


def _tolerates(instance: Instance, owner: Ints, failures: int) -> bool:
    """By Menger's theorem, each job needs that many disjoint alternating paths to idle machines.

    No smaller failure cuts off a job that has them, so its machine counts as idle from then on.
    """
    sink, owners = len(owner), owner.tolist()
    onward = [[sink if job < 0 else job] for job in owners] + [[]]
    jobs = np.random.default_rng(0).permutation(np.flatnonzero(instance.is_job)).tolist()  # keeps the paths short
    machine_of = {job: machine for machine, job in enumerate(owners)}
    for job in jobs:
        onward[job] = []
    for job, machine in zip(*(ends.tolist() for ends in instance.suited), strict=True):
        if owners[machine] != job:
            onward[job].append(machine)
    for job in jobs:
        direct = sum(onward[machine][0] == sink for machine in onward[job])
        if direct < failures and len(list(islice(disjoint_paths(onward, job, [sink]), failures))) < failures:
            return False
        onward[machine_of[job]] = [sink]
    return True
