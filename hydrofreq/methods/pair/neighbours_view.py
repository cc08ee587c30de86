"""Moved to `hydrofreq.methods.region.neighbours.view`."""

from hydrofreq.methods.region.neighbours.view import *  # noqa: F403
