import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import answer, assert_refused, check, sample, solve
from tests.tasks.online.streams import put, rows_of, tables

ID = "games.facility-location"


@st.composite
def games(draw, nodes, agents):
    rng, count = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.integers(2, nodes))
    distance = rng.integers(0, 6, (count, count)).astype(object)
    distance[(rng.random((count, count)) < 0.2) & ~np.eye(count, dtype=bool)] = None
    weights = draw(st.sampled_from([st.just(2), st.integers(1, 6)]))
    return {
        "distance": distance.tolist(),
        "opening_costs": rng.integers(0, 25, count).tolist(),
        "agents": draw(tables(agents, 1, node=st.integers(0, count - 1), weight=weights)),
    }


def sites_of(instance):
    rows = (instance["distance"][node] for node in instance["agents"]["node"])
    return [[site for site, distance in enumerate(row) if distance is not None] for row in rows]


def payments(instance, profile):
    agents = rows_of(instance["agents"])
    loads = {site: sum(w for (_, w), own in zip(agents, profile, strict=True) if own == site) for site in profile}
    return [
        weight * (instance["distance"][node][site] + Fraction(instance["opening_costs"][site], loads[site]))
        for (node, weight), site in zip(agents, profile, strict=True)
    ]


def every_profile(instance):
    """Each profile's factor and social cost, from every move of every group to any sites."""
    paid = {each: list(map(float, payments(instance, each))) for each in itertools.product(*sites_of(instance))}
    judged = {}
    for profile, old in paid.items():
        factor = 1
        for other, new in paid.items():
            movers = [agent for agent, site in enumerate(other) if site != profile[agent]]
            if len(movers) == 1 or (movers and instance["strong"]):
                factor = max(factor, min(old[i] / new[i] if new[i] else math.inf if old[i] else 1 for i in movers))
        judged[profile] = round(factor, 10), round(sum(old), 8)
    return judged


@settings(max_examples=40)
@given(games(3, 4), st.booleans())
def test_the_methods_and_the_checker_agree_with_trying_every_move(instance, strong):
    instance = instance | {"strong": strong}
    judged = every_profile(instance)
    for profile, (factor, _) in itertools.islice(judged.items(), 0, None, 3):
        assert factor == math.inf or check(ID, instance, {"choices": profile}) == pytest.approx(factor)
    best, cheapest = min(judged.values()), min(cost for _, cost in judged.values())
    exact, auto = answer(ID, instance, "exact"), answer(ID, instance)
    assert (exact.status, auto.status) == ("optimal", "optimal")
    assert (exact.objective, exact.solution["social_cost"], auto.objective) == pytest.approx((*best, best[0]))
    assert auto.solution["social_bound"] <= cheapest + 1e-7
    assert answer(ID, instance, "social-optimum").solution["social_cost"] == pytest.approx(cheapest)


@given(games(5, 7), st.integers(0, 1000))
def test_a_sweep_is_as_stated_and_equal_weights_end_in_an_equilibrium(instance, seed):
    rng, sites = np.random.default_rng(seed), sites_of(instance)
    profile = [int(rng.choice(allowed)) for allowed in sites]
    swept = answer(ID, instance, "best-response", options={"start": list(profile), "max_rounds": 1})
    for agent, allowed in enumerate(sites):
        costs = {site: payments(instance, [*profile[:agent], site, *profile[agent + 1 :]])[agent] for site in allowed}
        profile[agent] = min([profile[agent], *allowed], key=costs.get)
    assert swept.solution["choices"] == profile
    if len(set(instance["agents"]["weight"])) == 1:
        assert answer(ID, instance, "best-response").objective == 1


@given(st.integers(0, 10**6), st.integers(1, 90), st.booleans())
def test_the_cover_keeps_the_published_factors_and_auto_does_no_worse(seed, cost, equal):
    instance = sample(ID, 80, seed) | {"opening_costs": [cost] * 8}
    if equal:
        instance["agents"]["weight"][:] = 2
    covered = answer(ID, instance, "greedy-cover")
    assert covered.objective < (1.781 if equal else 2.258)
    assert seed % 4 or answer(ID, instance).objective <= covered.objective


