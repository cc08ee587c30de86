"""Moved to `hydrofreq.methods.region.neighbours.result`."""

from hydrofreq.methods.region.neighbours.result import *  # noqa: F403
