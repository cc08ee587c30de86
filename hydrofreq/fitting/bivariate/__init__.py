"""Bivariate extreme-value models: two Gumbel or GEV margins, joined by one parameter."""

from hydrofreq.fitting.bivariate.curves import MODELS, JointEstimate, PairSample
from hydrofreq.fitting.bivariate.dependence import DEPENDENCES, LARGEST_M, draw_reduced
from hydrofreq.fitting.bivariate.fitting import METHODS, fit_joint
from hydrofreq.fitting.bivariate.limits import joint_limits

__all__ = [
    "DEPENDENCES",
    "LARGEST_M",
    "METHODS",
    "MODELS",
    "JointEstimate",
    "PairSample",
    "draw_reduced",
    "fit_joint",
    "joint_limits",
]
