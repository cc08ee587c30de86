"""Bulletin 17C."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from hydrofreq.api.keywords import Data, _settings
from hydrofreq.methods.b17c.analysis import analyse_b17c
from hydrofreq.methods.b17c.result import B17CAnalysis
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.readers.memory import as_record


def fit_b17c(data: Data, years: ArrayLike | None = None, **options: Any) -> B17CAnalysis:
    """Bulletin 17C.

    `options` are those of `hydrofreq b17c`: skew, regional_skew, regional_skew_mse, weighting,
    low_outliers, low_outlier_threshold, thresholds, keep_regulated, return_periods, level and
    plotting_position.
    """
    return analyse_b17c(as_record(data, years), B17CSettings(**_settings(options)))
