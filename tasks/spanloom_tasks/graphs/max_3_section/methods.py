"""The methods that use chance."""

import numpy as np

from spanloom_tasks.core import Answer, Context, FloatMatrix, Invalid, NoOptions, Record, field
from spanloom_tasks.graphs.max_3_section.annealing import anneal
from spanloom_tasks.graphs.max_3_section.exact import ENUMERATED_NODES, exact
from spanloom_tasks.graphs.max_3_section.model import Instance, Solution
from spanloom_tasks.graphs.max_3_section.relaxation import bound_by_eigenvalue, relax, rounded
from spanloom_tasks.graphs.max_3_section.swaps import Sections

AUTO_RELAXED_NODES = 300
RELAXED_NODES = 1_200


class SearchOptions(Record):
    restarts: int = field("The further descents after the first.", default=10, minimum=0)


class RoundingOptions(Record):
    theta: float = field(
        "The relaxation's share in a rounding; the rest is noise.", default=0.4035, minimum=0, maximum=1
    )
    rounds: int = field("The roundings, of which the best is kept.", default=100, minimum=1)
    polish: bool = field("Whether to swap nodes afterwards while that gains.", default=True)
    tolerance: float = field("The relative gap at which the relaxation counts as solved.", default=1e-3, above=0)


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    if len(instance.nodes) <= ENUMERATED_NODES:
        return exact(instance, NoOptions(), context)
    sections, solved_by = Sections(instance, context), "local-search"
    warning = _search(sections, 0)
    if sections.count <= AUTO_RELAXED_NODES and not sections.settled:
        vectors, before = relax(sections, RoundingOptions().tolerance), sections.value
        for options in RoundingOptions(theta=1.0), RoundingOptions():
            _round(sections, vectors, options)
        solved_by = "sdp-rounding" if sections.value > before else solved_by
    answer = sections.answer("auto" if anneal(sections) else solved_by)
    answer.message = warning
    return answer


def local_search(instance: Instance, options: SearchOptions, context: Context) -> Answer[Solution]:
    sections = Sections(instance, context)
    warning = _search(sections, options.restarts)
    answer = sections.answer("local-search")
    answer.message = warning
    return answer


def sdp_rounding(instance: Instance, options: RoundingOptions, context: Context) -> Answer[Solution]:
    sections = Sections(instance, context)
    if sections.count > RELAXED_NODES:
        raise Invalid(f"sdp-rounding takes at most {RELAXED_NODES:,} nodes; use auto or local-search")
    if len(sections.weight):
        bound_by_eigenvalue(sections)
        vectors, sections.value = relax(sections, options.tolerance), -1.0  # the first rounding replaces the start
        _round(sections, vectors, options)
    return sections.answer("sdp-rounding")


def _search(sections: Sections, restarts: int) -> str | None:
    """Returns a warning if no descent came to its end."""
    context = sections.context
    bound_by_eigenvalue(sections)
    sections.value = -1.0
    for done in range(restarts + 1):
        part = context.rng.permutation(np.arange(sections.count) % 3)
        finished = sections.descend(part, context.next_round)
        if finished or not done:
            sections.offer(part)
        if not finished:
            return None if done else "the first descent was cut short, so its guarantee does not hold"
        if sections.settled:
            break
    return None


def _round(sections: Sections, vectors: FloatMatrix, options: RoundingOptions) -> None:
    context, best, most = sections.context, sections.best, -1.0
    for _ in range(options.rounds):
        part = sections.rebalance(rounded(vectors, options.theta, context.rng))
        if (value := sections.cut(part)) > most:
            best, most = part, value
        if not context.next_round():
            break
    if options.polish:
        sections.descend(best, lambda: True)
    sections.offer(best)
