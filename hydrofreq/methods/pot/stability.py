"""How the results move with the threshold. Above a good one they level off (Coles, 2001, 4.3)."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array
from hydrofreq.distributions.counts.families import count_distribution
from hydrofreq.methods.pot.fits import Exceedances
from hydrofreq.methods.pot.model import Arrivals, annual_floods, fit_excesses

_THRESHOLDS = 20
_FEWEST_PEAKS = 10
_DRAWS = 1000  # enough for limits that are only drawn
_UNKNOWN = (math.nan, math.nan, math.nan)

WithLimits = tuple[float, float, float]
"""An estimate, then its lower and upper limits."""


class AtThreshold(NamedTuple):
    """`shape` and `flood` are the generalised Pareto's; NaN where it has no fit."""

    threshold: float
    mean_excess: WithLimits
    shape: WithLimits
    flood: WithLimits
    exponential_flood: float


def stability(peaks: Array, chosen: Exceedances) -> tuple[AtThreshold, ...]:
    """From a threshold with three times as many of the independent `peaks` up to one with ten."""
    n, falling = len(chosen.ordered), np.sort(peaks)[::-1]
    most = min(len(falling) - 1, max(3 * n, 3 * _FEWEST_PEAKS))
    ranks = np.geomspace(min(_FEWEST_PEAKS, n, most), most, _THRESHOLDS).round().astype(int)
    thresholds = np.unique([*falling[ranks], chosen.threshold])
    samples = ((falling[falling > threshold][::-1], float(threshold)) for threshold in thresholds)
    return tuple(
        _at_threshold(ordered, threshold, chosen)
        for ordered, threshold in samples
        if len(ordered) >= defaults.MIN_VALUES
    )


def _at_threshold(ordered: Array, threshold: float, chosen: Exceedances) -> AtThreshold:
    """The counts are taken as Poisson, which makes no visible difference to rare floods."""
    n, duration = len(ordered), chosen.arrivals.duration
    arrivals = Arrivals(count_distribution("poisson", lam=n / duration), n, duration)
    settings = replace(chosen.settings, distributions=())
    sample = Exceedances(ordered, threshold, arrivals, settings, _DRAWS)
    period = np.array([settings.annual_headline])

    mean = float(ordered.mean() - threshold)
    margin = float(ndtri((1 + chosen.settings.level) / 2) * ordered.std(ddof=1) / math.sqrt(n))
    shape = flood = _UNKNOWN
    if sample.pareto is not None:
        lightest, heaviest = sample.pivots.shape_limits().tolist()
        shape = (float(sample.pareto.shape), lightest, heaviest)
        for _, estimate, lower, upper in sample.floods(sample.pareto, period, True):
            flood = (estimate, math.nan if lower is None else lower, upper or math.nan)
    exponential = fit_excesses("exponential", ordered, threshold)
    assert exponential is not None
    simple = float(annual_floods(exponential, arrivals, period)[0])
    return AtThreshold(threshold, (mean, mean - margin, mean + margin), shape, flood, simple)
