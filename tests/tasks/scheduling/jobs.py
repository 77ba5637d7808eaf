"""What the tests of jobs on machines share."""

from hypothesis import strategies as st

from spanloom_tasks.core import Context, Sense

EPSILONS = (0.01, 0.1, 0.5, 0.9)
tops = st.sampled_from([6, 40, 10**9])


def numbers(count, top, least=0):
    """Spread evenly up to `top`, where Hypothesis alone would favour tiny values."""
    spread = st.integers(0, 2**32).map(lambda seed: least + seed * 2654435761 % (top - least + 1))
    return st.lists(spread, min_size=count, max_size=count)


def untimed():
    return Context(Sense.MINIMIZE)


def changing(*path):
    """Spoil a solution: set what the path leads to, to the path's last item."""

    def spoil(solution):
        for key in path[:-2]:
            solution = solution[key]
        solution[path[-2]] = path[-1]

    return spoil
