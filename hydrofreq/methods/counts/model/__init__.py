"""Counts of class (a, b), as set out by Escalante (2017): distributions, fits and yearly totals."""

from hydrofreq.distributions.counts.distribution import CountDistribution
from hydrofreq.distributions.counts.families import FAMILIES, count_distribution

__all__ = ["FAMILIES", "CountDistribution", "count_distribution"]
