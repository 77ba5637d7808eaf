"""Which consecutive primes a sketch needs."""

import itertools
import math

import numpy as np

from spanloom_tasks.core import Ints, Invalid
from spanloom_tasks.online.stream_frequencies.model import Instance

_MOST_COUNTERS = 2**38
"""More than any machine holds. Primes are not sought for a larger sketch."""

_WIDEST_GAP = 400
"""Consecutive primes up to the square root of 2^63 are closer than this."""

ADVICE = "use exact, which stores only the items that occur"


def moduli_from(instance: Instance, first: int) -> Ints:
    """The moduli that begin with the least prime from `first` on."""
    moduli = _within(instance, first, _MOST_COUNTERS)
    if moduli is None:
        raise _too_large()
    return moduli


def fewest_moduli(instance: Instance, most: float = math.inf) -> Ints | None:
    """The moduli with the least sum, and on a tie the least first prime. None if that sum is above `most`."""
    best, ceiling, unsought = None, min(most, _MOST_COUNTERS), False
    for first in _candidates(instance.domain_size):
        if (moduli := _within(instance, first, ceiling)) is not None:
            best, ceiling = moduli, int(moduli.sum()) - 1
        elif best is None and most > _MOST_COUNTERS:
            unsought |= _least_sum(instance, first)[0] <= most
    if best is None and unsought:
        raise _too_large()
    return best


def primes_from(first: int, count: int) -> Ints:
    width = 64 + int(1.3 * count * math.log(first + 20 * count))
    while len(primes := _primes_between(first, first + width)) < count:
        width *= 2
    return primes[:count]


def _too_large() -> Invalid:
    return Invalid(f"the sketch would need more than {_MOST_COUNTERS:.1e} counters; {ADVICE}")


def _candidates(domain_size: int) -> list[int]:
    """For each number of cells that two items may share, the least first prime that allows no more; rising."""
    found = {max(domain_size, 2)}
    for factors in itertools.count(2):
        root, margin = int(domain_size ** (1 / factors)), _WIDEST_GAP * (factors + 1)
        primes = _primes_between(root - margin, root + margin).tolist()
        first = next(prime for at, prime in enumerate(primes) if math.prod(primes[at : at + factors]) >= domain_size)
        found.add(first)
        if first == 2:
            break
    return sorted(found)


def _within(instance: Instance, first: int, ceiling: float) -> Ints | None:
    if first > ceiling:
        return None
    least, arrays = _least_sum(instance, first)
    if least > ceiling:
        return None
    moduli = primes_from(first, arrays)
    return moduli if moduli.sum() <= ceiling else None


def _least_sum(instance: Instance, first: int) -> tuple[int, int]:
    """A floor on the moduli's sum, and their number. Items share a cell where a prime divides their difference."""
    size, shared, product = instance.domain_size, 0, 1
    if first < size:
        for prime in primes_from(first, size.bit_length()).tolist():
            product *= prime
            shared += product < size
    arrays = max(1, math.ceil(min(shared * size ** (1 - 1 / instance.norm) / instance.accuracy, 2**63) - 1e-9))
    return arrays * first + (arrays - 1) ** 2, arrays


def _primes_between(low: int, high: int) -> Ints:
    low = max(low, 2)
    is_prime = np.ones(max(high - low, 0), bool)
    if high > 4:
        for prime in _primes_between(2, math.isqrt(high - 1) + 1).tolist():
            is_prime[max(prime * prime - low, -low % prime) :: prime] = False
    return np.flatnonzero(is_prime) + low
