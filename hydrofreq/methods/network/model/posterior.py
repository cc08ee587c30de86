"""Sites' posteriors over GEV, GLO and LN3, from their own floods and what the network lends."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import expit

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.generalised import GeneralisedCurve
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.methods.network.model import summaries
from hydrofreq.methods.network.model.copula import Copula
from hydrofreq.methods.network.model.loans import Loan
from hydrofreq.methods.network.model.sites import FEWEST_YEARS
from hydrofreq.posterior.batch import SampleSize
from hydrofreq.posterior.curve import Average
from hydrofreq.posterior.families import LSKEWNESS_RANGE, MEMBERS, AveragedFamily
from hydrofreq.posterior.inference import Posterior, averaged, weighted_mean
from hydrofreq.posterior.sampler import Draws, sample, standard_points
from hydrofreq.posterior.samples import Scaled, scaled, with_small_values_censored

_REACH = 12.0  # of the logarithm of the median about the prior's, so that nothing overflows


class _Borrowed:
    """The network's part in the density of a batch of loans, with flows in the sampler's units."""

    def __init__(self, loans: Sequence[Loan], data: Scaled) -> None:
        mean = np.array([loan.mean for loan in loans])
        mean[:, :1] -= np.log(data.span)
        self.mean = mean.T[..., None].astype(np.float32)
        self.scale = np.array([loan.scale for loan in loans], np.float32).T[..., None]
        self.degrees = loans[0].degrees
        self.origin = (data.origin / data.span).astype(np.float32)
        self.exact = data.observations.exact
        wetness = [loan.wetness for loan in loans if loan.wetness]
        self.copula = Copula(wetness) if wetness else None

    def log_density(self, found: Iterable[Array], curves: LocationScale, rows: Integers) -> Array:
        """Of curves whose summaries were `found`, up to a constant."""
        product = np.float32(1)
        for value, mean, scale in zip(found, self.mean[:, rows], self.scale[:, rows], strict=True):
            product = product * (1 + np.square((value - mean) / scale) / self.degrees)
        density = -(self.degrees + 1) / 2 * np.log(product)
        if self.copula:
            assert isinstance(curves, GeneralisedCurve)
            density += self.copula.log_density(curves, self.exact[rows], rows)
        return density

    def log_prior(self, member: AveragedFamily, curves: LocationScale, rows: Integers) -> Array:
        found, log_jacobian = summaries.of_curves(member, curves, self.origin[rows])
        return self.log_density(found, curves, rows) + log_jacobian

    def draw(self, member: AveragedFamily, seed: int, count: int) -> Draws:
        """Draws from about the prior, weighted by what few floods there are."""
        points, log_proposal = standard_points(seed, member.model.curve.__name__, count, 3)
        # The median is by far the least certain, so it gets the lattice's own axis.
        found = self.mean + self.scale * points[::-1, None]
        t3 = found[2] + summaries.SKEW_PER_LCV * expit(found[1])
        allowed = (LSKEWNESS_RANGE[0] < t3) & (t3 < LSKEWNESS_RANGE[1])
        allowed &= np.abs(found[:2] - self.mean[:2]).max(axis=0) < _REACH
        curves = summaries.curves_of(member, found)
        weight = self.log_density(found, curves, np.arange(len(t3))) - log_proposal
        for flows in self.exact.T:
            weight += curves.logpdf(flows[:, None])
        allowed &= np.isfinite(weight) & curves.is_valid()
        return Draws(curves, np.where(allowed, weight, -np.inf))


def posterior_of(loans: Sequence[Loan], seed: int, size: SampleSize) -> Posterior:
    """The loans must be alike in length, and in whether the wetness of their years is known."""
    flows = np.array([loan.flows for loan in loans])
    if flows.shape[1] >= FEWEST_YEARS:
        data = scaled(with_small_values_censored(Observations(flows)))
        borrowed = _Borrowed(loans, data)
        draws = [
            sample(one.model, data.observations, partial(borrowed.log_prior, one), seed, *size[:2])
            for one in MEMBERS.values()
        ]
    else:
        median = np.exp([loan.mean[:1] for loan in loans])
        data = Scaled(Observations(flows / median), np.zeros_like(median), median)
        borrowed = _Borrowed(loans, data)
        draws = [borrowed.draw(member, seed, size.draws) for member in MEMBERS.values()]
    return _at_geometric_median(averaged(draws, data))


def _at_geometric_median(posterior: Posterior) -> Posterior:
    """Where the median is known only within a factor, its plain mean would be far too high."""
    curve, medians = posterior.curve, posterior.floods(0.5)
    assert isinstance(curve, Average)
    median = np.exp(weighted_mean(posterior.weight, np.log(np.where(medians > 0, medians, 1))))
    return replace(posterior, curve=replace(curve, l1=curve.l1 + (median - curve.isf(0.5))))
