import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spanloom
from spanloom_tasks.biology.bicluster import subsets, voting
from spanloom_tasks.core import Refused
from tests.support import answer, assert_refused, check, sample, solve

ID = "biology.bicluster"


def choices(count, fewest):
    return [list(chosen) for size in range(fewest, count + 1) for chosen in itertools.combinations(range(count), size)]


def most_cells(matrix, least, min_genes, min_samples):
    best = 0
    for samples in choices(matrix.shape[1], min_samples):
        with np.errstate(invalid="ignore", divide="ignore"):
            passes = (np.abs(np.corrcoef(matrix[:, samples])) >= least - 1e-9).tolist()
        for genes in choices(len(matrix), min_genes):
            if all(passes[a][b] for a, b in itertools.combinations(genes, 2)):
                best = max(best, len(genes) * len(samples))
    return best


@settings(max_examples=40)
@given(
    st.integers(0, 999), st.integers(2, 9), st.sampled_from([0.4, 0.7, 0.95, 1]), st.integers(2, 4), st.integers(3, 5)
)
def test_exact_finds_the_largest_bicluster_and_voting_no_larger(seed, levels, least, min_genes, min_samples):
    matrix = np.random.default_rng(seed).integers(levels, size=(7, 6))
    data = {"expression": matrix, "min_correlation": least, "min_genes": min_genes, "min_samples": min_samples}
    optimum, exact, voted = (
        most_cells(matrix, least, min_genes, min_samples),
        answer(ID, data),
        answer(ID, data, "line-voting"),
    )
    assert (exact.solved_by, exact.status, exact.objective) == ("exact", "optimal", optimum)
    assert voted.objective <= optimum <= voted.bound


def planted(genes, samples, rows, columns, seed=0):
    rng = np.random.default_rng(seed)
    matrix = rng.random((genes, samples))
    slopes = rng.uniform(0.5, 1, (len(rows), 1)) * rng.choice([-1, 1], (len(rows), 1))
    matrix[np.ix_(rows, columns)] = slopes * rng.random(len(columns)) + rng.random((len(rows), 1))
    return {"expression": matrix, "min_correlation": 0.999999}


def first_block(solution):
    return [
        [member for number, member in zip(table["bicluster"], table[column], strict=True) if number == 0]
        for table, column in ((solution["genes"], "gene"), (solution["samples"], "sample"))
    ]


@pytest.mark.parametrize(("genes", "samples", "columns"), [(30, 30, range(1, 30, 4)), (6, 210, range(0, 210, 7))])
def test_voting_recovers_a_clean_block(genes, samples, columns):
    block = [[0, 2, 3, 4, 5], list(columns)]
    assert first_block(answer(ID, planted(genes, samples, *block), "line-voting").solution) == block


@pytest.mark.parametrize("method", ["exact", "line-voting"])
@pytest.mark.parametrize(("scale", "shift"), [(1e-300, 0), (3e307, 0), (1, 1e15)])
def test_the_size_of_the_numbers_does_not_matter(method, scale, shift):
    matrix = np.array([[1, 2, 3, 5, 4], [5, 3, 1, -3, 4], [0, 0, 0, 0, 0], [-1, 0, 1, 3, -5]]) * float(scale) + shift
    outcome = answer(ID, {"expression": matrix, "min_correlation": 1}, method)
    assert first_block(outcome.solution) == [[0, 1, 3], [0, 1, 2, 3]]


@pytest.mark.parametrize(("method", "module"), [("exact", subsets), ("line-voting", voting)])
def test_a_search_cut_short_keeps_a_valid_bound(method, module, monkeypatch):
    monkeypatch.setattr(module, "ROUND_WORK", 1000)
    data = planted(12, 9, range(6, 12), range(5))
    cut = answer(ID, data, method, effort=2)
    assert cut.objective < answer(ID, data, method).objective == 30 < cut.bound
    assert method == "exact" or "of 12 genes" in cut.message


def test_exact_refuses_many_samples_at_once():
    assert "use line-voting" in solve(ID, sample(ID, 100), "exact").message


@pytest.mark.parametrize("corner", ["", "gene", "Gene ID"])
def test_a_labelled_table_is_answered_with_its_names(corner, tmp_path):
    rows = [[corner, "heat", "cold", "salt", "dark", "UV"], ["YAL1", 1, 2, 9, 3, 5], ["ACT1", 4, 4, 4, 4, 4]]
    rows += [["1-Mar", 9, 7, 8, 5, 1], ["007", 0, 3, 0, 6, 12]]
    (tmp_path / "yeast.tsv").write_text("\n".join("\t".join(map(str, row)) for row in rows))
    solution = spanloom.solve(ID, tmp_path / "yeast.tsv").solution
    assert list(solution["genes"]["name"]) == ["YAL1", "1-Mar", "007"]
    assert list(solution["samples"]["name"]) == ["heat", "cold", "dark", "UV"]


LINEAR = {
    "expression": [[1, 2, 3, 5, 7], [2, 4, 6, 10, 14], [0, -1, -2, -4, -6], [5, 1, 4, 1, 3], [2, 2, 2, 2, 9]],
    "gene_names": list("abcde"),
    "min_genes": 2,
    "min_samples": 3,
}


def blocks(*pairs):
    return {
        table: [{"bicluster": number, table[:-1]: one} for number, pair in enumerate(pairs) for one in pair[side]]
        for side, table in enumerate(["genes", "samples"])
    }


@pytest.mark.parametrize(
    ("pairs", "fault"),
    [
        ([([0, 3], [0, 1, 2, 3])], "a correlation of"),
        ([([0, 4], [0, 1, 2, 3])], "constant gene"),
        ([([0], [0, 1, 2])], "too few genes"),
        ([([0, 1], [0, 1])], "too few samples"),
        ([([0, 1, 1], [0, 1, 2])], "twice"),
        ([([0, 1], [0, 1, 5])], "no column"),
        ([([], [0, 1, 2])], "must have genes"),
        ([([0, 1], [0, 1, 2]), ([1, 2], [1, 2, 3, 4])], "largest first"),
        ([([0, 1], [0, 1, 2, 3]), ([0, 1], [2, 3, 4])], "over 60%"),
    ],
)
def test_a_wrong_bicluster_is_refused(pairs, fault):
    assert check(ID, LINEAR, blocks(([1, 2], [1, 2, 3, 4]), ([0, 1], [0, 1, 2]))) == 8
    with pytest.raises(Refused, match=fault):
        check(ID, LINEAR, blocks(*pairs))


def test_a_wrong_name_is_refused():
    assert_refused(ID, LINEAR, answer(ID, LINEAR).solution, lambda spoiled: spoiled["genes"]["name"].reverse(), "name")


@pytest.mark.parametrize("change", [{"expression": []}, {"expression": [[]]}, {"sample_names": ["one"]}])
def test_an_empty_matrix_or_too_few_names_are_invalid(change):
    assert solve(ID, LINEAR | change).status == "invalid"
