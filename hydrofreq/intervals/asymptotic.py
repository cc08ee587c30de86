"""Normal-theory limits for the Gumbel distribution. In short records the upper is too low."""

import numpy as np
from scipy.special import ndtri

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.gumbel import reduced_variate
from hydrofreq.intervals.limits import Fitted, LimitRequest, Limits

# n·Var(Q)/scale² as a polynomial in the reduced variate: Domínguez Esquivel (1995), 5.9, 5.14 and
# 5.18; for L-moments, Phien (1987).
GUMBEL_VARIANCES = {
    "mom": (1.168, 0.192, 1.100),
    "ml": (1.1087, 0.5140, 0.6079),
    "pome": (1.1150, 0.5460, 0.6450),
    "lmom": (1.1128, 0.4574, 0.8046),
}


def gumbel_half_width(method: str, scale: Array, n: int, aep: Array, tail: float) -> Array:
    """z·√Var: equation 5.4, which is printed without its root."""
    constant, linear, square = GUMBEL_VARIANCES[method]
    y = reduced_variate(aep)
    return -ndtri(tail) * scale * np.sqrt((constant + linear * y + square * y * y) / n)


def limits(fitted: Fitted, aep: Array, request: LimitRequest) -> Limits:
    scale = fitted.curve.parameters()["scale"]
    half_width = gumbel_half_width(fitted.method, scale, fitted.n, aep, request.tail)
    estimate = fitted.curve.isf(aep)
    return Limits("asymptotic", estimate - half_width, estimate + half_width)
