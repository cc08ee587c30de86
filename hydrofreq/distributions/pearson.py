"""The Pearson type III and log-Pearson type III distributions."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.family import (
    LSKEW_OUT_OF_RANGE,
    Estimate,
    Estimator,
    Family,
    ShapePivot,
)
from hydrofreq.distributions.likelihood import Observations, maximise_likelihood
from hydrofreq.numerics.moments import lmoment_ratios, mean_and_sd, product_moments, row_mean
from hydrofreq.numerics.roots import find_root, invert
from hydrofreq.numerics.special import nonzero

# Below this skew the incomplete gamma function loses digits, and Wilson and Hilferty's cube
# (1931) is within a millionth of a standard deviation.
_NEARLY_NORMAL = 2e-3
_LIKELIHOOD_SKEWS = (-2.0, 2.0)


def _by_sign(skew: Array, argument: Array, positive: np.ufunc, negative: np.ufunc) -> Array:
    """One of two incomplete-gamma functions of shape 4/skew², each evaluated only where needed."""
    skew, argument = np.broadcast_arrays(skew, argument)
    result = np.full(skew.shape, np.nan)
    for rows, function in ((skew >= _NEARLY_NORMAL, positive), (skew <= -_NEARLY_NORMAL, negative)):
        result[rows] = function(4 / skew[rows] ** 2, argument[rows])
    return result


def frequency_factor(skew: Array, aep: Array) -> Array:
    """The quantile at mean 0 and standard deviation 1."""
    exact = _by_sign(skew, aep, special.gammainccinv, special.gammaincinv) * skew / 2 - 2 / skew
    shifted = -special.ndtri(aep) - skew / 6
    cube = shifted * (1 + shifted * skew / 6 + (shifted * skew) ** 2 / 108)
    return np.where(
        np.abs(skew) < _NEARLY_NORMAL, np.where(np.isinf(shifted), shifted, cube), exact
    )


def _exceedance(skew: Array, z: Array) -> Array:
    gamma_variate = np.maximum(4 / skew**2 + 2 * z / skew, 0.0)
    exact = _by_sign(skew, gamma_variate, special.gammaincc, special.gammainc)
    safe = nonzero(skew)
    normal = 6 / safe * np.expm1(np.log1p(np.maximum(safe * z / 2, -1.0)) / 3) + skew / 6
    return np.where(np.abs(skew) < _NEARLY_NORMAL, special.ndtr(-normal), exact)


def _log1p_remainder(u: Array) -> Array:
    """(ln(1 + u) − u)/u²."""
    series = -1 / 2 + u * (1 / 3 + u * (-1 / 4 + u * (1 / 5 + u * (-1 / 6 + u / 7))))
    return np.where(np.abs(u) < 0.005, series, (np.log1p(u) - u) / (u * u))


def _stirling_error(skew: Array) -> Array:
    """ln Γ(α) less Stirling's formula, for α = 4/skew²."""
    inverse = skew * skew / 4
    alpha = 1 / inverse
    exact = special.gammaln(alpha) - (alpha - 0.5) * np.log(alpha) + alpha - np.log(2 * np.pi) / 2
    series = inverse * (
        1 / 12 - inverse**2 * (1 / 360 - inverse**2 * (1 / 1260 - inverse**2 / 1680))
    )
    return np.where(alpha > 20, series, exact)


def lskewness(skew: Array) -> Array:
    """τ₃ = 6 I⅓(α, 2α) − 3 (Hosking, 1990)."""
    alpha = 4 / nonzero(skew, _NEARLY_NORMAL) ** 2
    exact = np.sign(skew) * (6 * special.betainc(alpha, 2 * alpha, 1 / 3) - 3)
    return np.where(np.abs(skew) < _NEARLY_NORMAL, skew / np.sqrt(12 * np.pi), exact)


