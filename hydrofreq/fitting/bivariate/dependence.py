"""How two standard Gumbel variates y₁, y₂ depend on each other: F = exp(−V).

Formulas use u = e^−y. Equation numbers are those of Domínguez Esquivel (1995). Each model has one
parameter, called `m` here, and a `coordinate` for solvers that is 0 at independence.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from hydrofreq.core.arrays import Array

LARGEST_M = 50.0
"""Near-identical records would drive the logistic m without bound."""


class Slopes(NamedTuple):
    """Derivatives of the log-density by y₁, y₂ and the coordinate; `second` by pairs i ≤ j."""

    first: tuple[Array, Array, Array]
    second: dict[tuple[int, int], Array]


class Dependence(ABC):
    symbol: str
    """What the parameter is called in output."""
    nodes: Array
    """Rising values of the parameter, from independence to its greatest."""

    @abstractmethod
    def coordinate(self, m: Array) -> Array: ...

    @abstractmethod
    def parameter(self, coordinate: Array) -> Array: ...

    @abstractmethod
    def kendall_tau(self, m: Array) -> Array: ...

    @abstractmethod
    def from_kendall_tau(self, tau: Array) -> Array:
        """The parameter whose τ is nearest."""

    @abstractmethod
    def shared(self, u1: Array, u2: Array, m: Array) -> Array:
        """u₁ + u₂ − V, which is zero under independence, without that sum's loss of digits."""

    @abstractmethod
    def conditional_cdf(self, u1: Array, u2: Array, m: Array) -> Array:
        """The chance that the second variate is below y₂, the first being y₁."""

    @abstractmethod
    def partner(self, y1: Array, noise: Array, m: Array | float) -> Array:
        """Exact draws of y₂ given y₁, from two arrays of standard exponential `noise`.

        `conditional_cdf` is a product of two survival functions of u₂, so u₂ is the smaller of two
        draws that each have a closed form. With the noise held, they move smoothly with m.
        """

    @abstractmethod
    def logpdf(self, y1: Array, y2: Array, m: Array) -> Array: ...

    @abstractmethod
    def slopes(self, y1: Array, y2: Array, m: Array) -> Slopes: ...

    def exponent(self, u1: Array, u2: Array, m: Array) -> Array:
        """V = −ln F."""
        return u1 + u2 - self.shared(u1, u2, m)


def logistic_terms(y1: Array, y2: Array, m: Array) -> tuple[Array, Array]:
    """ln V, and the first variate's share w of V^m. Neither overflows at large m."""
    gap = m * (y1 - y2)
    lesser = np.exp(-np.abs(gap))
    return np.log1p(lesser) / m - np.minimum(y1, y2), np.where(gap > 0, lesser, 1) / (1 + lesser)


class Logistic(Dependence):
    """V = (u₁^m + u₂^m)^(1/m), m ≥ 1 (3.70)."""

    symbol = "m"
    nodes = 1 / np.array([1, 0.85, 0.7, 0.55, 0.42, 0.3, 0.2, 0.1, 1 / LARGEST_M])

    def coordinate(self, m: Array) -> Array:
        return np.log(m)

    def parameter(self, coordinate: Array) -> Array:
        return np.where(coordinate >= np.log(LARGEST_M), LARGEST_M, np.exp(coordinate))

    def kendall_tau(self, m: Array) -> Array:
        return 1 - 1 / m

    def from_kendall_tau(self, tau: Array) -> Array:
        return 1 / np.clip(1 - tau, 1 / LARGEST_M, 1)

    def shared(self, u1: Array, u2: Array, m: Array) -> Array:
        greater = np.maximum(u1, u2)
        ratio = np.minimum(u1, u2) / greater
        return greater * np.maximum(ratio - np.expm1(np.log1p(ratio**m) / m), 0) * (m > 1)

    def conditional_cdf(self, u1: Array, u2: Array, m: Array) -> Array:
        exponent = self.exponent(u1, u2, m)
        return np.exp(u1 - exponent) * (u1 / exponent) ** (m - 1)

    def partner(self, y1: Array, noise: Array, m: Array | float) -> Array:
        with np.errstate(divide="ignore"):
            log_v_over_u1 = np.minimum(np.log1p(noise[0] * np.exp(y1)), noise[1] / (m - 1))
        return y1 - log_v_over_u1 - np.log(-np.expm1(-m * log_v_over_u1)) / m

    def logpdf(self, y1: Array, y2: Array, m: Array) -> Array:
        """Equation 3.74."""
        log_v, _ = logistic_terms(y1, y2, m)
        v = np.exp(log_v)
        return (1 - 2 * m) * log_v - m * (y1 + y2) + np.log(m - 1 + v) - v

    def slopes(self, y1: Array, y2: Array, m: Array) -> Slopes:
        # The log-density is g(s, m) − m(y₁ + y₂), where s = ln V; suffixes name derivatives.
        s, w1 = logistic_terms(y1, y2, m)
        v, w2, gap = np.exp(s), 1 - w1, y1 - y2
        both, inverse = w1 * w2, 1 / (m - 1 + v)
        s_m = -(y2 + w1 * gap + s) / m
        g_s = 1 - 2 * m + v * (inverse - 1)
        g_ss = v * ((m - 1) * inverse * inverse - 1)
        g_sm = -2 - v * inverse * inverse
        by_m = inverse - 2 * s + g_s * s_m - y1 - y2
        g_s_moving, bend = g_sm + g_ss * s_m, g_s * both
        tilt, stiffness = bend * gap, m * bend
        by_m_m = (g_sm + g_s_moving - 2 * g_s / m) * s_m + tilt * gap / m - inverse * inverse
        return Slopes(
            (-m - g_s * w1, -m - g_s * w2, m * by_m),
            {
                (0, 0): g_ss * w1 * w1 + stiffness,
                (0, 1): g_ss * both - stiffness,
                (1, 1): g_ss * w2 * w2 + stiffness,
                (0, 2): m * (tilt - 1 - w1 * g_s_moving),
                (1, 2): m * (-tilt - 1 - w2 * g_s_moving),
                (2, 2): m * (m * by_m_m + by_m),
            },
        )


