"""Finds problems from the words of a user's own question."""

import math
import re
from collections import Counter

from spanloom_tasks.core import catalogue
from spanloom_tasks.core.problem import AnyProblem

CLOSE = 0.6
"""A problem is listed if it scores this share of the best one."""

STEM = 6
"""Words that agree in this many letters count as one."""

_FILLERS = frozenset(
    re.findall(
        r"\w+",
        "a an and are as at be best by can do for from how i in into is it make me my need of on or our problem "
        "should that the to we what when where which with",
    )
)
_ENDING = re.compile(r"(?<=\w{3})(ations?|ments?|ings?|ers?|ies|ed|es|e|y|(?<!s)s)$")
_SPELLINGS = {"colour": "color", "isa": "iza", "ise": "ize", "isi": "izi", "tre$": "ter", "bre$": "ber"}


def find(question: str) -> list[AnyProblem]:
    """The problems that fit the question, the best first. Rare words, ids and summaries count most."""
    problems = [catalogue.load(id) for id in catalogue.problem_ids()]
    weights = [_weights(problem) for problem in problems]
    scores = [0.0] * len(problems)
    for stem in _stems(question):
        having = [place for place, weight in enumerate(weights) if weight[stem]]
        for place in having:
            scores[place] += weights[place][stem] * math.log(1 + len(problems) / len(having))
    ranked = sorted(zip(scores, problems, strict=True), key=lambda pair: -pair[0])
    return [problem for score, problem in ranked if score and score >= CLOSE * ranked[0][0]]


def _weights(problem: AnyProblem) -> Counter[str]:
    fields = (spec.meaning for spec in problem.instance.fields.values())
    body = " ".join([problem.definition, problem.source, *fields, *(method.name for method in problem.methods)])
    return Counter(dict.fromkeys(_stems(body), 2) | dict.fromkeys(_stems(f"{problem.id} {problem.summary}"), 3))


def _stems(text: str) -> set[str]:
    return {_stem(word) for word in re.findall(r"\w+", text.lower()) if word not in _FILLERS}


def _stem(word: str) -> str:
    for british, american in _SPELLINGS.items():
        word = re.sub(british, american, word)
    return re.sub(r"(.)\1$", r"\1", _ENDING.sub("", word))[:STEM]
