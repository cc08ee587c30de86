"""Bivariate extreme-value models: two Gumbel or GEV margins, joined by one parameter."""

from hydrofreq.methods.pair.model.curves import MODELS, JointEstimate, PairSample
from hydrofreq.methods.pair.model.dependence import DEPENDENCES, draw_reduced
from hydrofreq.methods.pair.model.fitting import METHODS, fit_joint
from hydrofreq.methods.pair.model.limits import joint_limits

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
