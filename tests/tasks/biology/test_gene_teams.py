import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, sample, solve

ID = "biology.gene-teams"
METHODS = ["queues", "radix", "small-chain"]


def is_chain(places, circumference, max_gap):
    places = sorted(places)
    gaps = [*(b - a for a, b in itertools.pairwise(places)), (circumference or math.inf) - places[-1] + places[0]]
    return sum(gap > max_gap for gap in gaps) <= 1


def by_every_subset(positions, max_gap, circumferences):
    """A gene's team is the union of the sets that hold it and are chains everywhere."""
    team = list(range(len(positions[0])))
    for size in range(2, len(team) + 1):
        for genes in itertools.combinations(range(len(team)), size):
            rings = zip(positions, circumferences, strict=True)
            if all(is_chain([row[gene] for gene in genes], length, max_gap) for row, length in rings):
                for gene in genes:
                    team[gene] = min(team[gene], genes[0])
    return team


@st.composite
def genomes(draw):
    count, lengths = draw(st.integers(1, 8)), draw(st.lists(st.sampled_from([None, 5, 9]), min_size=1, max_size=3))
    place = {None: st.integers(-8, 8), 5: st.integers(0, 9), 9: st.integers(0, 17)}
    positions = [[draw(place[length]) / 2 for _ in range(count)] for length in lengths]
    return {"positions": positions, "max_gap": draw(st.integers(0, 6)) / 2, "circumferences": lengths}


@given(genomes())
def test_each_method_finds_the_maximal_common_chains(genome):
    team = by_every_subset(**genome)
    for method in METHODS:
        outcome = answer(ID, genome, method)
        assert (outcome.solution["team"], outcome.objective) == (team, len(set(team)))


@pytest.mark.parametrize("seed", range(12))
def test_the_methods_and_the_checker_agree_on_crowded_rings(seed):
    rng = np.random.default_rng(seed)
    positions = (rng.integers(0, 400, 300) + rng.integers(0, 10 + 30 * seed, (3, 300))) % 400
    genome = {"positions": positions, "max_gap": 5 + seed // 2, "circumferences": [400, 400, 400 if seed % 2 else None]}
    assert len({tuple(answer(ID, genome, method).solution["team"]) for method in METHODS}) == 1


@pytest.mark.parametrize("method", METHODS)
def test_genes_that_come_off_one_at_a_time_do_not_take_quadratic_time(method):
    genes = np.arange(100_000)
    second = (genes - 1) ^ 1
    second[0] = -5
    assert answer(ID, {"positions": np.stack([genes ^ 1, second]), "max_gap": 1}, method).objective == len(genes)


def test_the_sample_has_teams_of_several_genes():
    assert 100 < answer(ID, sample(ID, 2000)).objective < 1000


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"positions": [[], []]}, "at least one"),
        ({"circumferences": [9]}, "one entry for each chromosome"),
        ({"circumferences": [0, None]}, "circumferences"),
        ({"circumferences": [None, 9]}, "row 1, column 0: -1 is off"),
        ({"gene_names": ["a"]}, "one entry for each gene"),
    ],
)
def test_bad_input_is_named(change, cause):
    outcome = solve(ID, {"positions": [[0, 1], [-1, 3]], "max_gap": 1} | change)
    assert outcome.status == "invalid"
    assert cause in outcome.message


@pytest.mark.parametrize("team", [[0, 0, 0, 3, 3, 3], [0, 1, 2, 3, 3, 3], [2, 1, 2, 3, 3, 3], [0, 1, 0, 3, 3]])
def test_teams_that_are_merged_split_misnamed_or_short_are_refused(team):
    genome = {"positions": [[4, 8, 3, 1, 2, 5], [1, 2, 3, 7, 8, 9]], "max_gap": 3}
    assert_refused(ID, genome, answer(ID, genome).solution, lambda solution: solution.update(team=team))
