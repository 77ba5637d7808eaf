"""Random numbers inside kernels: SplitMix64, whose stream is the same on every machine and NumPy release."""

import numpy as np
from numpy.typing import NDArray

from spanloom_tasks.core import kernel

Stream = NDArray[np.uint64]


def stream(rng: np.random.Generator) -> Stream:
    """A new stream, seeded from the run's generator."""
    return np.array([rng.bit_generator.random_raw()], np.uint64)


@kernel
def uniform(state: Stream) -> float:
    """A number in [0, 1)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@kernel
def below(state: Stream, count: int) -> int:
    """A whole number from 0 to `count` - 1."""
    return int(uniform(state) * count)
