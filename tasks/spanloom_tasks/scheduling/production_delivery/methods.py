"""The methods, for any number of machines."""

from collections.abc import Callable
from functools import partial

import numpy as np

from spanloom_tasks.core import Answer, Context, Ints, Invalid, NoOptions
from spanloom_tasks.scheduling._assignment import Assignment, unit_for
from spanloom_tasks.scheduling._best import AUTO_WORK, Allowance, Best, refusing
from spanloom_tasks.scheduling._jobs import Accuracy
from spanloom_tasks.scheduling._knapsack import Knapsack
from spanloom_tasks.scheduling._selection import Machines
from spanloom_tasks.scheduling.production_delivery import one_machine
from spanloom_tasks.scheduling.production_delivery.model import Instance, Solution
from spanloom_tasks.scheduling.production_delivery.orders import Orders

AUTO_EPSILON = 0.1


def auto(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _optimize(instance, context, brief=True)


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _optimize(instance, context, brief=False)


def profit_dp(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    return _in_turn(instance, context, one_machine.most_profit, 1, "use fptas or auto")


def fptas(instance: Instance, options: Accuracy, context: Context) -> Answer[Solution]:
    choose = partial(one_machine.rounded_by_top, epsilon=options.epsilon)
    return _in_turn(instance, context, choose, 1 / (1 + options.epsilon), "raise epsilon or use auto")


def fptas_proportional(instance: Instance, options: Accuracy, context: Context) -> Answer[Solution]:
    _require_proportional(instance)
    choose = partial(one_machine.rounded_by_estimate, epsilon=options.epsilon)
    return _in_turn(instance, context, choose, 1 / (1 + options.epsilon), "raise epsilon or use auto")


def one_per_window(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    _require_proportional(instance)
    return _in_turn(instance, context, one_machine.one_per_window, 1 / 4, "use auto")


def _require_proportional(instance: Instance) -> None:
    for row in np.flatnonzero(instance.profit != instance.jobs.duration)[:1]:
        raise Invalid(f"this method needs each profit to equal the duration, unlike in row {row} of jobs; use fptas")


def _in_turn(
    instance: Instance, context: Context, choose: Callable[..., Ints], share: float, advice: str
) -> Answer[Solution]:
    orders = Orders.of(instance)
    best = orders.nothing()
    with refusing(advice):
        one_machine.fill_machines(orders, best, partial(choose, allowance=Allowance(context)), share)
    return best.answer(Solution(schedule=orders.schedule(best.choice)))


def _optimize(instance: Instance, context: Context, brief: bool) -> Answer[Solution]:
    orders = Orders.of(instance)
    best, several = orders.nothing(), orders.machine_count > 1
    with best.trying():
        best.offer(orders.list_schedule(context))
    filled = best.proven
    if not filled:
        with best.trying():
            allowance = Allowance(context, AUTO_WORK) if brief or several else Allowance(context)
            one_machine.fill_machines(orders, best, partial(one_machine.most_profit, allowance=allowance), 1)
            filled = True
    if not filled:
        with best.trying():
            proportional = np.array_equal(orders.worth, orders.duration)
            rounded = one_machine.rounded_by_estimate if proportional else one_machine.rounded_by_top
            choose = partial(rounded, allowance=Allowance(context, 4 * AUTO_WORK), epsilon=AUTO_EPSILON)
            one_machine.fill_machines(orders, best, choose, 1 / (1 + AUTO_EPSILON))
    if several and not best.proven:
        with best.trying():
            limited = brief or orders.machine_count > 3
            search_states(orders, best, Allowance(context, AUTO_WORK / 2) if limited else Allowance(context))
    if not best.proven:
        with best.trying():
            solve_model(orders, best, context, brief)
    return best.answer(Solution(schedule=orders.schedule(best.choice)))


def search_states(orders: Orders, best: Best, allowance: Allowance) -> None:
    """Prove the optimum, by the states that may still beat the best choice."""
    front, knapsack = Machines(orders, allowance), Knapsack(orders.duration, orders.worth)
    offered, idle_until = orders.worth.cumsum(), orders.idle_until()
    for job in range(len(orders)):
        allowance.spend(len(orders))
        front.place(job, orders.latest[job])
        ends, lost = front.states[:-1], front.states[-1]
        np.maximum(ends, idle_until[job], out=ends)
        room = (orders.latest[-1] - ends).sum(axis=0, dtype=float)
        front.keep(offered[job] - lost + knapsack.most(job + 1, room) > best.value)
        if not len(front):
            break
        front.prune(list(front.states))
    else:
        best.offer(front.choice(int(front.states[-1].argmin())))
    best.tighten(best.value)


def solve_model(orders: Orders, best: Best, context: Context, brief: bool) -> None:
    Assignment.admit(len(orders), orders.machine_count, brief)
    unit = unit_for(best.bound)
    allowed = np.arange(len(orders))[:, None] >= np.arange(orders.machine_count)  # machines are interchangeable
    model = Assignment(allowed, brief, cost=-orders.worth / unit)
    orders.add_ends(model, orders.latest, unit_for(orders.latest[-1]))
    machine, bound = model.run(best, context)
    if machine is not None:
        machine[orders.ends(machine) > orders.latest] = -1  # late by less than the model can tell
        best.offer(machine)
    best.tighten(np.floor(-bound * unit))
