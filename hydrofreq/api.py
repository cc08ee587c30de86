"""The public functions. Everything that `hydrofreq` does not export is internal."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any

import numpy as np

from hydrofreq import defaults
from hydrofreq.analysis.compare import analyse
from hydrofreq.analysis.region import RegionAnalysis, analyse_region
from hydrofreq.analysis.results import Analysis, DesignFlood, Fit
from hydrofreq.analysis.screening import Screening, screen
from hydrofreq.analysis.settings import FitSettings
from hydrofreq.analysis.workers import Workers
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.registry import family_named
from hydrofreq.errors import HydrofreqError, InputError, OptionError
from hydrofreq.readers import ReadOptions, pick_stations, read_stations
from hydrofreq.readers.memory import as_record, as_records
from hydrofreq.record import FailedStation, PerceptionPeriod, Record

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    Data = Record | ArrayLike

__all__ = ["Analysis", "DesignFlood", "Fit", "HydrofreqError", "InputError"]


def read(path: str | PathLike[str], station: str | None = None, **options: Any) -> Record:
    """One station of a file. `options` are the command line's reading options, such as `unit`."""
    names = [] if station is None else [station]
    (record,) = pick_stations(read_all(path, **options), names, fspath(path))
    return record


def read_all(path: str | PathLike[str], **options: Any) -> list[Record | FailedStation]:
    """Every station of a file; one that cannot be read is a FailedStation with its reason."""
    return read_stations(path, ReadOptions(**options))


def _several(value: Any) -> tuple[Any, ...]:
    """One value, several or none, as a tuple."""
    if value is None:
        return ()
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def _fit_settings(
    *,
    dist: str | Sequence[str] | None = None,
    method: str | Sequence[str] | None = None,
    return_periods: float | Sequence[float] = defaults.RETURN_PERIODS,
    flows: float | Sequence[float] | None = None,
    thresholds: Sequence[tuple[int, int, float]] = (),
    **others: Any,
) -> FitSettings:
    return FitSettings(
        distributions=_several(dist),
        methods=_several(method),
        return_periods=_several(return_periods),
        flows=tuple(map(float, _several(flows))),
        thresholds=tuple(PerceptionPeriod(*period) for period in thresholds),
        **others,
    )


def fit(data: Data, years: ArrayLike | None = None, **options: Any) -> Analysis:
    """Compare fits to annual maxima, select one and give it limits.

    `data` is a Record, an array, or a Series indexed by year. `options` are those of
    `hydrofreq fit`: dist, method, select, return_periods, level, interval, all_limits, flows,
    life, minima, lower_bound, upper_bound, tail_types, thresholds, systematic_only,
    plotting_position and seed.
    """
    return analyse(as_record(data, years), _fit_settings(**options))


def fit_region(
    stations: Iterable[Record | FailedStation] | Mapping[str, Data],
    *,
    jobs: int | None = 1,
    scheduler: str | None = None,
    **options: Any,
) -> RegionAnalysis:
    """`fit` for many stations: Records, or a mapping or DataFrame from name to values."""
    return analyse_region(as_records(stations), _fit_settings(**options), Workers(jobs, scheduler))


def check(data: Data, years: ArrayLike | None = None) -> Screening:
    """Test a record for trend, breaks, dependence and outliers."""
    return screen(as_record(data, years))


def distribution(name: str, **parameters: float) -> Distribution:
    """A curve from its parameters, with `ppf`, `isf`, `cdf`, `sf`, `pdf` and `logpdf`."""
    curve_type = family_named(name).curve
    try:
        curve = curve_type(**{key: np.float64(value) for key, value in parameters.items()})
    except (TypeError, ValueError):
        wanted = ", ".join(field.name for field in fields(curve_type))
        raise OptionError(f"{name} takes the numbers {wanted}, not {parameters}") from None
    if not (np.isfinite(list(parameters.values())).all() and curve.is_valid()):
        raise OptionError(f"{parameters} is outside the range of {name}'s parameters")
    return curve
