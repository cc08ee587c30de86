"""The default for low flows: the mean of three curves, none of which goes below zero.

On short records a fitted skew is mostly noise, and two curves without one steady log-Pearson III.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions import gamma
from hydrofreq.distributions.base import Distribution, QuantileDefined
from hydrofreq.distributions.family import Estimate, Family, ShapePivot
from hydrofreq.distributions.pearson import LogPearsonIII
from hydrofreq.distributions.weibull import Weibull
from hydrofreq.numerics.moments import lmoment_ratios, product_moments
from hydrofreq.numerics.special import nonzero


@dataclass(frozen=True, eq=False)
class LowFlowAverage(QuantileDefined):
    """The plain mean of the quantiles of a gamma, a two-parameter Weibull and a log-Pearson III."""

    gamma_scale: Array
    gamma_shape: Array
    weibull_scale: Array
    weibull_shape: Array
    lp3_mean: Array
    lp3_sd: Array
    lp3_skew: Array

    def members(self) -> tuple[Distribution, ...]:
        return (
            gamma.Gamma(self.gamma_scale, self.gamma_shape),
            Weibull(np.asarray(0.0), self.weibull_scale, self.weibull_shape),
            LogPearsonIII(self.lp3_mean, self.lp3_sd, self.lp3_skew),
        )

    def _quantile(self, below: Array, above: Array) -> Array:
        return np.mean([curve.isf(above) for curve in self.members()], axis=0)

    def _sparsity(self, below: Array, above: Array) -> Array:
        return np.mean([1 / curve.pdf(curve.isf(above)) for curve in self.members()], axis=0)

    def is_valid(self) -> Mask:
        return np.all([curve.is_valid() for curve in self.members()], axis=0)


def by_moments(ordered: Array) -> Estimate:
    """Gamma and Weibull by L-moments, and log-Pearson III by the moments of the logarithms.

    The Weibull's L-CV is 1 − 2^(−1/shape) (Hosking, 1990).
    """
    mean, l2 = lmoment_ratios(ordered, 2)
    shape = -np.log(2) / np.log1p(-l2 / mean)
    weibull = mean / special.gamma(1 + 1 / shape), shape
    gamma_scale, gamma_shape = gamma.by_lmoments(ordered).curve.parameters().values()
    logs = product_moments(np.log10(ordered))
    return Estimate(LowFlowAverage(gamma_scale, gamma_shape, *weibull, *logs))


def _log_generalised_gamma(skewing: Array, aep: Array) -> Array:
    """The quantile of the logarithm of a generalised gamma variate (Prentice, 1974).

    The family holds every gamma, the Weibull at a `skewing` of −1 and the lognormal at 0.
    """
    q = -nonzero(skewing, 1e-3)
    variate = np.where(q > 0, special.gammainccinv(q**-2, aep), special.gammaincinv(q**-2, aep))
    return np.log(q * q * variate) / q


LOW_FLOW_AVERAGE = Family(
    name="low-flow-average",
    title=say("average of gamma, Weibull and LP3"),
    curve=LowFlowAverage,
    free_parameters=3,
    estimators={"mom": by_moments},
    positive_only=True,
    # Limits come from a wider family, so that they span the choice among the three.
    pivot=ShapePivot(_log_generalised_gamma, (-3.0, 2.0), on_logs=True),
)