@dataclass(frozen=True, eq=False)
class PearsonIII(LocationScale):
    """A shifted gamma, reflected where the skew is negative and normal where it is zero."""

    mean: Array
    sd: Array
    skew: Array

    def _standard_isf(self, aep: Array) -> Array:
        return frequency_factor(self.skew, aep)

    def _standard_sf(self, z: Array) -> Array:
        return _exceedance(self.skew, z)

    def _standard_cdf(self, z: Array) -> Array:
        return _exceedance(-self.skew, -z)

    def _standard_logpdf(self, z: Array) -> Array:
        # The gamma density with its large terms cancelled, so it is smooth through zero skew.
        u = self.skew * z / 2
        density = z * z * _log1p_remainder(u) - np.log1p(u) - _stirling_error(self.skew)
        return np.where(u > -1, density - np.log(2 * np.pi) / 2, -np.inf)

    @classmethod
    def from_lmoments(cls, l1: Array, l2: Array, t3: Array) -> "PearsonIII":
        """Hosking and Wallis (1997), A.9."""
        skew = np.sign(t3) * invert(lskewness, np.abs(t3), 0.0, 100.0)
        alpha = 4 / nonzero(skew, 1e-6) ** 2
        return cls(l1, l2 * np.sqrt(np.pi * alpha) / special.poch(alpha, 0.5), skew)


class LogPearsonIII(PearsonIII):
    """log₁₀ x is Pearson III; the parameters are the moments of the logarithms."""

    log_base = 10.0

    def has_mean(self) -> Mask:
        return np.log(10) * self.sd * self.skew / 2 < 1


def by_lmoments(ordered: Array) -> Estimate:
    return Estimate(PearsonIII.from_lmoments(*lmoment_ratios(ordered, 3)), LSKEW_OUT_OF_RANGE)


def by_moments(ordered: Array) -> Estimate:
    return Estimate(PearsonIII(*product_moments(ordered)))


def by_likelihood(ordered: Array) -> Estimate:
    """Beyond a skew of ±2 the density is infinite at its bound, and no maximum exists."""
    return maximise_likelihood(PearsonIII, Observations(ordered), _LIKELIHOOD_SKEWS)


def _on_logs(estimator: Estimator) -> Estimator:
    def fit(ordered: Array) -> Estimate:
        estimate = estimator(np.log10(ordered))
        return replace(estimate, curve=LogPearsonIII(**estimate.curve.parameters()))

    return fit


def by_mixed_moments(ordered: Array) -> Estimate:
    """Rao (1980): match the mean and variance of the flows and the mean of their logarithms.

    With ln x of variance v and gamma scale s, ln E[xʳ] − r E[ln x] = −r² v R(−rs), where R is
    `_log1p_remainder`. The ratio of r = 2 to r = 1 holds s alone.
    """
    mean, sd = mean_and_sd(ordered)
    mean_log = row_mean(np.log(ordered))
    first = np.log(mean) - mean_log
    second = 2 * first + np.log1p((sd / mean) ** 2)

    def mismatch(scale: Array) -> Array:
        return 4 * _log1p_remainder(-2 * scale) / _log1p_remainder(-scale) - second / first

    scale = find_root(mismatch, -1e3, 0.5 - 1e-12)
    sd_log = np.sqrt(-first / _log1p_remainder(-scale))
    curve = LogPearsonIII(mean_log / np.log(10), sd_log / np.log(10), 2 * scale / sd_log)
    return Estimate(curve, say("no curve of the family has the record's three mixed moments"))


PE3 = Family(
    name="pe3",
    title=say("Pearson III"),
    curve=PearsonIII,
    free_parameters=3,
    estimators={"lmom": by_lmoments, "mom": by_moments, "ml": by_likelihood},
    default_methods=("lmom",),
    pivot=ShapePivot(frequency_factor, (-6.0, 6.0)),
    likelihood_shapes=_LIKELIHOOD_SKEWS,
    takes_censoring=True,
)

LP3 = Family(
    name="lp3",
    title=say("log-Pearson III"),
    curve=LogPearsonIII,
    free_parameters=3,
    estimators={
        "mom": _on_logs(by_moments),
        "lmom": _on_logs(by_lmoments),
        "mixed-mom": by_mixed_moments,
        "ml": _on_logs(by_likelihood),
    },
    default_methods=("mom",),
    positive_only=True,
    pivot=ShapePivot(frequency_factor, (-4.0, 3.0), on_logs=True),
    likelihood_shapes=_LIKELIHOOD_SKEWS,
    takes_censoring=True,
)
