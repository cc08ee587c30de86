"""Peaks over a threshold."""

from __future__ import annotations

from typing import Any

from hydrofreq.api.keywords import Data, _settings
from hydrofreq.methods.pot.analysis import PotAnalysis, PotSettings, analyse_pot
from hydrofreq.readers.memory import as_record


def fit_pot(data: Data, *, above: float | None = None, **options: Any) -> PotAnalysis:
    """Peaks over a threshold, in a daily or finer series: a Record, or a Series indexed by date.

    `options` are those of `hydrofreq pot`: rate, separation, trough, dist, return_periods, level
    and seed.
    """
    return analyse_pot(as_record(data), PotSettings(threshold=above, **_settings(options)))
