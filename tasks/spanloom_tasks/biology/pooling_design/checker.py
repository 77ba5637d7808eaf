"""Count the design afresh, by ordered bases, and search its memberships for an item with too few private pools."""

import math

import numpy as np
from scipy import sparse

from spanloom_tasks.biology.pooling_design.model import Instance, Solution
from spanloom_tasks.core import require

OVERLAP_STEPS = 10_000_000
SEARCH_STEPS = 500_000
"""The work after which a large design's remaining items go unexamined."""


def check(instance: Instance, solution: Solution) -> int:
    q, rank, base = instance.field_order, instance.rank, instance.base_dimension
    # A subspace is its radical plus a regular part. Given a base, the base's part of both is fixed.
    regular, fixed = (rank, rank) if base is None else (0, base)
    outside = instance.dimension - rank - 2 * (fixed - rank)
    pool, item = instance.pool_dimension - fixed, instance.item_dimension - fixed
    require(solution.pool_count == _subspaces(q, regular, outside, pool), "pool_count is wrong")
    require(solution.item_count == _subspaces(q, regular, outside, item), "item_count is wrong")
    own, first, common = (_inside(q * q, regular, item - less, pool) for less in range(3))
    lost = instance.positives * first - (0 if regular else (instance.positives - 1) * common)
    private = max(own - lost, 0)
    require(solution.private_pools == private, "private_pools is wrong")
    require(solution.correctable_errors == ((private - 1) // 2 if private else None), "correctable_errors is wrong")
    if len(solution.memberships):
        by_item = _incidence(solution, own)
        if private:
            _search(by_item, instance.positives, own - private)
    return private


def _subspaces(q: int, regular: int, outside: int, radical: int) -> int:
    """Choose orthonormal vectors, then isotropic ones orthogonal to all before, and divide by the ways to one space."""

    def units(dimension: int) -> int:
        return int(q ** (dimension - 1) * (q**dimension - (-1) ** dimension))

    def isotropic(dimension: int) -> int:
        return int((q**dimension - (-1) ** dimension) * (q ** (dimension - 1) + (-1) ** dimension))

    ways = math.prod(units(outside + left) for left in range(1, regular + 1))
    ways *= math.prod(isotropic(outside - 2 * done) for done in range(radical))
    alike = math.prod(units(left) * q ** (2 * radical) for left in range(1, regular + 1))
    return int(ways // (alike * math.prod(q ** (2 * left) - 1 for left in range(1, radical + 1))))


def _inside(order: int, regular: int, radical: int, part: int) -> int:
    """Choose `part` dimensions of a radical, then a complement to it in the quotient."""
    if part > radical:
        return 0
    bases, alike = (math.prod(order**size - order**done for done in range(part)) for size in (radical, part))
    return int(bases // alike * order ** (regular * (radical - part)))


def _incidence(solution: Solution, own: int) -> sparse.csr_array:
    pool, item, pools, items = (
        solution.memberships.pool,
        solution.memberships.item,
        solution.pool_count,
        solution.item_count,
    )
    require(len(item) == own * items, "the number of memberships is wrong")
    require(0 <= pool.min() <= pool.max() < pools and 0 <= item.min() <= item.max() < items, "a number is out of range")
    matrix = sparse.csr_array((np.ones(len(item), np.int32), (item, pool)), shape=(items, pools))
    require(matrix.nnz == len(item), "a membership is listed twice")
    require((np.diff(matrix.indptr) == own).all(), f"each item must be in {own} pools")
    require((np.bincount(pool, minlength=pools) == len(pool) // pools).all(), "all pools must be of one size")
    return matrix


def _search(by_item: sparse.csr_array, positives: int, allowed: int) -> None:
    """No `positives` other items may cover more than `allowed` of an item's pools."""
    (items, pools), by_pool = by_item.shape, by_item.T.tocsr()
    examined = np.random.default_rng(0).permutation(items)[: 1 + OVERLAP_STEPS * items * pools // by_item.nnz**2]
    shared = (by_item[examined] @ by_pool).tocoo()
    most = np.zeros(len(examined), np.int32)
    np.maximum.at(most, shared.row, shared.data * (shared.col != examined[shared.row]))
    steps = SEARCH_STEPS
    for item in examined[most > allowed // positives]:
        covers: dict[int, int] = {}
        for bit, pool in enumerate(by_item.indices[by_item.indptr[item] : by_item.indptr[item + 1]]):
            for other in by_pool.indices[by_pool.indptr[pool] : by_pool.indptr[pool + 1]].tolist():
                covers[other] = covers.get(other, 0) | 1 << bit
        del covers[item]
        steps -= len(covers)
        stack = [(list(set(covers.values())), positives, allowed)]
        while stack:
            masks, left, room = stack.pop()
            masks.sort(key=int.bit_count, reverse=True)
            if sum(mask.bit_count() for mask in masks[:left]) > room:
                best, *rest = masks
                require(best.bit_count() <= room, f"item {item} has fewer private pools than promised")
                stack += (rest, left, room), ([mask & ~best for mask in rest], left - 1, room - best.bit_count())
            if (steps := steps - len(masks)) < 0:
                return
