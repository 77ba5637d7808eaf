import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import answer, assert_refused, sample, solve

ID = "scheduling.vehicle-exploration"

# Li and Cui's Examples 1 to 12: fuel, consumption, the distances of the optimum and of the two greedy rules, and the
# entropy. Corrected: the first fuel of 9, the greedy distance of 5, and the entropies of 7, 8 and 12.
PAPER = [
    ("51 60 62 65 120 135 140 150 155", "9 7 10 8 30 26 28 32 27", 11.9466, 11.7532, 11.8345, 0.6),
    ("20 30 40 89 78 67 46 38 90 35", "7 9 27 8 11 16 10 20 13 15", 11.0236, 10.9680, 11.0236, 0.8),
    ("130 60 62 65 120 135 140 150 155 68", "30 7 10 8 30 26 28 32 27 8", 12.7697, 12.4763, 12.7697, 0),
    ("51 60 62 65 120 135 140 150 155 68", "9 7 10 8 30 26 28 32 27 8", 12.7230, 12.3035, 12.4895, 0.6),
    ("51 60 62 65 120 135 140 150 155 55", "9 7 10 8 30 26 28 32 27 12", 12.1240, 11.8968, 11.9735, 2.7),
    ("6 9 12 15 18 21 24 32 38 45", "4 5 6 7 8 9 10 13 15 17", 3.6033, 3.5113, 3.5387, 6.6),
    ("12 23 11 26 16 31 19 21 44 25", "2 4 3 5 3.4 5 4.3 7 7.8 4.5", 9.4293, 9.3540, 9.3774, 4.9),
    ("65 120 135 140 150 155 55 100 122 60", "8 30 26 28 32 27 12 10 11 4", 18.2772, 18.2303, 18.2363, 3.2),
    ("30 42 55 65 72 80 83 84 95 100", "4 4.8 5.5 7.8 11 9.6 6.7 15 8.6 16", 15.5472, 14.7718, 15.4277, 3.2),
    ("70 76 84 70 70 79 87 71 74 72", "7.5 8.6 9.6 6.4 7.2 9 10 7.8 7 8", 15.4766, 15.3166, 15.4766, 0),
    ("56 73 89 68 76 82 85 87 66 51", "2 3 3.3 2.7 3.1 4 3.8 4.2 2.5 2.3", 41.4520, 40.9312, 41.2120, 4.9),
    (
        "30 32 40 42 45 50 53 70 72 72 74 76 78 80",
        "4 5.2 4.8 5.1 6 6.2 6.4 7.5 11 8 7 8.6 12 13",
        *(15.2481, 14.8997, 15.1848, 8.0),
    ),
]


def fleet(fuel, consumption):
    return {"vehicles": {"fuel": list(map(float, fuel)), "consumption": list(map(float, consumption))}}


def all_crossing(count):
    consumption = np.arange(4, 4 + count)
    return fleet(consumption**1.5, consumption)


@pytest.mark.parametrize("number", range(1, 13))
def test_the_papers_distances_are_reproduced(number):
    fuel, consumption, best, greedy, improved, entropy = PAPER[number - 1]
    instance = fleet(fuel.split(), consumption.split())
    expected = {"auto": best, "exact": best, "branch": best, "greedy": greedy, "improved-greedy": improved}
    expected["scheme"] = best if entropy <= 3 else improved
    assert {method: round(answer(ID, instance, method).objective, 4) for method in expected} == expected
    assert round(answer(ID, instance, "scheme").solution["entropy"], 1) == entropy


def optimum(vehicles):
    def distance(order):
        loads = itertools.accumulate(consumption for _, consumption in order)
        return sum(fuel / load for (fuel, _), load in zip(order, loads, strict=True)) / 2

    return max(map(distance, itertools.permutations(vehicles)))


small = st.tuples(st.integers(0, 9), st.integers(1, 4))
crossing = st.tuples(st.integers(1, 60), st.floats(1.2, 1.8)).map(lambda pair: (pair[0] ** pair[1], pair[0]))
huge = st.tuples(st.integers(0, 10**9), st.floats(1e-3, 1e9))


@given(st.sampled_from([small, crossing, huge]).flatmap(lambda kind: st.lists(kind, min_size=1, max_size=6)))
def test_exact_methods_match_all_orders_and_no_bound_falls_below_them(vehicles):
    instance, best = fleet(*zip(*vehicles, strict=True)), optimum(vehicles)
    for method in "auto", "exact", "branch", "enumerate":
        outcome = answer(ID, instance, method)
        assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best, rel=1e-9))
    for method in "ratio-sort", "greedy", "improved-greedy", "scheme":
        assert answer(ID, instance, method).bound >= best * (1 - 1e-9)


@pytest.mark.parametrize(
    ("instance", "method"), [(all_crossing(9), "enumerate"), (all_crossing(12), "branch"), (sample(ID, 20), "branch")]
)
def test_the_exact_methods_agree_on_larger_fleets(instance, method):
    assert answer(ID, instance, method).objective == pytest.approx(answer(ID, instance, "exact").objective, rel=1e-12)


def test_a_large_fleet_with_few_crossings_is_solved_exactly():
    consumption = 10 + 0.05 * (np.arange(300) % 4)
    instance = fleet(consumption * 1.002 ** np.arange(300), consumption)
    outcomes = [answer(ID, instance, method) for method in ("auto", "branch", "ratio-sort")]
    assert [outcome.status for outcome in outcomes] == ["optimal", "optimal", "feasible"]
    assert outcomes[0].objective == pytest.approx(outcomes[1].objective, rel=1e-12)


@pytest.mark.parametrize(
    ("method", "order"), [("ratio-sort", [0, 1, 2]), ("greedy", [2, 1, 0]), ("improved-greedy", [2, 1, 0])]
)
def test_ties_go_to_the_lowest_row(method, order):
    assert answer(ID, fleet([6] * 3, [2] * 3), method).solution["order"] == order


def test_past_the_exact_sizes_auto_beats_the_heuristics_and_no_adjacent_swap_gains():
    instance = sample(ID, 200)
    outcome = answer(ID, instance)
    assert outcome.objective > max(answer(ID, instance, method).objective for method in ("improved-greedy", "greedy"))
    fuel, consumption = (np.array(column)[outcome.solution["order"][::-1]] for column in instance["vehicles"].values())
    beyond = (np.cumsum(consumption) - consumption)[:-1]
    far, near = (fuel[at] / consumption[at] / (consumption[at] + beyond) for at in (slice(-1), slice(1, None)))
    assert (far >= near * (1 - 1e-9)).all()
    for method in "exact", "branch", "enumerate":
        refusal = solve(ID, instance, method)
        assert (refusal.status, "; use " in refusal.message) == ("invalid", True)


def test_an_exact_search_that_is_cut_short_gives_an_order_without_a_proof():
    assert answer(ID, all_crossing(21), "exact", effort=1).status == "feasible"


@pytest.mark.parametrize(
    ("change", "fault"),
    [({"order": [0, 1, 1]}, "each vehicle once"), ({"order": [0]}, "each"), ({"distance": [1, 2, 3]}, "is wrong")],
)
def test_a_spoiled_answer_is_refused(change, fault):
    instance = all_crossing(3)
    assert_refused(ID, instance, answer(ID, instance).solution, lambda solution: solution.update(change), fault)