def two_nodes(*weights):
    agents = {"node": [0, 1, 1], "weight": weights}
    return {"distance": [[0, 1], [1, 0]], "opening_costs": [1, 1], "agents": agents}


@pytest.mark.parametrize(("weights", "papers_factor"), [((3, 3, 1), 24 / 7), ((100, 99, 1), 99.5)])
def test_a_light_agent_does_not_hide_a_heavy_one_as_it_does_in_the_paper(weights, papers_factor):
    assert check(ID, two_nodes(*weights), {"choices": [0, 0, 0]}) == pytest.approx(papers_factor, rel=1e-4)
    assert answer(ID, two_nodes(*weights), "greedy-cover").objective == 1


NO_EQUILIBRIUM = {
    "distance": [[0, 4, None, None], [None, 3, 0, None], [0, None, 0, None], [0, None, None, None]],
    "opening_costs": [47, 7, 12, None],
    "agents": {"node": [0, 1, 2, 3], "weight": [6, 2, 1, 3]},
}


def test_a_cycle_is_noticed_and_auto_then_proves_the_least_factor():
    assert answer(ID, NO_EQUILIBRIUM, "best-response").effort < 8
    outcome = answer(ID, NO_EQUILIBRIUM)
    assert (outcome.solved_by, outcome.status, outcome.objective) == ("exact", "optimal", pytest.approx(94 / 93))


def test_a_search_cut_short_claims_no_bound():
    outcome = answer(ID, NO_EQUILIBRIUM, "exact", effort=0)
    assert (outcome.status, outcome.bound) == ("feasible", 1)


LINE = {"opening_costs": [1, 1, 1], "agents": {"node": [0], "weight": [1]}}


@pytest.mark.parametrize(
    ("instance", "method", "options", "cause"),
    [
        (LINE | {"distance": [[0, 1], [1, 0]]}, "auto", {}, "2 by 2"),
        (LINE | {"distance": [[0, 1, 3], [1, 0, 1], [3, 1, 0]]}, "greedy-cover", {}, "triangle"),
        (LINE | {"distance": [[0, 1, 1], [1, 0, 1], [2, 1, 0]]}, "greedy-cover", {}, "symmetric"),
        (LINE | {"distance": [[1] * 3] * 3}, "greedy-cover", {}, "from itself"),
        (NO_EQUILIBRIUM, "greedy-cover", {}, "null"),
        (NO_EQUILIBRIUM, "best-response", {"start": [0]}, "1 sites for 4"),
        (NO_EQUILIBRIUM, "best-response", {"start": [0, 0, 0, 0]}, "agent 1 may not"),
        (NO_EQUILIBRIUM, "best-response", {"start": [9, 1, 0, 0]}, "agent 0 may not"),
        (sample(ID, 40), "exact", {}, "use best-response"),
    ],
)
def test_what_is_out_of_scope_is_named(instance, method, options, cause):
    outcome = solve(ID, instance, method, options=options)
    assert (outcome.status, cause in outcome.message) == ("invalid", True)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (put("choices", [0]), "for each agent"),
        (put("choices", 3, 1), "forbidden"),
        (put("payments", 0, 1), "a payment"),
        (put("social_cost", 1), "social cost is wrong"),
        (put("social_bound", 60), "social bound"),
    ],
)
def test_a_spoiled_answer_is_refused(spoil, fault):
    assert_refused(ID, NO_EQUILIBRIUM, answer(ID, NO_EQUILIBRIUM).solution, spoil, fault)


def test_auto_lets_groups_move_where_there_are_too_many_profiles_to_try():
    instance = sample(ID, 100) | {"strong": True}
    assert answer(ID, instance, effort=0).objective > 2
    assert answer(ID, instance).objective == 1
