"""The likelihood of a record's years being as wet or dry as its neighbours say.

A year's normal score, under a trial curve, follows its neighbours' by a Gaussian copula. Two things
about that are uncertain and are integrated out: how closely this site follows, and the level,
spread and skew of the neighbours' own scores, which were ranked in records of finite length.
Without the second, gauges with the very same years would seem to add to one another.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.special import log_ndtr, ndtri

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.generalised import GeneralisedCurve
from hydrofreq.methods.network.model.correlation import Wetness
from hydrofreq.posterior.likelihood import variates

# How much more or less closely than the correlogram says a site may follow, in Fisher's z.
_STEPS = np.linspace(-2, 2, 5)
_FOLLOWING = 0.35 * _STEPS
_FIRST_VARIATE, _STEP, _ENTRIES = -12.0, 2.0**-9, 2**14
_SCORES_AT_ONCE = 60_000  # so that they stay in the processor's cache


@cache
def _tables(family: type[GeneralisedCurve]) -> tuple[Array, Array]:
    """By reduced variate: the normal score, and the mean score of all that is lower."""
    variate = _FIRST_VARIATE + _STEP * (np.arange(_ENTRIES) + 0.5)
    below, above = family.variate_cdf(variate), family.variate_sf(variate)
    scores = np.clip(np.where(below < 0.5, ndtri(below), -ndtri(above)), -8, 8)
    lower = -np.exp(-0.5 * scores**2 - log_ndtr(scores)) / np.sqrt(2 * np.pi)
    return scores.astype(np.float32), lower.astype(np.float32)


def _normal_scores(curves: GeneralisedCurve, exact: Array) -> Array:
    """(rows, years, draws). A NaN was set aside as below the least of the rest, which is 0."""
    aside = np.isnan(exact)
    entry = variates(curves.map(lambda value: value[:, None]), np.where(aside, 0, exact)[..., None])
    entry -= _FIRST_VARIATE
    entry /= _STEP
    at = np.clip(entry, 0, _ENTRIES - 1, out=entry).astype(np.intp)
    table, lower = _tables(type(curves))
    scores = table.take(at, mode="clip")
    scores[aside] = lower.take(at[aside], mode="clip")
    return scores


class Copula:
    """For a batch of records of one length. Each product is of one row's matrices alone."""

    def __init__(self, wetness: Sequence[Wetness]) -> None:
        usual = np.sqrt([one.explained for one in wetness])[:, None]
        signal = np.array([one.expected for one in wetness])[:, None] / np.maximum(usual, 1e-9)
        typical = np.arctanh(np.sqrt(np.square(usual).mean(axis=-1, keepdims=True)))
        rho = np.tanh(np.arctanh(usual) * np.maximum(1 + _FOLLOWING[:, None] / typical, 0))
        rho = np.minimum(rho, 0.99)
        mean, precision = rho * signal, 1 / (1 - rho**2)
        # Sampling errors of the neighbours' mean, spread and skew, as Hermite polynomials.
        errors = np.stack([np.ones_like(signal), signal / 2**0.5, (signal**2 - 1) / 6**0.5], 2)
        lent = np.array([one.lent_years for one in wetness]).reshape(-1, 1, 1, 1)
        drift = rho[:, :, None] * errors / np.sqrt(lent)
        weighted = drift * precision[:, :, None]
        root = np.linalg.cholesky(np.eye(3) + weighted @ drift.swapaxes(2, 3))
        lever = np.linalg.solve(root, weighted).reshape(len(rho), -1, rho.shape[-1])
        offset = np.linalg.solve(root, weighted @ mean[..., None]).reshape(len(rho), -1, 1)
        constant = 0.5 * (np.log(precision) - precision * mean**2).sum(axis=-1) - 0.5 * _STEPS**2
        constant -= np.log(np.diagonal(root, 0, 2, 3)).sum(axis=-1)
        parts = 0.5 * (1 - precision), precision * mean, lever, offset, constant[..., None]
        self._parts = [part.astype(np.float32) for part in parts]

    def log_density(self, curves: GeneralisedCurve, exact: Array, rows: Integers) -> Array:
        """(rows, draws), up to a constant. `curves` and `exact` are those of these rows."""
        found = np.empty_like(curves.shape)
        size = max(1, _SCORES_AT_ONCE // (exact.shape[1] * found.shape[1]))
        for some in (slice(first, first + size) for first in range(0, len(rows), size)):
            squares, linear, lever, offset, constant = (part[rows[some]] for part in self._parts)
            scores = _normal_scores(curves.take(some), exact[some])
            absorbed = np.square(lever @ scores - offset).reshape(len(scores), len(_STEPS), 3, -1)
            terms = linear @ scores + squares @ np.square(scores) + absorbed.sum(axis=2) / 2
            terms += constant
            most = terms.max(axis=1)
            found[some] = most + np.log(np.exp(terms - most[:, None]).sum(axis=1))
        return found
