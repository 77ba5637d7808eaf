"""Finite fields of square order, as tables, and linear algebra on many small matrices at once."""

import itertools

import numpy as np
from numpy.typing import NDArray

Elements = NDArray[np.int32]

WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
"""With these, the Miller-Rabin test is exact below 2^64."""


def prime_power(number: int) -> tuple[int, int] | None:
    """The prime and the exponent, if there are such, of a number from 2 to 2^63."""
    for exponent in range(1, number.bit_length()):
        root = number if exponent == 1 else round(number ** (1 / exponent))
        if root**exponent == number and _is_prime(root):
            return root, exponent
    return None


def _is_prime(number: int) -> bool:
    twos = ((number - 1) & (1 - number)).bit_length() - 1
    odd = (number - 1) >> twos
    return number in WITNESSES or all(
        pow(witness, odd, number) == 1 or any(pow(witness, odd << step, number) == number - 1 for step in range(twos))
        for witness in WITNESSES
    )


class Field:
    """The field with q^2 elements. An element is a polynomial over the prime field, written as a number in its base."""

    def __init__(self, q: int) -> None:
        prime, exponent = prime_power(q) or (0, 0)
        self.size = q * q
        weights = prime ** np.arange(2 * exponent)
        digits = np.arange(self.size)[:, None] // weights % prime
        power = np.array(_powers_of_x(prime, 2 * exponent)) @ weights
        log = np.zeros(self.size, int)
        log[power] = np.arange(self.size - 1)
        nonzero = np.arange(self.size) > 0
        product = power[(log[:, None] + log) % len(power)] * nonzero * nonzero[:, None]
        self._product = product.ravel().astype(np.int32)
        self._sum = ((digits[:, None] + digits) % prime @ weights).ravel().astype(np.int32)
        self._negative = (-digits % prime @ weights).astype(np.int32)
        self._conjugate = (power[q * log % len(power)] * nonzero).astype(np.int32)

    def add(self, one: Elements, other: Elements) -> Elements:
        return np.asarray(self._sum.take(one * self.size + other))

    def multiply(self, one: Elements, other: Elements) -> Elements:
        return np.asarray(self._product.take(one * self.size + other))

    def dot(self, one: Elements, other: Elements) -> Elements:
        """The sum of products along the last axis."""
        total = self.multiply(one[..., 0], other[..., 0])
        for place in range(1, one.shape[-1]):
            total = self.add(total, self.multiply(one[..., place], other[..., place]))
        return total

    def form(self, one: Elements, other: Elements) -> Elements:
        """The Hermitian form along the last axis."""
        return self.dot(one, self._conjugate[other])

    def ranks(self, bases: Elements) -> NDArray[np.int64]:
        """The rank of the Gram matrix of each basis, by elimination without division."""
        gram = self.form(bases[:, :, None], bases[:, None])
        each, ranks = np.arange(len(gram)), np.zeros(len(gram), np.int64)
        while gram.shape[1]:
            top, gram = gram[:, 0], gram[:, 1:]
            column = (top != 0).argmax(axis=1)
            pivot = top[each, column]
            ranks += pivot != 0
            scaled = self.multiply(gram, np.maximum(pivot, 1)[:, None, None])
            gram = self.add(scaled, self.multiply(self._negative[gram[each, :, column]][:, :, None], top[:, None]))
        return ranks


def _powers_of_x(prime: int, degree: int) -> list[tuple[int, ...]]:
    """All nonzero polynomials of lower degree, as the powers of x modulo the first primitive polynomial."""
    for rest in itertools.product(range(1, prime), *[range(prime)] * (degree - 1)):
        powers = [(1, *[0] * (degree - 1))]
        while len(powers) == 1 or powers[-1] != powers[0]:
            *low, high = powers[-1]
            powers.append(tuple((digit + high * term) % prime for digit, term in zip((0, *low), rest, strict=True)))
        if len(powers) == prime**degree:
            return powers[:-1]
    raise AssertionError("every degree has a primitive polynomial")
