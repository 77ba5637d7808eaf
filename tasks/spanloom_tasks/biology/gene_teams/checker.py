"""Find the teams again, by splitting at one large gap after another until none is left to split at.

No chain has genes on both sides of two large gaps of a ring, so a split never parts a team. When every ring of a part
has at most one large gap, the part is a chain everywhere, and so a team.
"""

import numpy as np

from spanloom_tasks.biology.gene_teams.model import Instance, Solution
from spanloom_tasks.core import FloatMatrix, Floats, IntMatrix, Ints, inner, kernel, require


def check(instance: Instance, solution: Solution) -> int:
    gene_at, genes = instance.orders, np.arange(instance.positions.shape[1])
    require(len(solution.team) == len(genes), "team needs one entry for each gene")
    rank_of, after, before = np.empty_like(gene_at), *(np.tile(np.roll(genes, by), (len(gene_at), 1)) for by in (-1, 1))
    np.put_along_axis(rank_of, gene_at, genes, axis=1)
    where = np.take_along_axis(instance.positions, gene_at, axis=1)
    part = _split(where, instance.lengths, instance.max_gap, gene_at, rank_of, after, before)
    smallest = np.full(len(genes), len(genes))
    np.minimum.at(smallest, part, genes)
    wrong = solution.team != smallest[part]
    require(not wrong.any(), f"gene {wrong.argmax()} belongs to the team of gene {smallest[part[wrong.argmax()]]}")
    return int(part.max()) + 1


@kernel
def _split(
    where: FloatMatrix,
    lengths: Floats,
    max_gap: float,
    gene_at: IntMatrix,
    rank_of: IntMatrix,
    after: IntMatrix,
    before: IntMatrix,
) -> Ints:
    """Each gene's part. A part is a ring of ranks on each chromosome, and a gap is known by the rank before it."""
    rings, count = where.shape
    part, run, ranks, parts = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.int64), 0
    only_gap = np.zeros(rings * count, np.int64)  # was once its ring's one large gap, so any split is found elsewhere
    suspects = [ring * count + rank for ring in range(rings) for rank in range(count)]
    while len(suspects):
        ring, left = divmod(suspects.pop(), count)
        place, length, ahead, behind = where[ring], lengths[ring], after[ring], before[ring]
        if only_gap[ring * count + left] or _gap(place, length, left, ahead[left]) <= max_gap:
            continue
        low, high, size = left, ahead[left], 1  # walk away from the gap both ways, to take the shorter run
        while max(_gap(place, length, behind[low], low), _gap(place, length, high, ahead[high])) <= max_gap:
            low, high, size = behind[low], ahead[high], size + 1
        if high == left:
            only_gap[ring * count + left] = 1
            continue
        rank, parts = low if _gap(place, length, behind[low], low) > max_gap else ahead[left], parts + 1
        for slot in range(size):
            run[slot], part[gene_at[ring, rank]], rank = gene_at[ring, rank], parts, ahead[rank]
        for ring in range(rings):
            for slot in range(size):
                rank = ranks[slot] = rank_of[ring, run[slot]]
                low, high = before[ring, rank], after[ring, rank]
                after[ring, low], before[ring, high] = high, low
                only_gap[ring * count + low] |= only_gap[ring * count + rank]
                suspects.append(ring * count + low)
            if size > 1:
                ranks[:size].sort()
            for slot in range(size):
                low, high = ranks[slot - 1 if slot else size - 1], ranks[slot]
                after[ring, low], before[ring, high], only_gap[ring * count + low] = high, low, 0
                suspects.append(ring * count + low)
    return part


@inner
def _gap(place: Floats, length: float, rank: int, following: int) -> float:
    return float(place[following] - place[rank] if following > rank else length - place[rank] + place[following])
