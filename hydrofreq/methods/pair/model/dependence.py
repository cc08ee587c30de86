"""Moved to `hydrofreq.fitting.bivariate.dependence`."""

from hydrofreq.fitting.bivariate.dependence import *  # noqa: F403
