import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spanloom_tasks.core import Context, OutOfTime, Sense
from spanloom_tasks.scheduling._best import Allowance, Overgrown
from spanloom_tasks.scheduling._states import Trail, cells, undominated


@given(st.integers(1, 4).flatmap(lambda width: st.lists(st.tuples(*[st.integers(-2, 3)] * width), min_size=1)))
def test_just_the_undominated_states_stay_once_each(states):
    def beats(one, other):
        return one != other and one[:-3] == other[:-3] and all(a <= b for a, b in zip(one, other, strict=True))

    kept = [states[place] for place in undominated(list(np.array(states).T))]
    assert kept == sorted({state for state in states if not any(beats(other, state) for other in states)})


@pytest.mark.parametrize("growth", [1e-15, 1e-6, 0.01, 0.5])
def test_values_in_one_cell_differ_by_at_most_its_growth(growth):
    values = np.concatenate([np.arange(3000), 10**9 + np.arange(3000)])
    cell = cells(values, growth)
    assert (np.diff(cell) >= 0).all()
    assert (values <= values[np.searchsorted(cell, cell)] * (1 + growth) * (1 + 1e-12)).all()


@pytest.mark.parametrize("move_count", [2, 3, 1000])
def test_a_trail_gives_back_the_moves_across_snapshots(move_count):
    rng, trail = np.random.default_rng(0), Trail(move_count)
    tags, paths = np.zeros(1, np.int64), [[]]
    for _ in range(100):
        parents, moves = rng.integers(len(tags), size=5), rng.integers(move_count, size=5)
        tags = trail.shifted(tags)[parents] + moves
        paths = [[*paths[parent], move] for parent, move in zip(parents, moves, strict=True)]
    assert [trail.moves(int(tag)).tolist() for tag in tags] == paths


def test_an_allowance_refuses_a_step_beyond_its_work_memory_or_time():
    with pytest.raises(Overgrown):
        Allowance(Context(Sense.MINIMIZE), 10).spend(11)
    with pytest.raises(Overgrown):
        Allowance(Context(Sense.MINIMIZE, memory_limit=100)).spend(1, 101)
    with pytest.raises(OutOfTime):
        Allowance(Context(Sense.MINIMIZE, time_limit=1)).spend(1e12)
