"""Tukey's g-and-h distribution. Equation numbers are those of Jiménez and Martínez (2006)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import QuantileDefined
from hydrofreq.distributions.family import Estimate, Family, only_where
from hydrofreq.distributions.lognormal import normal_logpdf
from hydrofreq.numerics.moments import mean_and_sd, straight_line
from hydrofreq.numerics.special import expm1_over


def _normal_score(below: Array, above: Array) -> Array:
    return np.copysign(ndtri(np.minimum(below, above)), below - above)


@dataclass(frozen=True, eq=False)
class TukeyGH(QuantileDefined):
    """x = A + B·(exp(gZ) − 1)/g · exp(hZ²/2), Z being standard normal (12)."""

    A: Array
    B: Array
    g: Array
    h: Array

    def _quantile(self, below: Array, above: Array) -> Array:
        z = _normal_score(below, above)
        stretch = np.where(self.h == 0, 1.0, np.exp(self.h * z * z / 2))
        return self.A + self.B * expm1_over(self.g, z) * stretch

    def _sparsity(self, below: Array, above: Array) -> Array:
        """The reciprocal of Theorem 2's density."""
        z = _normal_score(below, above)
        slope = np.exp(self.g * z) + self.h * z * expm1_over(self.g, z)
        return self.B * slope * np.exp(self.h * z * z / 2 - normal_logpdf(z))

    def is_valid(self) -> Mask:
        return (self.B > 0) & (self.h >= 0)

    def has_mean(self) -> Mask:
        return self.h < 1


def letter_values(ordered: Array) -> tuple[Array, Array]:
    """The lower and upper values at Tukey's depths, from the median out to the extremes."""
    n = ordered.shape[-1]
    depths = [(n + 1) / 2]
    while depths[-1] > 1:
        depths.append((int(depths[-1]) + 1) / 2)
    inner, outer = np.ceil(depths).astype(int), np.floor(depths).astype(int)
    return (
        (ordered[:, inner - 1] + ordered[:, outer - 1]) / 2,
        (ordered[:, n - inner] + ordered[:, n - outer]) / 2,
    )


def by_letter_values(ordered: Array) -> Estimate:
    """g is the median of (17) over the letters; ln B and h are the line through (18), h ≥ 0."""
    lower, upper = letter_values(ordered)
    median, lower, upper = lower[:, :1], lower[:, 1:], upper[:, 1:]
    z = -ndtri(0.5 ** np.arange(2, lower.shape[1] + 2))

    # A letter tied with the median says nothing about g.
    usable = (upper > median) & (lower < median)
    count = usable.sum(axis=1, keepdims=True)
    each_g = np.sort(np.where(usable, np.log((upper - median) / (median - lower)) / z, np.nan))
    middle_pair = np.take_along_axis(each_g, np.hstack([(count - 1) // 2, count // 2]), axis=1)
    g = only_where(count >= 2, middle_pair.mean(axis=1, keepdims=True))

    log_spread = np.log((upper - lower) / (expm1_over(g, z) - expm1_over(g, -z)))
    log_spread = np.where(usable, log_spread, 0.0)
    log_scale, h = straight_line(z * z / 2, log_spread, usable)
    log_scale = np.where(h > 0, log_scale, log_spread.sum(axis=1, keepdims=True) / count)
    curve = TukeyGH(median, np.exp(log_scale), g, np.maximum(h, 0.0))
    return Estimate(curve, say("too many values are tied with the median"))


def by_log_moments(ordered: Array) -> Estimate:
    """The paper's estimator for h = 0: g = sd(ln x), A = exp(mean ln x), B = Ag (30)."""
    mean, g = mean_and_sd(np.log(ordered))
    centre = np.exp(mean)
    strays = np.abs(centre / np.median(ordered, axis=1, keepdims=True) - 1) >= 0.05
    rule = say("the geometric mean is over 5% from the median, so the rule for h = 0 is not met")
    curve = TukeyGH(centre, centre * g, g, np.zeros_like(g))
    return Estimate(curve, say("it needs positive values"), doubts={rule: strays})


TUKEY_GH = Family(
    name="tukey-gh",
    title=say("Tukey g-and-h"),
    curve=TukeyGH,
    free_parameters=4,
    estimators={"letter-values": by_letter_values, "log-mom": by_log_moments},
    parameters_by_method={"log-mom": 2},
)
