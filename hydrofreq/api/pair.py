"""Two stations."""

from __future__ import annotations

from typing import Any

from hydrofreq.api.keywords import Data, _settings
from hydrofreq.methods.pair.analysis import PairAnalysis, PairSettings, analyse_pair
from hydrofreq.readers.memory import as_record


def fit_pair(
    first: Data, second: Data, *, method: str | None = None, **options: Any
) -> PairAnalysis:
    """Two stations together: Records with years, or Series indexed by year.

    `options` are those of `hydrofreq pair`: model, dependence, all_years, flows (a list of pairs),
    joint, select, return_periods, level, interval, all_limits and seed.
    """
    settings = PairSettings(method=method or "", **_settings(options))
    return analyse_pair(as_record(first), as_record(second), settings)
