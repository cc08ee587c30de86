"""Houghton's (1978) five-parameter Wakeby distribution."""

from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import say
from hydrofreq.distributions.base import QuantileDefined
from hydrofreq.distributions.family import LSKEW_OUT_OF_RANGE, Estimate, Family
from hydrofreq.distributions.pareto import GPA
from hydrofreq.numerics.moments import lmoment_ratios
from hydrofreq.numerics.special import expm1_over


@dataclass(frozen=True, eq=False)
class Wakeby(QuantileDefined):
    """x = xi + alpha·(1 − (1 − F)^beta)/beta − gamma·(1 − (1 − F)^−delta)/delta."""

    xi: Array
    alpha: Array
    beta: Array
    gamma: Array
    delta: Array

    def _quantile(self, below: Array, above: Array) -> Array:
        y = np.where(below < 0.5, -np.log1p(-below), -np.log(above))
        body = np.where(self.alpha == 0, 0.0, self.alpha * expm1_over(-self.beta, y))
        tail = np.where(self.gamma == 0, 0.0, self.gamma * expm1_over(self.delta, y))
        # Where both parts grow without bound, the tail part is the faster.
        return self.xi + np.where(np.isposinf(tail), tail, body + tail)

    def _sparsity(self, below: Array, above: Array) -> Array:
        return self.alpha * above ** (self.beta - 1) + self.gamma * above ** (-self.delta - 1)

    def is_valid(self) -> Mask:
        return (self.gamma >= 0) & (self.alpha + self.gamma >= 0)

    def has_mean(self) -> Mask:
        return (self.delta < 1) | (self.gamma == 0)

    def special_cases(self) -> dict[str, Mask]:
        remark = say("no five-parameter solution exists, so this is the generalised Pareto")
        return {remark: (self.alpha == 0) | (self.gamma == 0)}

    @classmethod
    def from_lmoments(cls, l1: Array, l2: Array, t3: Array, t4: Array, t5: Array) -> "Wakeby":
        """Hosking and Wallis (1997), A.11, with their fall-back to the generalised Pareto."""
        n1, n2, n3 = 3 - 25 * t3 + 32 * t4, -3 + 5 * t3 + 8 * t4, 3 + 5 * t3 + 2 * t4
        c1 = 7 - 85 * t3 + 203 * t4 - 125 * t5
        c2 = -7 + 25 * t3 + 7 * t4 - 25 * t5
        c3 = 7 + 5 * t3 - 7 * t4 - 5 * t5
        square, linear, constant = n2 * c3 - n3 * c2, n1 * c3 - n3 * c1, n1 * c2 - n2 * c1
        middle = -linear / (2 * square)
        half_gap = np.sqrt(middle**2 - constant / square)
        beta, delta = middle + half_gap, half_gap - middle

        common = l2 / (4 * (beta + delta))
        alpha = common * (1 + beta) * (2 + beta) * (3 + beta) * (1 + delta - (3 - delta) * t3)
        gamma = -common * (1 - delta) * (2 - delta) * (3 - delta) * (1 - beta - (3 + beta) * t3)
        full = cls(l1 - alpha / (1 + beta) - gamma / (1 - delta), alpha, beta, gamma, delta)

        pareto = GPA.from_lmoments(l1, l2, t3)
        heavy = pareto.shape >= 0
        reduced = (
            pareto.loc,
            np.where(heavy, 0.0, pareto.scale),
            np.where(heavy, 0.0, -pareto.shape),
            np.where(heavy, pareto.scale, 0.0),
            np.where(heavy, pareto.shape, 0.0),
        )
        solved = full.is_valid() & (delta < 1)
        pairs = zip(full.parameters().values(), reduced, strict=True)
        return cls(*(np.where(solved, first, second) for first, second in pairs))


def by_lmoments(ordered: Array) -> Estimate:
    return Estimate(Wakeby.from_lmoments(*lmoment_ratios(ordered, 5)), LSKEW_OUT_OF_RANGE)


WAKEBY = Family(
    name="wakeby",
    title=say("Wakeby"),
    curve=Wakeby,
    free_parameters=5,
    estimators={"lmom": by_lmoments},
    mirrors=True,
)
