"""The dynamic program over the jobs in order of due time."""

import numpy as np

from spanloom_tasks.core import IntMatrix, Ints, Sense
from spanloom_tasks.scheduling._best import Allowance, Best
from spanloom_tasks.scheduling._jobs import Timeline
from spanloom_tasks.scheduling._states import SORT_WORK, Frontier, Move, cells
from spanloom_tasks.scheduling.tardy_batch.chains import Chains
from spanloom_tasks.scheduling.tardy_batch.model import Jobs, Solution

GIVE_UP, JOIN, OPEN = range(3)


class Batching:
    """The jobs that take time and can be on time. A choice says which move each of them makes."""

    def __init__(self, jobs: Jobs) -> None:
        rows = np.lexsort((-jobs.duration, jobs.due))
        self._jobs, self._rows = jobs, rows[((jobs.duration > 0) & (jobs.duration <= jobs.due))[rows]]
        self._duration, self._due, self._weight = (
            column[self._rows] for column in (jobs.duration, jobs.due, jobs.weight)
        )
        self._hopeless = int(jobs.weight[jobs.duration > jobs.due].sum())
        self._latest_start = self._due - self._duration
        self._by_latest_start = np.argsort(self._latest_start)

    def __len__(self) -> int:
        return len(self._rows)

    def given_up(self, moves: Ints) -> int:
        return self._hopeless + int(self._weight[moves == GIVE_UP].sum())

    def solution(self, moves: Ints) -> Solution:
        batch = np.where(self._jobs.duration > 0, len(self) + 1, 0)
        batch[self._rows[moves != GIVE_UP]] = np.cumsum(moves == OPEN)[moves != GIVE_UP]
        job = np.lexsort((-self._jobs.duration, batch))
        first = np.diff(batch[job], prepend=-1) > 0
        batch[job] = number = first.cumsum() - 1
        length = self._jobs.duration[job[first]]
        finish = length.cumsum()[number]
        return Solution(batch=batch, schedule=Timeline(job=job, start=finish - length[number], finish=finish))

    def one_batch(self) -> Best:
        """The best single batch on time. One of length L saves the jobs with duration <= L <= due."""
        chain = np.empty(0, np.int64)
        if len(self):
            order = np.argsort(self._duration, kind="stable")
            lengths, overdue = self._duration[order], np.append(0, self._weight.cumsum())
            chain = lengths[[(self._weight[order].cumsum() - overdue[self._due.searchsorted(lengths)]).argmax()]]
        return Best(Sense.MINIMIZE, self.given_up, self._choice(chain), self._hopeless)

    def on_grid(self, best: Best, allowance: Allowance, resolution: int) -> None:
        """Improve the choice and the bound by telling only so many lengths of batch apart."""
        if not best.proven:
            allowance.spend(2 * SORT_WORK * len(self))
            chains = Chains(self._duration, self._due, self._weight, resolution)
            best.offer(self._choice(chains.lengths(allowance)))
            best.tighten(self._hopeless + int(self._weight.sum()) - chains.most_saved(allowance))

    def _choice(self, lengths: Ints) -> Ints:
        """For batches of these rising lengths: each job takes the last that ends in time, if that is long enough."""
        moves, batch = np.full(len(self), GIVE_UP), lengths.cumsum().searchsorted(self._due, "right")
        saved = self._duration <= np.append(0, lengths)[batch]
        moves[saved] = np.where(np.diff(batch[saved], prepend=0), OPEN, JOIN)
        return moves

    def search(self, best: Best, allowance: Allowance, epsilon: float = 0, width: int | None = None) -> None:
        """Bring the best choice within 1 + epsilon of the optimum, or just improve it with `width` states a step.

        A state is the length and earliest due time of the open batch, its end, and the weight given up.
        """
        if best.proven:
            return
        front, complete = Frontier([0, -1, 0, self._hopeless], 3, allowance), True
        allowance.spend(len(self) ** 2)  # for `_least_loss`, and at once, so that a hopeless search never begins
        for job in range(len(self)):
            front.advance(self._moves, job)
            loss = self._least_loss(front.states, job)
            if complete:
                best.tighten(int(loss.min(initial=best.value)) / (1 + epsilon))
            front.keep(loss < best.value)
            if not len(front):
                break
            length, due, end, lost = front.states
            front.prune([length, -due, end, cells(lost, epsilon / (2 * len(self)))])
            if width and len(front) > width:
                front.keep(np.argsort(self._least_loss(front.states, job), kind="stable")[:width])
                complete = False
        else:
            best.offer(front.moves(int(front.states[-1].argmin())))
        if complete:
            best.tighten(best.value / (1 + epsilon))

    def _moves(self, states: IntMatrix, job: int) -> list[Move]:
        """A job that fits the open batch as it is loses nothing by joining, so it makes no other move."""
        length, due, end, _ = states
        duration = self._duration[job]
        longer = np.flatnonzero(duration > length)
        joining = np.flatnonzero(end + np.maximum(duration - length, 0) <= due)
        opening = longer[end[longer] + duration <= self._due[job]]
        given_up, joined, opened = states[:, longer], states[:, joining], states[:, opening]
        given_up[3] += self._weight[job]
        joined[2] += np.maximum(duration - joined[0], 0)
        joined[0] = np.maximum(duration, joined[0])
        opened[0], opened[1], opened[2] = duration, self._due[job], opened[2] + duration
        return [(GIVE_UP, longer, given_up), (JOIN, joining, joined), (OPEN, opening, opened)]

    def _least_loss(self, states: IntMatrix, job: int) -> Ints:
        """No later job can start before the open batch does."""
        length, _, end, lost = states
        later = self._by_latest_start[self._by_latest_start > job]
        doomed = np.append(0, self._weight[later].cumsum())
        loss: Ints = lost + doomed[self._latest_start[later].searchsorted(end - length)]
        return loss
