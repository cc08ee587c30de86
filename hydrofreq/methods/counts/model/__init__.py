"""Counts of class (a, b), as set out by Escalante (2017): distributions, fits and yearly totals."""

from hydrofreq.methods.counts.model.distribution import CountDistribution
from hydrofreq.methods.counts.model.families import FAMILIES, count_distribution

__all__ = ["FAMILIES", "CountDistribution", "count_distribution"]
