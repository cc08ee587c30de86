"""Maximum likelihood for any location-scale family, on exact or censored observations."""

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.base import Distribution, LocationScale
from hydrofreq.distributions.family import NO_MAXIMUM, Estimate, only_where
from hydrofreq.numerics.moments import mean_and_sd
from hydrofreq.numerics.newton import columns, minimise


@dataclass(frozen=True)
class Observations:
    """A batch of exact samples (rows, n), each perhaps with years known only as ranges.

    `lower`, `upper` and `years` are (rows, m): so many years had their peak within each range.
    """

    exact: Array
    lower: Array | None = None
    upper: Array | None = None
    years: Array | None = None

    def take(self, rows: Integers) -> "Observations":
        parts = (self.lower, self.upper, self.years)
        return Observations(
            self.exact[rows], *(None if part is None else part[rows] for part in parts)
        )

    def log_likelihood(self, curve: Distribution, rows: Integers | slice = slice(None)) -> Array:
        """Stedinger and Cohn (1986): densities for exact peaks, probabilities for the rest."""
        total = curve.logpdf(self.exact[rows]).sum(axis=-1)
        if self.lower is None or self.upper is None or self.years is None:
            return total
        lower, upper, years = self.lower[rows], self.upper[rows], self.years[rows]
        above_lower = curve.sf(lower)
        within = np.where(
            above_lower < 0.5, above_lower - curve.sf(upper), curve.cdf(upper) - curve.cdf(lower)
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            return total + np.where(years > 0, years * np.log(within), 0.0).sum(axis=-1)


def maximise_likelihood(
    curve: type[LocationScale], observations: Observations, shapes: tuple[float, ...]
) -> Estimate:
    """Climb from the curve of shape 0, whose support holds every observation."""
    with np.errstate(all="ignore"):
        centre, spread = mean_and_sd(curve.linearise(observations.exact))

    def build(points: Array, rows: Integers | slice) -> LocationScale:
        loc, log_scale, *shape = columns(points)
        return curve.of(centre[rows] + spread[rows] * loc, spread[rows] * np.exp(log_scale), *shape)

    def objective(points: Array, rows: Integers) -> Array:
        return -observations.log_likelihood(build(points, rows), rows)

    start = np.zeros((len(centre), 3 if shapes else 2))
    lower, upper = [-np.inf, -np.inf, *shapes[:1]], [np.inf, np.inf, *shapes[1:]]
    found = minimise(objective, start, lower=lower, upper=upper)
    interior = found.converged & ((found.point > lower) & (found.point < upper)).all(axis=1)
    return Estimate(build(only_where(interior, found.point), slice(None)), NO_MAXIMUM)


def aicc(log_likelihood: Array, n: int, parameters: Array | int) -> Array:
    """Hurvich and Tsai (1989). NaN unless n exceeds the parameters by two."""
    spare = np.where(n - parameters > 1, n - parameters - 1, np.nan)
    return 2 * parameters * n / spare - 2 * log_likelihood
