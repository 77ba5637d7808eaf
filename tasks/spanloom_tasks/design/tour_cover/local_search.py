"""Shortens a tour by taking a few stops out and touching their arcs afresh."""

import itertools

import numpy as np

from spanloom_tasks.core import Context, FloatMatrix, Ints
from spanloom_tasks.design.tour_cover.district import District

RUNS = (1, 2, 4)
"""How many consecutive stops are taken out."""


def shortened(district: District, tour: list[int], context: Context) -> list[int] | None:
    """A tour from the same root, once a pass gains nothing or the rounds end. None if they end before it can start."""
    distance = np.empty((len(district), len(district)))
    for node in range(len(district)):
        if not context.next_round():
            return None
        distance[node] = district.distances(node)
    stops, gained = np.array(tour), True
    while gained:
        stops, gained = np.array(district.passed(stops.tolist())), False
        for run, place in itertools.product(RUNS, range(len(stops) - 1, 0, -1)):
            if not context.next_round():
                return list(stops.tolist())
            trial = _completed(np.append(stops[:place], stops[place + run :]), district.needs, distance)
            before, after = (distance[each, np.roll(each, -1)].sum() for each in (stops, trial))
            if after <= before:
                stops, gained = trial, gained or after < before * (1 - 1e-9)
    return list(stops.tolist())


def _completed(stops: Ints, needs: Ints, distance: FloatMatrix) -> Ints:
    """Keep inserting the node whose detour is least for each need that it meets."""
    absent = np.bincount(stops, minlength=len(distance)) == 0
    needs = needs[:, absent[needs[0]] & absent[needs[1]]]
    while needs.size:
        nodes, met = np.unique(needs, return_counts=True)
        onward = np.append(stops[1:], stops[0])
        detour = distance[stops, nodes[:, None]] + distance[nodes[:, None], onward] - distance[stops, onward]
        best, place = divmod(int((detour / met[:, None]).argmin()), len(stops))
        stops, needs = np.insert(stops, place + 1, nodes[best]), needs[:, (needs != nodes[best]).all(axis=0)]
    return stops
