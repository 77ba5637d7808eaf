import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom import reference
from spanloom_tasks.core import catalogue
from tests.support import answer, assert_refused, sample, solve
from tests.tasks.online.streams import put, rows_of

ID = "games.russian-cards"


def announcing(hands, *offers):
    rows = [
        {"party": party, "option": number, "card": int(card)}
        for party, options in enumerate(offers)
        for number, option in enumerate(options)
        for card in option
    ]
    return {"hands": hands, "announcements": rows[::-1]}


def classic(options):
    return announcing([[0, 1, 2], [3, 4, 5]], options.split())


def built(size, seed=0):
    instance = sample(ID, size, seed)
    return instance | {"announcements": answer(ID, instance, seed=seed).solution["announcements"]}


def offers_of(instance):
    size = len(instance["hands"][0])
    cards = np.reshape(instance["announcements"]["card"], (size - 2, -1, size))
    return [[frozenset(option) for option in options] for options in cards.tolist()]


def informative(hands, offers):
    return all(
        sum(option.isdisjoint(hand) for option in options) == 1
        for speaker, options in enumerate(offers)
        for party, hand in enumerate(hands)
        if party != speaker
    )


@given(st.integers(3, 5), st.integers(0, 1000), st.integers(0, 2), st.integers(0, 2))
def test_the_audit_agrees_with_the_definitions(size, seed, dropped, added):
    instance, rng = built(size, seed), np.random.default_rng(seed)
    hands, offers = instance["hands"].tolist(), offers_of(instance)
    for hand, options in zip(hands, offers, strict=False):
        extra = (frozenset(rng.choice(size * (size - 1) + 1, size, replace=False).tolist()) for _ in range(added))
        options[:] = dict.fromkeys([*options[dropped:], *extra, frozenset(hand)])
    cards = set().union(*hands)
    deals = [(*picks, cards.difference(*picks)) for picks in itertools.product(*offers)]
    deals = [deal for deal in deals if len(deal[-1]) == size]
    safe = all(set().union(*held) == cards for held in zip(*deals, strict=True))
    outcome = answer(ID, announcing(hands, *offers))
    verdict = [outcome.solution[name] for name in ("informative", "safe", "deal_count")]
    assert verdict == [informative(hands, offers), safe, len(deals)]
    if verdict[0]:
        left = sum(informative(deal, offers) for deal in deals)
        assert outcome.message.endswith("only the true one." if left == 1 else f"keeps {left}.")


@pytest.mark.parametrize("size", range(3, 31))
def test_the_grid_is_informative_and_safe_with_sorted_options(size):
    instance = sample(ID, size, size)
    solution = answer(ID, instance, seed=size).solution
    assert (solution["informative"], solution["safe"], solution["deal_count"]) == (True, True, None)
    assert len(rows_of(solution["witnesses"])) == (2 * size - 3) * (size - 2)
    for options in np.reshape(solution["announcements"]["card"], (size - 2, 2 * size - 1, size)).tolist():
        assert options == sorted(map(sorted, options))


@pytest.mark.parametrize(
    ("options", "safe"), [("012 034 056 135 246", True), ("012 034 056 134 256", False), ("012 034 015", False)]
)
def test_the_papers_examples_get_their_verdicts(options, safe):
    solution = answer(ID, classic(options)).solution
    assert (solution["informative"], solution["safe"], solution["deal_count"]) == (True, safe, 3)


@pytest.mark.parametrize(("size", "left"), [(4, "3"), *((size, "only the true one") for size in range(5, 11))])
def test_the_audit_shows_that_safe_announcements_leak_the_deal(size, left):
    outcome = answer(ID, built(size))
    assert outcome.solution["safe"]
    assert outcome.message.startswith("This is not secure communication")
    assert outcome.message.endswith(f"keeps {left}.")


def test_the_help_and_every_answer_warn_and_nothing_calls_it_secure():
    problem = catalogue.load(ID)
    messages = answer(ID, sample(ID, 4)).message, answer(ID, classic("012 016")).message
    for text in problem.summary, reference.page(problem), *messages:
        assert "leak the deal" in text
        assert text.count("secure") == text.count("not secure")


@pytest.mark.parametrize(
    ("instance", "method", "cause"),
    [
        ({"hands": []}, "auto", "n >= 3"),
        ({"hands": [[0, 1, 2], [3, 4, 7]]}, "auto", "not in the deck"),
        (classic(""), "auto", "exactly the parties"),
        (announcing([[0, 1, 2], [3, 4, 5]], ["012"], ["345"]), "auto", "exactly the parties"),
        (classic("012 03"), "auto", "give each 3 cards"),
        (classic("012 033"), "auto", "distinct cards"),
        (classic("012 037"), "auto", "distinct cards"),
        (classic("012 210"), "auto", "repeats"),
        (classic("012"), "grid", "use audit"),
        ({"hands": [[0, 1, 2], [3, 4, 5]]}, "audit", "use grid"),
    ],
)
def test_bad_input_is_named(instance, method, cause):
    outcome = solve(ID, instance, method)
    assert (outcome.status, cause in outcome.message) == ("invalid", True)


def test_an_audit_that_could_never_end_is_refused():
    outcome = solve(ID, built(25))
    assert (outcome.status, "about 11 cards" in outcome.message) == ("invalid", True)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (put("intruder_card", 5), "intruder's card"),
        (put("informative", False), "informative is wrong"),
        (put("deal_count", 4), "there are 3"),
        (put("deal_count", None), "must count"),
        (put("witnesses", "option", [0, 0, 0]), "bear out"),
        (put("witnesses", "option", 0, 2), "or the intruder's card"),
        (put("witnesses", "option", 0, 5), "does not exist"),
        (put("witnesses", "deal", 0, 1), "every announcer"),
        (put("announcements", "card", 0, 5), "not the announcements"),
        (lambda solution: solution.update(safe=False, witnesses=[]), "safety is wrong"),
    ],
)
def test_a_spoiled_audit_is_refused(spoil, fault):
    instance = classic("012 034 056 135 246")
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)


@pytest.mark.parametrize(
    ("options", "fault"),
    [("012 016 034 135 245", "informative is wrong"), ("034 056 135 246", "own hand"), ("012 01", "3 cards")],
)
def test_spoiled_announcements_are_refused(options, fault):
    instance = {"hands": [[0, 1, 2], [3, 4, 5]]}
    spoil = put("announcements", classic(options)["announcements"])
    assert_refused(ID, instance, answer(ID, instance).solution, spoil, fault)
