"""Bivariate extreme-value models: two Gumbel or GEV margins, joined by one parameter."""

from hydrofreq.bivariate.dependence import DEPENDENCES, draw_reduced
from hydrofreq.bivariate.fitting import METHODS, fit_joint
from hydrofreq.bivariate.limits import joint_limits
from hydrofreq.bivariate.model import MODELS, JointEstimate, PairSample

__all__ = [
    "DEPENDENCES",
    "METHODS",
    "MODELS",
    "JointEstimate",
    "PairSample",
    "draw_reduced",
    "fit_joint",
    "joint_limits",
]
