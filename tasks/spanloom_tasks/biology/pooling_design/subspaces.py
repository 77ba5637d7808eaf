"""List a design, holding each subspace as its reduced echelon basis."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.biology.pooling_design.fields import Elements, Field
from spanloom_tasks.biology.pooling_design.formulas import Space
from spanloom_tasks.biology.pooling_design.model import Memberships
from spanloom_tasks.core import Context

SLICE = 50_000
"""About how many vectors or bases are handled between looks at the clock."""


def memberships(space: Space, context: Context) -> Memberships:
    """An item's subspaces are its basis times each reduced echelon matrix, and those products are reduced already."""
    field, length, size = Field(space.q), space.dimension, space.item_dimension
    items = np.concatenate(
        [_grow(field, space, pivots, context) for pivots in itertools.combinations(range(length), size)]
    )
    mixes = np.concatenate(list(_echelon_matrices(field, space.pool_dimension, size)))
    rows, row_of_mix = np.unique(mixes.reshape(-1, size), axis=0, return_inverse=True)
    digits = field.size ** np.arange(length)
    codes = _sliced(
        lambda part: field.dot(part.swapaxes(1, 2)[:, None], rows[:, None]) @ digits, items, len(rows), context
    )
    vectors, vector = np.unique(codes, return_inverse=True)
    spanned_by = vector.reshape(codes.shape)[:, row_of_mix.ravel()].reshape(-1, space.pool_dimension)
    subspace = spanned_by[:, 0]
    for further in spanned_by.T[1:]:
        context.check_time()
        subspace = np.unique(subspace * len(vectors) + further, return_inverse=True)[1]
    item = np.repeat(np.arange(len(items)), len(mixes))
    if space.rank == 0:
        return Memberships(pool=np.ascontiguousarray(subspace), item=item)
    bases = np.empty((subspace.max() + 1, space.pool_dimension), np.int64)
    bases[subspace] = spanned_by
    spelled = (vectors[:, None] // digits % field.size).astype(np.int32)
    is_pool = _sliced(lambda part: field.ranks(spelled[part]) == space.rank, bases, 1, context)
    return Memberships(pool=(np.cumsum(is_pool) - 1)[subspace[is_pool[subspace]]], item=item[is_pool[subspace]])


def _grow(field: Field, space: Space, pivots: tuple[int, ...], context: Context) -> Elements:
    """The items with these pivot columns. Rows are added from the last, dropping a basis once its rank is too high."""
    bases = np.empty((1, 0, space.dimension), np.int32)
    for pivot in reversed(pivots):
        rows = _echelon_rows(field, pivot, pivots, space.dimension)
        if space.rank == 0:
            rows = rows[field.form(rows, rows) == 0]
        bases = _extend(field, bases, rows, space.rank, context)
    return bases[_sliced(field.ranks, bases, 1, context) == space.rank] if space.rank else bases


def _extend(field: Field, bases: Elements, rows: Elements, rank: int, context: Context) -> Elements:
    """Each basis under each row, where that has at most this rank."""

    def extended(part: Elements) -> Elements:
        if rank == 0:
            basis, row = np.nonzero(~field.form(part[:, None], rows[:, None]).any(axis=2))
            return np.concatenate([rows[row, None], part[basis]], axis=1)
        basis, row = np.divmod(np.arange(len(part) * len(rows)), len(rows))
        longer = np.concatenate([rows[row, None], part[basis]], axis=1)
        return longer if longer.shape[1] <= rank else longer[field.ranks(longer) <= rank]

    return _sliced(extended, bases, len(rows), context)


def _echelon_rows(field: Field, pivot: int, pivots: tuple[int, ...], length: int) -> Elements:
    """Every row that a reduced echelon matrix with these pivot columns can have at one of them."""
    free = [column for column in range(pivot, length) if column not in pivots]
    rows = np.zeros((field.size ** len(free), length), np.int32)
    rows[:, pivot] = 1
    rows[:, free] = np.arange(len(rows))[:, None] // field.size ** np.arange(len(free)) % field.size
    return rows


def _echelon_matrices(field: Field, height: int, length: int) -> Iterator[Elements]:
    for pivots in itertools.combinations(range(length), height):
        choices = [_echelon_rows(field, pivot, pivots, length) for pivot in pivots]
        picks = np.indices([len(rows) for rows in choices]).reshape(height, -1)
        yield np.stack([rows[pick] for rows, pick in zip(choices, picks, strict=True)], axis=1)


def _sliced(work: Callable[[Any], NDArray[Any]], inputs: NDArray[Any], cost: int, context: Context) -> NDArray[Any]:
    step, results = SLICE // (cost + 1) + 1, []
    for start in range(0, len(inputs) or 1, step):
        context.check_time()
        results.append(work(inputs[start : start + step]))
    return np.concatenate(results)
