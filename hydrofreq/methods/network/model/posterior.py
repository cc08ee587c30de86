"""A site's posterior over GEV, GLO and LN3, from its own floods and what the network lends."""

from __future__ import annotations

from functools import lru_cache, partial

import numpy as np
from scipy.special import log_ndtr, ndtri

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.generalised import GeneralisedCurve
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.methods.network.model.correlation import Wetness
from hydrofreq.methods.network.model.lending import Loan
from hydrofreq.methods.network.model.summaries import SKEW_PER_LCV
from hydrofreq.numerics.special import nonzero
from hydrofreq.posterior.families import LSKEWNESS_RANGE, MEMBERS, AveragedFamily
from hydrofreq.posterior.inference import Posterior, _central_curve, _tame
from hydrofreq.posterior.sampler import normalised, sample
from hydrofreq.posterior.samples import Scaled, scaled, with_small_values_censored

_DEGREES = 6
_SHIFT = np.array([0, 0, 0.0])
_WIDEN = np.array([1, 1, 1.0])
_CENSOR = True
# How much better or worse than the correlogram says a site may follow its neighbours, in Fisher's z.
_FOLLOWING = np.linspace(-2, 2, 5)
_FOLLOWING_SD = 0.25
_FOLLOWING_MEAN = 0.0
_VARIATES = np.linspace(-12, 20, 1025)


@lru_cache(maxsize=3)
def _score_table(curve: type[GeneralisedCurve]) -> tuple[Array, Array]:
    below, above = curve.variate_cdf(_VARIATES), curve.variate_sf(_VARIATES)
    scores = np.clip(np.where(below < 0.5, ndtri(below), -ndtri(above)), -8, 8).astype(np.float32)
    return scores, np.diff(scores)


def _normal_scores(curves: GeneralisedCurve, values: Array) -> Array:
    """(values, draws), from a table of the family's reduced variate."""
    loc, scale, shape = (part[0].astype(np.float32) for part in curves.in_order())
    step = np.float32(_VARIATES[1] - _VARIATES[0])
    at = (values.astype(np.float32)[:, None] - loc) * (shape / scale)
    np.log1p(np.maximum(at, np.float32(-0.9999999), out=at), out=at)
    at /= shape * step
    at -= np.float32(_VARIATES[0]) / step
    np.clip(at, 0, len(_VARIATES) - 2, out=at)
    cell = at.astype(np.int32)
    scores, rises = _score_table(type(curves))
    return scores.take(cell, mode="clip") + rises.take(cell, mode="clip") * (at - np.floor(at))


class _Copula:
    """The density of a record's normal scores given its neighbours', over that without them."""

    def __init__(self, wetness: Wetness) -> None:
        usual = np.sqrt(wetness.explained)
        signal = wetness.expected / np.maximum(usual, 1e-9)
        typical = np.sqrt(wetness.explained.mean())
        moved = np.arctanh(typical) + _FOLLOWING_MEAN + _FOLLOWING_SD * _FOLLOWING[:, None]
        rho = np.tanh(np.arctanh(usual) * np.maximum(moved, 0) / np.arctanh(typical))
        mean, precision = rho * signal, 1 / (1 - rho**2)
        hermite = np.array([np.ones_like(signal), signal / 2**0.5, (signal**2 - 1) / 6**0.5])
        drift = rho[:, None] * hermite / np.sqrt(wetness.lent_years)
        weighted = drift * precision[:, None]
        root = np.linalg.cholesky(np.eye(3) + weighted @ drift.swapaxes(1, 2))
        lever = np.linalg.solve(root, weighted)
        self.squares = (0.5 * (1 - precision)).astype(np.float32)
        self.linear = (precision * mean).astype(np.float32)
        self.lever = lever.reshape(-1, len(signal)).astype(np.float32)
        self.offset = (lever @ mean[..., None]).reshape(-1, 1).astype(np.float32)
        constant = 0.5 * (np.log(precision) - precision * mean**2).sum(axis=1) - 0.5 * _FOLLOWING**2
        self.constant = (constant - np.log(np.diagonal(root, 0, 1, 2)).sum(axis=1))[:, None]

    def log_density(self, scores: Array) -> Array:
        absorbed = np.square(self.lever @ scores - self.offset).reshape(len(_FOLLOWING), 3, -1)
        terms = self.squares @ np.square(scores) + self.linear @ scores + 0.5 * absorbed.sum(axis=1)
        terms += self.constant
        most = terms.max(axis=0)
        return most + np.log(np.exp(terms - most).sum(axis=0))


def _log_prior(
    loan: Loan,
    member: AveragedFamily,
    data: Scaled,
    copula: _Copula | None,
    curves: LocationScale,
    _: Integers,
) -> Array:
    loc, scale, shape = curves.in_order()
    t3, slope = member.lskewness_and_slope(shape)
    mean, spread = member.lmoments(nonzero(np.clip(shape, *member.model.shapes), 1e-8))
    l1, l2 = data.restore(loc + scale * mean), data.span * scale * spread
    found = np.log(data.restore(curves.isf(0.5))), np.log(l2 / (l1 - l2)), t3 - SKEW_PER_LCV * l2 / l1
    density = np.log(slope / (l1 - l2))
    scales = loan.scale * _WIDEN * np.sqrt(1 - 2 / _DEGREES)
    for value, centre, width in zip(found, loan.mean + _SHIFT, scales, strict=True):
        density -= (_DEGREES + 1) / 2 * np.log1p(np.square((value - centre) / width) / _DEGREES)
    if copula:
        exact = data.observations.exact[0]
        aside = np.isnan(exact)
        scores = _normal_scores(curves, np.where(aside, 0, exact))
        if aside.any():
            floor = scores[0]
            scores[aside] = -np.exp(-0.5 * floor**2 - log_ndtr(floor)) / np.sqrt(2 * np.pi)
        density += copula.log_density(scores)
    return np.where((LSKEWNESS_RANGE[0] < t3) & (t3 < LSKEWNESS_RANGE[1]), density, -np.inf)


def posterior(loan: Loan, seed: int, pilot: int, count: int) -> Posterior:
    observations = Observations(loan.flows[None])
    data = scaled(with_small_values_censored(observations) if _CENSOR else observations)
    copula = _Copula(loan.wetness) if loan.wetness.explained.any() and _FOLLOWING_SD else None
    parts, log_weights = [], []
    for member in MEMBERS.values():
        prior = partial(_log_prior, loan, member, data, copula)
        draws = sample(member.model, data.observations, prior, seed, pilot, count)
        parts.append(_tame(draws, member.model))
        log_weights.append(draws.log_weight)
    t3 = np.hstack([m.lskewness_and_slope(c.in_order()[2])[0] for m, c in zip(MEMBERS.values(), parts)])
    weight = normalised(np.hstack(log_weights))
    return Posterior(_central_curve(parts, t3, weight, data), data, parts, t3, weight, weight)
