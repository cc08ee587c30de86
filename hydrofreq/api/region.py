"""Many stations."""

from __future__ import annotations

from typing import Any

from hydrofreq.api.keywords import Stations, _settings
from hydrofreq.core.workers import Workers
from hydrofreq.methods.region.result import RegionAnalysis, analyse_region
from hydrofreq.methods.single.settings import FitSettings
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.memory import as_records


def fit_region(
    stations: Stations,
    *,
    jobs: int | None = 1,
    scheduler: str | None = None,
    **options: Any,
) -> RegionAnalysis:
    """`fit` for many stations: Records, or a mapping or DataFrame from name to values."""
    settings = FitSettings(**_settings(options))
    return analyse_region(
        as_records(stations, ReadOptions(minima=settings.minima)),
        settings,
        Workers(jobs, scheduler),
    )