class Mixed(Dependence):
    """V = u₁ + u₂ − a·u₁u₂/(u₁ + u₂), 0 ≤ a ≤ 1 (3.72). Its τ cannot exceed 0.418."""

    symbol = "a"
    nodes = np.linspace(0, 1, 5)

    def coordinate(self, m: Array) -> Array:
        return m

    def parameter(self, coordinate: Array) -> Array:
        return coordinate

    def kendall_tau(self, m: Array) -> Array:
        """Ghoudi, Khoudraji and Rivest (1998)."""
        root = np.sqrt(np.maximum(m, 1e-30) / (4 - m))
        return 8 * np.arctan(root) / (root * (4 - m)) - 2

    def from_kendall_tau(self, tau: Array) -> Array:
        grid = np.linspace(0, 1, 101)
        return np.interp(tau, self.kendall_tau(grid), grid)

    def shared(self, u1: Array, u2: Array, m: Array) -> Array:
        return m * u1 * u2 / (u1 + u2)

    def conditional_cdf(self, u1: Array, u2: Array, m: Array) -> Array:
        return np.exp(self.shared(u1, u2, m) - u2) * (1 - m * (u2 / (u1 + u2)) ** 2)

    def partner(self, y1: Array, noise: Array, m: Array | float) -> Array:
        u1 = np.exp(-y1)
        half = (noise[0] - (1 - m) * u1) / 2
        by_exponent = half + np.sqrt(half * half + noise[0] * u1)
        with np.errstate(divide="ignore"):
            by_slope = u1 / np.maximum(np.sqrt(m / -np.expm1(-noise[1])) - 1, 0)
        return -np.log(np.minimum(by_exponent, by_slope))

    def logpdf(self, y1: Array, y2: Array, m: Array) -> Array:
        total, w1, w2 = np.exp(-y1) + np.exp(-y2), expit(y2 - y1), expit(y1 - y2)
        bracket = (1 - m * w1 * w1) * (1 - m * w2 * w2) + 2 * m * w1 * w2 / total
        return np.log(bracket) - y1 - y2 - total * (1 - m * w1 * w2)

    @staticmethod
    def _gradient(y1: Array, y2: Array, a: Array) -> tuple[Array, Array, Array]:
        total, w1, w2 = np.exp(-y1) + np.exp(-y2), expit(y2 - y1), expit(y1 - y2)
        both, v_1, v_2 = w1 * w2, 1 - a * w2 * w2, 1 - a * w1 * w1
        cross = 2 * both / total
        bracket = v_1 * v_2 + a * cross
        turn = 2 * both * (w1 * v_1 - w2 * v_2)
        return (
            a * (turn + cross * (2 * w1 - w2)) / bracket - 1 + total * w1 * v_1,
            a * (-turn + cross * (2 * w2 - w1)) / bracket - 1 + total * w2 * v_2,
            (cross - w1 * w1 * v_1 - w2 * w2 * v_2) / bracket + total * both,
        )

    def slopes(self, y1: Array, y2: Array, m: Array) -> Slopes:
        """The gradient is exact, and the second derivatives are its differences."""
        first, step = self._gradient(y1, y2, m), 1e-7
        moved = [self._gradient(y1 + i, y2 + j, m + k) for i, j, k in step * np.eye(3)]
        pairs = [(i, j) for i in range(3) for j in range(i, 3)]
        return Slopes(first, {(i, j): (moved[i][j] - first[j]) / step for i, j in pairs})


DEPENDENCES: dict[str, Dependence] = {"logistic": Logistic(), "mixed": Mixed()}


def draw_reduced(
    rng: np.random.Generator,
    m: Array | float,
    shape: int | tuple[int, ...],
    dependence: str = "logistic",
) -> tuple[Array, Array]:
    """Exact draws of two dependent standard Gumbel variates."""
    noise = rng.standard_exponential((3, *np.atleast_1d(shape)))
    y1 = -np.log(noise[2])
    return y1, DEPENDENCES[dependence].partner(y1, noise, m)
