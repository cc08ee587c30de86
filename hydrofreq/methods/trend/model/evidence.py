"""How strongly records speak for change, alone and among many."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from hydrofreq.core.arrays import Array

SIGNIFICANCE = 0.05


class FormTest(NamedTuple):
    """A likelihood-ratio test of a changing form against the stationary one."""

    deviance: float
    degrees_of_freedom: int

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.degrees_of_freedom, self.deviance))


def p_of_change(tests: Sequence[FormTest], n: int) -> float:
    """One p-value for several forms.

    The factor (n − k − 1)/n is near Bartlett's for a normal regression of k parameters. The
    smallest p is then multiplied by the number of forms tried (Bonferroni).
    """
    p_values = [chdtrc(added, deviance * (n - (3 + added) - 1) / n) for deviance, added in tests]
    return float(min(1.0, len(tests) * min(p_values)))


def q_values(p_values: Array) -> Array:
    """The least false discovery rate at which each test passes (Benjamini and Hochberg, 1995)."""
    order = np.argsort(p_values)
    scaled = p_values[order] * len(order) / np.arange(1, len(order) + 1)
    found = np.empty(len(order))
    found[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return found
