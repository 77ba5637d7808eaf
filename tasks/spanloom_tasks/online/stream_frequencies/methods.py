"""The sketch, and true totals."""

import numpy as np

from spanloom_tasks.algorithms.pacing import slices
from spanloom_tasks.algorithms.ties import TIE
from spanloom_tasks.core import Answer, Context, Floats, Ints, NoOptions, Record, field, kernel
from spanloom_tasks.online._shared import slice_length
from spanloom_tasks.online.stream_frequencies.model import Instance, Solution, Updates
from spanloom_tasks.online.stream_frequencies.moduli import ADVICE, fewest_moduli, moduli_from


class SketchOptions(Record):
    first_prime: int | None = field(
        "The least modulus, raised to the next prime. By default the one that needs the fewest counters.",
        default=None,
        minimum=2,
    )


def auto(instance: Instance, options: NoOptions, context: Context) -> Answer[Solution]:
    moduli = fewest_moduli(instance, instance.domain_size - 1)
    return exact(instance, options, context) if moduli is None else _sketch(instance, moduli, context)


def cr_precis(instance: Instance, options: SketchOptions, context: Context) -> Answer[Solution]:
    moduli = fewest_moduli(instance) if options.first_prime is None else moduli_from(instance, options.first_prime)
    assert moduli is not None
    return _sketch(instance, moduli, context)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    items, totals = _totals(instance.updates)
    asked = instance.asked
    at = np.searchsorted(items, asked)
    estimates = np.where(np.append(items, -1)[at] == asked, np.append(totals, 0)[at], 0).astype(float)
    return _answer(instance, totals, estimates, np.empty(0, np.int64), "exact")


def _sketch(instance: Instance, moduli: Ints, context: Context) -> Answer[Solution]:
    context.require_memory(8.0 * moduli.sum(), ADVICE)
    updates, asked = instance.updates, instance.asked
    totals = _totals(updates)[1]  # only to report the error limit
    cells, estimates = np.zeros(moduli.sum(), np.int64), np.zeros(len(asked))
    for first, end in slices(len(updates), context, slice_length(10 * len(moduli))):
        _add(moduli, cells, updates.item[first:end], updates.change[first:end])
    for first, end in slices(len(asked), context, slice_length(10 * len(moduli))):
        _sum_cells(moduli, cells, asked[first:end], estimates[first:end])
    return _answer(instance, totals, estimates / len(moduli), moduli, "cr-precis")


def _totals(updates: Updates) -> tuple[Ints, Ints]:
    items, changes = updates.by_item()
    firsts = np.flatnonzero(np.diff(items, prepend=-1))
    return items[firsts], np.add.reduceat(changes, firsts)


def _answer(instance: Instance, totals: Ints, estimates: Floats, moduli: Ints, method: str) -> Answer[Solution]:
    largest = float(np.abs(totals).max(initial=1))
    norm = largest * float(np.linalg.norm(totals / largest, instance.norm))
    solution = Solution(
        estimates=estimates,
        moduli=moduli,
        counters=int(moduli.sum()) or instance.domain_size,
        error_limit=instance.accuracy * norm,
        counter_bound=_counter_bound(instance.domain_size, instance.accuracy, instance.norm),
    )
    return Answer(solution, 0, solved_by=method)


def _counter_bound(size: int, accuracy: float, norm: float) -> float:
    if norm >= 2:
        return size * (1 - accuracy)
    if 2 * size ** (1 / 2 - 1 / norm) * (1 - TIE) <= accuracy <= 15 / 32 * (1 + TIE):
        return float(size ** (2 - 2 / norm) / (16 * accuracy**2))
    return 0.0


@kernel
def _add(moduli: Ints, cells: Ints, items: Ints, changes: Ints) -> None:
    offset = 0
    for modulus in moduli:
        for row in range(len(items)):
            cells[offset + items[row] % modulus] += changes[row]
        offset += modulus


@kernel
def _sum_cells(moduli: Ints, cells: Ints, items: Ints, sums: Floats) -> None:
    offset = 0
    for modulus in moduli:
        for row in range(len(items)):
            sums[row] += cells[offset + items[row] % modulus]
        offset += modulus
