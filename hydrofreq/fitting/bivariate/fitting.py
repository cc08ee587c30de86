"""Fit a bivariate model to a batch of pairs."""

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import Distribution, LocationScale
from hydrofreq.distributions.family import only_where
from hydrofreq.distributions.gumbel import GUMBEL
from hydrofreq.fitting.bivariate.curves import JointEstimate, PairSample
from hydrofreq.fitting.bivariate.entropy import by_entropy
from hydrofreq.fitting.bivariate.likelihood import Margin, PairLikelihood
from hydrofreq.numerics.moments import mean_and_sd, row_mean
from hydrofreq.numerics.newton import Minimum, minimise

METHODS = ("pome", "ml")

# Lots of this many values stay in the processor's cache, and bound the memory used.
_VALUES_AT_ONCE = 60_000
# Below this many common years, a likelihood has a second maximum often enough to look for it.
_FEW_YEARS = 30


def fit_joint(
    model: str, method: str, sample: PairSample, dependence: str = "logistic"
) -> JointEstimate:
    """Fit every row of `sample`. No row's result depends on the others."""
    if method == "pome" and (
        model != "bev11" or dependence != "logistic" or any(sample.layout[1:])
    ):
        raise OptionError(
            say("maximum entropy fits only the logistic bev11 on common years; use [[--method ml]]")
        )
    step = max(1, _VALUES_AT_ONCE // (sample.layout[0] + sum(sample.layout)))
    with np.errstate(all="ignore"):
        lots = [
            _fit_lot(model, method, sample.take(slice(first, first + step)), dependence)
            for first in range(0, max(len(sample), 1), step)
        ]
    margins = [
        type(curves[0]).of(*np.concatenate([curve.in_order() for curve in curves], axis=1))
        for curves in zip(*(lot.margins for lot in lots), strict=True)
    ]
    m, log_likelihood = (
        np.concatenate([getattr(lot, name) for lot in lots]) for name in ("m", "log_likelihood")
    )
    errors = [lot.zmin for lot in lots if lot.zmin is not None]
    zmin = np.concatenate(errors) if errors else None
    return JointEstimate((margins[0], margins[1]), m, log_likelihood, dependence, zmin)


def _fit_lot(model: str, method: str, sample: PairSample, dependence: str) -> JointEstimate:
    likelihood = PairLikelihood.of(model, sample, dependence)
    if method == "pome":
        margins, m, zmin = by_entropy(sample.common_x, sample.common_y)
        log_likelihood = likelihood.in_flows(likelihood.point(margins, m))
        return JointEstimate(margins, m, log_likelihood, dependence, zmin)
    best = _highest_maximum(likelihood)
    point = only_where(best.converged, best.point)
    first, second = (margin.curve(point) for margin in likelihood.margins)
    m = likelihood.dependence.parameter(point[:, -1:])
    return JointEstimate((first, second), m, likelihood.in_flows(point), dependence)


def _own_fit(margin: Margin, with_shape: bool) -> Array:
    """The coordinates of a station's fit by likelihood alone; Gumbel's where the GEV has none."""

    def coordinates(curve: Distribution) -> Array:
        assert isinstance(curve, LocationScale)
        loc, scale, *shape = curve.in_order()
        return np.hstack([loc, np.log(scale), *shape, 0 * loc][: margin.family.free_parameters])

    plain = coordinates(GUMBEL.fit("ml", margin.values).curve)
    if not with_shape or margin.family is GUMBEL:
        return plain
    shaped = coordinates(margin.family.fit("ml", margin.values).curve)
    return np.where(np.isnan(shaped), plain, shaped)


def _rough_tau(likelihood: PairLikelihood) -> Array:
    """Kendall's τ from the correlation, which is 1 − 1/m² in the logistic model."""
    common = [margin.values[:, : likelihood.n_common] for margin in likelihood.margins]
    x, y = ((values - mean_and_sd(values)[0]) for values in common)
    correlation = row_mean(x * y) / np.sqrt(row_mean(x * x) * row_mean(y * y))
    return 1 - np.sqrt(1 - np.clip(np.nan_to_num(correlation), 0.1, 0.96))


def _highest_maximum(likelihood: PairLikelihood) -> Minimum:
    """A search that runs to the end of a shape's range is a failure, as it is for one station."""
    lower, upper = likelihood.bounds()
    dependence = likelihood.dependence

    def search(margins: list[Array], tau: Array, wanted: Array) -> Minimum:
        coordinate = dependence.coordinate(dependence.from_kendall_tau(tau))
        start = only_where(wanted, np.hstack([*margins, coordinate]))
        found = minimise(likelihood.value, start, likelihood.derivatives, lower, upper)
        inside = ((found.point > lower) & (found.point < upper))[:, :-1].all(axis=1)
        good = found.converged & inside
        return Minimum(found.point, np.where(good, found.value, np.inf), good)

    plain = [_own_fit(margin, with_shape=False) for margin in likelihood.margins]
    tau = _rough_tau(likelihood)
    every = np.ones(len(tau), bool)
    best = search(plain, tau, every)
    if any(margin.family is not GUMBEL for margin in likelihood.margins):
        shaped = [_own_fit(margin, with_shape=True) for margin in likelihood.margins]
        return best.or_better(search(shaped, tau, every)).or_better(search(shaped, 0 * tau, every))
    suspect = ~best.converged | ((best.point[:, -1] == 0) & (likelihood.n_common < _FEW_YEARS))
    return best.or_better(search(plain, np.full_like(tau, 0.5), suspect))
