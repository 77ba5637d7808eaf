"""The plainest queue: an array that is scanned for its least key. It uses the storage of a single heap."""

from spanloom_tasks.core import inner
from spanloom_tasks.routing.shortest_paths.heaps import Heaps


@inner
def lower(array: Heaps, node: int, key: float, queued: bool) -> None:
    if not queued:
        array.place[node], array.nodes[array.sizes[0]] = array.sizes[0], node
        array.sizes[0] += 1
    array.keys[array.place[node]] = key


@inner
def extract(array: Heaps) -> int:
    keys, nodes, place, sizes, _ = array
    sizes[0] -= 1
    last = sizes[0]
    best, key = last, keys[last]
    for index in range(last):
        if keys[index] < key:
            best, key = index, keys[index]
    least = nodes[best]
    keys[best], nodes[best], place[nodes[last]] = keys[last], nodes[last], best
    return int(least)
