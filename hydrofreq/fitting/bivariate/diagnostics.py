"""What a pair's data say of the model, and what the neighbour is worth."""

import numpy as np
from scipy.special import ndtr

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.gumbel import reduced_variate
from hydrofreq.fitting.bivariate.curves import MODELS, JointEstimate, PairSample
from hydrofreq.fitting.bivariate.dependence import DEPENDENCES, Dependence, draw_reduced
from hydrofreq.fitting.bivariate.fitting import fit_joint
from hydrofreq.fitting.bivariate.likelihood import PairLikelihood
from hydrofreq.fitting.bivariate.profile import flood_slopes
from hydrofreq.numerics.moments import row_mean
from hydrofreq.numerics.sampling import generator
from hydrofreq.numerics.special import expm1_over

_FIT_TEST_DRAWS = 499
_COMPARISONS_AT_ONCE = 2_000_000
# Below this shape the likelihood's information is not finite (Smith, 1985).
_LEAST_REGULAR_SHAPE = -0.45


def correlation(x: Array, y: Array) -> Array:
    """Pearson's r of each row."""
    x, y = x - row_mean(x), y - row_mean(y)
    return (row_mean(x * y) / np.sqrt(row_mean(x * x)) / np.sqrt(row_mean(y * y)))[..., 0]


def kendall_tau(x: Array, y: Array) -> Array:
    """Kendall's τ-b of each row."""
    above = [values[..., None] > values[..., None, :] for values in (x, y)]
    agree, differ, untied_x, untied_y = (
        np.count_nonzero(pairs, axis=(-2, -1)).astype(float)
        for pairs in (above[0] & above[1], above[0] & above[1].swapaxes(-1, -2), *above)
    )
    return (agree - differ) / np.sqrt(untied_x * untied_y)


def tau_error(n: int) -> float:
    """The standard error of τ between independent records; dependence only lessens it."""
    return float(np.sqrt(2 * (2 * n + 5) / (9 * n * (n - 1))))


def independence_p(model: str, sample: PairSample, dependence: str = "logistic") -> Array:
    """Likelihood-ratio p-values; NaN where a fit fails.

    Independence is the edge of the parameter's range, so the deviance is zero half the time and
    χ²₁ otherwise (Self and Liang, 1987).
    """
    apart = sum(
        family.fit("ml", values).curve.logpdf(values).sum(axis=1)
        for family, values in zip(MODELS[model], sample.records(), strict=True)
    )
    deviance = 2 * (fit_joint(model, "ml", sample, dependence).log_likelihood - apart)
    return np.where(deviance < 1e-7, 1.0, ndtr(-np.sqrt(np.abs(deviance))))


def _copula_distance(x: Array, y: Array, dependence: Dependence) -> Array:
    """Cramér-von Mises distance of each row's empirical copula from the model of the same τ."""
    below = [values[:, None, :] <= values[:, :, None] for values in (x, y)]
    u1, u2 = (-np.log(pairs.sum(axis=2) / (x.shape[1] + 1)) for pairs in below)
    m = dependence.from_kendall_tau(kendall_tau(x, y))[:, None]
    expected = np.exp(-dependence.exponent(u1, u2, m))
    return np.square((below[0] & below[1]).mean(axis=2) - expected).sum(axis=1)


def dependence_fit_p(x: Array, y: Array, dependence: str, seed: int) -> float:
    """Whether one pair's ranks could come from the model (Genest, Rémillard and Beaudoin, 2009).

    The simulated pairs are given the ties of the records, which would otherwise count against it.
    """
    model, n = DEPENDENCES[dependence], len(x)
    observed = _copula_distance(x[None], y[None], model)
    m = model.from_kendall_tau(kendall_tau(x, y))
    drawn = draw_reduced(generator(seed, "copula", n), m, (_FIT_TEST_DRAWS, n), dependence)
    ties = sorted(np.searchsorted(values, values).tolist() for values in map(np.sort, (x, y)))
    first, second = (
        np.array(pattern)[values.argsort().argsort()]
        for pattern, values in zip(ties, drawn, strict=True)
    )
    step = max(1, _COMPARISONS_AT_ONCE // n**2)
    distances = [
        _copula_distance(first[row : row + step], second[row : row + step], model)
        for row in range(0, _FIT_TEST_DRAWS, step)
    ]
    as_far = np.count_nonzero(np.concatenate(distances) >= observed * (1 - 1e-9))
    return (as_far + 1) / (_FIT_TEST_DRAWS + 1)


def _information(likelihood: PairLikelihood, point: Array) -> list[Array]:
    """Fisher's information in a common year, and in a year of each station alone.

    Each is the mean square of the score, by quadrature over y₁ and y₁ − y₂.
    """
    dependence = likelihood.dependence
    m = dependence.parameter(point[-1])
    gaps = np.linspace(-16, 16, 81) * (1 - dependence.kendall_tau(m))
    middle, gap = (grid.reshape(-1, 1) for grid in np.meshgrid(np.arange(-3, 16, 0.25), gaps))
    variates = middle + np.maximum(gap, 0), middle + np.maximum(-gap, 0)
    weights = np.exp(dependence.logpdf(*variates, m))
    values = []
    for margin, variate in zip(likelihood.margins, variates, strict=True):
        loc, log_scale, shape = np.append(point[margin.place], 0.0)[:3]
        values.append(loc + np.exp(log_scale) * expm1_over(shape, variate))
    first, second = values
    years = [(first, second, 1), (first, second[:, :0], 0), (first[:, :0], second, 0)]
    points, rows = np.tile(point, (len(weights), 1)), np.arange(len(weights))
    scores = [likelihood.with_values(*year).derivatives(points, rows)[0] for year in years]
    return [np.einsum("ij,ik->jk", weights * score, score) / weights.sum() for score in scores]


def equivalent_years(
    model: str, sample: PairSample, estimate: JointEstimate, aep: float
) -> list[float]:
    """For each station of one pair, the years alone that would give its flood the same variance.

    Variances are those of large samples at the fitted parameters; NaN where there are none.
    """
    likelihood = PairLikelihood.of(model, sample, estimate.dependence)
    point = likelihood.point(estimate.margins, estimate.m)
    if any(
        shape < _LEAST_REGULAR_SHAPE for one in estimate.margins for shape in one.in_order()[2:]
    ):
        return [np.nan, np.nan]
    with np.errstate(all="ignore"):
        by_year = _information(likelihood, point[0])
    total = np.tensordot(sample.layout, by_year, 1)
    if not np.isfinite(total).all():
        return [np.nan, np.nan]
    covariance, years = np.linalg.inv(total), []
    for margin, alone in zip(likelihood.margins, by_year[1:], strict=True):
        own = margin.place
        slope = flood_slopes(point[:, own], reduced_variate(np.array([aep])))[1][0]
        in_one_year = slope @ np.linalg.solve(alone[own, own], slope)
        years.append(max(in_one_year / (slope @ covariance[own, own] @ slope), margin.values.size))
    return [float(value) for value in years]
