"""How strongly records speak for change, alone and among many."""

import numpy as np
from scipy.special import chdtrc

from hydrofreq.core.arrays import Array

SIGNIFICANCE = 0.05


def aicc(log_likelihood: Array, n: int, parameters: Array) -> Array:
    """Hurvich and Tsai (1989)."""
    return -2 * log_likelihood + 2 * parameters * n / (n - parameters - 1)


def p_of_change(deviance: Array, added: Array, parameters: Array, n: int) -> float:
    """One p-value for several forms, each with its deviance from the stationary fit.

    The factor (n − k − 1)/n is Bartlett's for a normal regression of k parameters, near enough;
    the smallest p is then multiplied by the number of forms tried (Bonferroni).
    """
    p_values = chdtrc(added, deviance * (n - parameters - 1) / n)
    return float(min(1.0, len(p_values) * p_values.min(initial=1.0))) if len(p_values) else 1.0


def q_values(p_values: Array) -> Array:
    """The least false discovery rate at which each test is called (Benjamini and Hochberg, 1995)."""
    order = np.argsort(p_values)
    scaled = p_values[order] * len(order) / np.arange(1, len(order) + 1)
    found = np.empty(len(order))
    found[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return found
