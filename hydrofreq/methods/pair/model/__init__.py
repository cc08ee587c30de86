"""Moved to `hydrofreq.fitting.bivariate`."""

from hydrofreq.fitting.bivariate import *  # noqa: F403
