"""Arc-disjoint paths, at a cost that depends only on the part of the graph that lies nearer than their targets."""

from collections.abc import Container, Iterator


def disjoint_paths(successors: list[list[int]], start: int, targets: Container[int]) -> Iterator[None]:
    """Yields once for each of the most arc-disjoint paths that can lead from `start` to targets."""
    residual: dict[int, list[int]] = {}
    while path := _shortest(successors, residual, start, targets):
        for tail, head in path:
            residual.setdefault(tail, successors[tail].copy()).remove(head)
            residual.setdefault(head, successors[head].copy()).append(tail)
        yield


def _shortest(
    successors: list[list[int]], residual: dict[int, list[int]], start: int, targets: Container[int]
) -> list[tuple[int, int]]:
    before, queue, path = {start: start}, [start], []
    for node in queue:
        for other in residual.get(node, successors[node]):
            if other in before:
                continue
            before[other] = node
            if other in targets:
                while other != start:
                    path.append((before[other], other))
                    other = before[other]
                return path
            queue.append(other)
    return path
