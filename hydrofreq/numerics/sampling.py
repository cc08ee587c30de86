"""Seeded random draws that depend on what is asked for, never on what was drawn before."""

import zlib
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.special import gammaincinv, ndtr, ndtri

from hydrofreq.core.arrays import Array

_HALTON_BASES = (2, 3, 5, 7, 11, 13, 17, 19)
_SCORES = np.linspace(-6.0, 6.0, 241)
_VALUES_AT_ONCE = 400_000


def generator(seed: int, purpose: str, *sizes: int) -> np.random.Generator:
    """An independent stream for each purpose and size, so the order of work changes nothing."""
    return np.random.default_rng([seed, zlib.crc32(purpose.encode()), *sizes])


@lru_cache(maxsize=64)
def _even_scores(seed: int, draws: int, dimension: int) -> Array:
    """Normal scores from one coordinate of a randomly shifted Hammersley point set."""
    index = np.arange(draws)
    if dimension == 0:
        uniform = index / draws
    else:
        base, uniform, place = _HALTON_BASES[dimension - 1], np.zeros(draws), 1.0
        while index.any():
            place /= base
            index, digit = np.divmod(index, base)
            uniform += digit * place
    return ndtri((uniform + generator(seed, "shift", dimension).random()) % 1)


@lru_cache(maxsize=256)
def _even_gammas(seed: int, draws: int, dimension: int, shape: int) -> Array:
    table = np.log(gammaincinv(shape, ndtr(_SCORES)))
    return np.exp(np.interp(_even_scores(seed, draws, dimension), _SCORES, table))


def ordered_exceedances(seed: int, draws: int, n: int) -> Array:
    """(draws, n) exceedance probabilities of uniform samples, each sorted from smallest flood."""
    return _accumulated(_spacings(seed, draws, n))


def exceedances_in_blocks(seed: int, draws: int, n: int) -> Iterator[Array]:
    """The same draws, so few at a time that working on them takes little memory."""
    if draws * n <= _VALUES_AT_ONCE:
        yield _one_block(seed, draws, n)
        return
    spacings, size = _spacings(seed, draws, n), max(1, _VALUES_AT_ONCE // n)
    for first in range(0, draws, size):
        yield _accumulated(spacings[:, first : first + size])


_one_block = lru_cache(maxsize=2)(ordered_exceedances)


def _accumulated(spacings: Array) -> Array:
    return np.ascontiguousarray(-np.expm1(np.cumsum(spacings, axis=0)[::-1].T))


def _spacings(seed: int, draws: int, n: int) -> Array:
    """(n, draws) steps in the logarithm of the chance of not being exceeded.

    Order statistics are built downward from the largest, from exponential spacings (Rényi, 1953).
    One set of draws serves every record of a length, so its sampling error would be a bias that
    they all share. To lessen it, the sum over each run of spacings is taken from a low-discrepancy
    set; a sum is independent of its parts' shares, so each draw is still a true sample.
    """
    spacings = generator(seed, "ordered samples", n).standard_exponential((n, draws))
    cuts = {0, 1, 2, 4, max(7, n // 5), max(7, n // 2), n - n // 5, n - 2, n - 1, n}
    for dimension, (first, last) in enumerate(pairwise(sorted(c for c in cuts if 0 <= c <= n))):
        run = spacings[first:last]
        run *= _even_gammas(seed, draws, dimension, last - first) / run.sum(axis=0)
    spacings /= np.arange(-n, 0)[:, None]
    return spacings
