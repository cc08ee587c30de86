"""What is asked of a changing distribution. Each takes curves, and a row of arguments for each.

`wet` is the share of years with any flow, which is taken as known and as constant.
"""

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.methods.trend.model.curves import RATE, SLOPE, Curves
from hydrofreq.numerics.newton import columns
from hydrofreq.numerics.roots import find_root


def flood(curves: Curves, arguments: Array) -> Array:
    """Arguments: x, and the annual chance."""
    return curves.flood(*columns(arguments))


def location_slope(curves: Curves, step: Array) -> Array:
    """The rise of the location over a step in x."""
    return curves.points[:, SLOPE, None] * curves.spread / curves.x_spread * step


def log_scale_slope(curves: Curves, step: Array) -> Array:
    """The rise of ln scale over a step in x."""
    return curves.points[:, RATE, None] / curves.x_spread * step


def log_probability_ratio(curves: Curves, arguments: Array) -> Array:
    """ln of a flow's annual chance at one x over that at another. Arguments: the flow, both x."""
    chances = -np.expm1(-curves.hazard(arguments[:, 1:], arguments[:, :1]))
    return np.log(chances[:, :1] / chances[:, 1:])


def _life_hazard(curves: Curves, flow: Array, wet: Array, x: Array) -> Array:
    return -np.log1p(wet * np.expm1(-curves.hazard(x, flow))).sum(axis=1, keepdims=True)


def log_life_hazard(curves: Curves, arguments: Array) -> Array:
    """ln(−ln(1 − risk)) of a flow over a life. Arguments: the flow, `wet`, and each year's x."""
    return np.log(_life_hazard(curves, arguments[:, :1], arguments[:, 1:2], arguments[:, 2:]))


def life_level(curves: Curves, arguments: Array) -> Array:
    """The flow z with 1 − ∏ F_t(z) = risk (Rootzén and Katz, 2013).

    Arguments: the risk, `wet`, and each year's x.
    """
    hazard, wet, x = -np.log1p(-arguments[:, :1]), arguments[:, 1:2], arguments[:, 2:]
    # It lies among the years' own floods for the annual chance that would give this risk.
    floods = curves.flood(x, -np.expm1(-hazard / x.shape[1]) / wet)
    low = floods.min(axis=1, keepdims=True) - 0.01 * curves.spread
    width = floods.max(axis=1, keepdims=True) + 0.01 * curves.spread - low

    def excess(share: Array) -> Array:
        return np.tanh(np.log(_life_hazard(curves, low + share * width, wet, x) / hazard))

    return low + width * find_root(excess, np.zeros_like(low), np.ones_like(low))
