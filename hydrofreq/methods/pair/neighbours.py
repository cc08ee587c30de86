"""Moved to `hydrofreq.methods.region.neighbours.analysis`."""

from hydrofreq.methods.region.neighbours.analysis import *  # noqa: F403
