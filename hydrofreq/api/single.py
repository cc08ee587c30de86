"""One station's fits."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from hydrofreq.api.keywords import Data, _settings
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.registry import curve_named
from hydrofreq.methods.single.compare import analyse
from hydrofreq.methods.single.result import Analysis
from hydrofreq.methods.single.settings import FitSettings
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.memory import as_record


def fit(data: Data, years: ArrayLike | None = None, **options: Any) -> Analysis:
    """Compare fits to annual maxima, select one and give it limits.

    `data` is a Record, an array, or a Series indexed by year. `options` are those of
    `hydrofreq fit`: dist, method, select, return_periods, level, interval, all_limits, flows,
    life, minima, lower_bound, upper_bound, tail_types, thresholds, systematic_only,
    plotting_position and seed.
    """
    settings = FitSettings(**_settings(options))
    return analyse(as_record(data, years, reading=ReadOptions(minima=settings.minima)), settings)


def distribution(name: str, **parameters: float) -> Distribution:
    """A curve from its parameters, with `ppf`, `isf`, `cdf`, `sf`, `pdf` and `logpdf`."""
    return curve_named(name, parameters)
