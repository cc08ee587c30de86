"""BEV11 by maximum entropy. Equation numbers are those of Domínguez Esquivel (1995).

The five constraints (3.186-3.190) cannot see one scale rise as the other falls, so the thesis's
Newton matrix (3.193) is singular. Here the ratio of the scales stays that of the stations' own
fits. P and R are then met exactly, and ZMIN, the sum of the squares of Q, S and T, is minimised
over a factor common to both scales, and m.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import exp1

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.distributions.family import only_where
from hydrofreq.distributions.gumbel import EULER, GUMBEL, Gumbel
from hydrofreq.fitting.bivariate.dependence import DEPENDENCES, LARGEST_M, logistic_terms
from hydrofreq.numerics.moments import row_mean
from hydrofreq.numerics.newton import Minimum, columns, from_gradient, minimise

_START_M = 2.0


def expected_log_term(m: Array) -> tuple[Array, Array]:
    """E ln(m − 1 + V), the right side of 3.185 in closed form, and its derivative by m."""
    excess = np.maximum(m - 1, 1e-300)
    tail = (1 + np.exp(excess) * exp1(excess)) / m
    return np.log(excess) + tail, tail * excess / m


@dataclass(frozen=True)
class _Constraints:
    """Q, S and T over n, at points (ln of the common factor on 1/scale, ln m).

    `first` and `second` are the stations' own reduced variates, less γ.
    """

    first: Array
    second: Array

    def _terms(self, points: Array, rows: Integers) -> tuple[Array, ...]:
        factor, m = columns(np.exp(points))
        z1, z2 = factor * self.first[rows], factor * self.second[rows]
        centred, w1 = logistic_terms(z1, z2, m)
        v = np.exp(centred - EULER)
        residuals = [
            row_mean(v) - 1 - 1 / m,
            m * row_mean(centred) - 1,
            row_mean(np.log(m - 1 + v)) - expected_log_term(m)[0],
        ]
        return np.hstack(residuals), m, centred, v, w1 * (z2 - z1) - z2

    def value(self, points: Array, rows: Integers) -> Array:
        return np.square(self._terms(points, rows)[0]).sum(axis=1) / 2

    def _linearised(self, points: Array, rows: Integers) -> tuple[Array, Array]:
        """(rows, 3) residuals and their (rows, 2, 3) derivatives."""
        residuals, m, centred, v, log_v_slope = self._terms(points, rows)
        inverse, by_factor = 1 / (m - 1 + v), v * log_v_slope
        by_m, s_slope = by_factor - v * centred, m * row_mean(log_v_slope)
        t_by_m = row_mean((m + by_m) * inverse) - m * expected_log_term(m)[1]
        jacobian = [
            np.hstack([row_mean(by_factor), s_slope, row_mean(by_factor * inverse)]),
            np.hstack([row_mean(by_m) + 1 / m, s_slope, t_by_m]),
        ]
        return residuals, np.stack(jacobian, axis=1)

    def gradient(self, points: Array, rows: Integers) -> Array:
        residuals, jacobian = self._linearised(points, rows)
        return (jacobian * residuals[:, None]).sum(axis=2)

    def gauss_newton(self, points: Array, rows: Integers) -> tuple[Array, Array]:
        residuals, jacobian = self._linearised(points, rows)
        normal = (jacobian[:, :, None] * jacobian[:, None]).sum(axis=3)
        return (jacobian * residuals[:, None]).sum(axis=2), normal

    def solve(self, m: Array) -> Minimum:
        """Search from the stations' own scales and this column of m, skipping rows of NaN."""
        upper = np.array([np.inf, np.log(LARGEST_M)])
        # Records closer than even the largest m allows leave ZMIN all but flat in m: hold it there.
        centred = logistic_terms(self.first, self.second, np.array(LARGEST_M))[0]
        lower = np.where(LARGEST_M * row_mean(centred) < 1, [-np.inf, upper[1]], [-np.inf, 0.0])
        start = np.hstack([0 * m, np.log(m)])
        found = minimise(self.value, start, self.gauss_newton, lower, upper, 1e-13, max_steps=12)
        # Gauss-Newton crawls where the constraints are far from being met; Newton does not.
        slow, newton = only_where(~found.converged, found.point), from_gradient(self.gradient)
        return found.or_better(minimise(self.value, slow, newton, lower, upper, 1e-13))


def by_entropy(x: Array, y: Array) -> tuple[tuple[Gumbel, Gumbel], Array, Array]:
    """The margins, m and ZMIN of (rows, n) records of the same years."""
    means = [row_mean(values) for values in (x, y)]
    scales = [GUMBEL.fit("pome", values).curve.parameters()["scale"] for values in (x, y)]
    constraints = _Constraints((x - means[0]) / scales[0], (y - means[1]) / scales[1])
    found = constraints.solve(np.full((len(x), 1), _START_M))
    # From so far off, very close records can stop at a false minimum. E|y₁ − y₂| is (ln 4)/m.
    rough_m = np.log(4) / row_mean(np.abs(constraints.first - constraints.second))
    if (far := ~(rough_m < 2 * np.exp(found.point[:, 1:]))).any():
        found = found.or_better(constraints.solve(only_where(far, np.fmin(rough_m, LARGEST_M))))

    log_factor, log_m = columns(only_where(found.converged, found.point))
    first, second = (
        Gumbel(mean - EULER * scale * np.exp(-log_factor), scale * np.exp(-log_factor))
        for mean, scale in zip(means, scales, strict=True)
    )
    zmin = np.where(found.converged, 2 * x.shape[1] ** 2 * found.value, np.nan)
    return (first, second), DEPENDENCES["logistic"].parameter(log_m), zmin
