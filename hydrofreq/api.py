"""The public functions. Everything that `hydrofreq` does not export is internal."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any

from hydrofreq.core.errors import HydrofreqError as HydrofreqError
from hydrofreq.core.errors import InputError as InputError
from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import DesignFlood as DesignFlood
from hydrofreq.core.record import FailedStation, PerceptionPeriod, Record
from hydrofreq.core.workers import Workers
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.registry import curve_named
from hydrofreq.methods.b17c.analysis import analyse_b17c
from hydrofreq.methods.b17c.result import B17CAnalysis
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.methods.counts.model import count_distribution as count_distribution
from hydrofreq.methods.counts.result import CountAnalysis, analyse_counts
from hydrofreq.methods.pair.analysis import PairAnalysis, PairSettings, analyse_pair
from hydrofreq.methods.pool.analysis import PoolSettings, analyse_pool
from hydrofreq.methods.pool.reader import as_summaries
from hydrofreq.methods.pool.result import PoolAnalysis
from hydrofreq.methods.pot.analysis import PotAnalysis, PotSettings, analyse_pot
from hydrofreq.methods.region.result import RegionAnalysis, analyse_region
from hydrofreq.methods.screening.model import Screening, screen
from hydrofreq.methods.simulate.result import Simulation, run_study
from hydrofreq.methods.simulate.settings import Design, Population
from hydrofreq.methods.single.compare import analyse
from hydrofreq.methods.single.result import Analysis
from hydrofreq.methods.single.result import Fit as Fit
from hydrofreq.methods.single.settings import FitSettings
from hydrofreq.readers import ReadOptions, pick_stations, read_stations
from hydrofreq.readers.memory import as_record, as_records

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    Data = Record | ArrayLike
    Stations = Iterable[Record | FailedStation] | Mapping[str, Data]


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


def _settings(options: dict[str, Any]) -> dict[str, Any]:
    """Options as users give them, in the form that the settings classes take."""
    renamed = {"dist": "distributions", "method": "methods"}
    settings = {renamed.get(name, name): value for name, value in options.items()}
    for name in settings.keys() & {*renamed.values(), "return_periods", "flows", "sizes"}:
        settings[name] = _several(settings[name])
    for name in settings.keys() & renamed.values():
        settings[name] = tuple(str(word).lower() for word in settings[name])
    if "thresholds" in settings:
        settings["thresholds"] = tuple(PerceptionPeriod(*one) for one in settings["thresholds"])
    return settings


def fit(data: Data, years: ArrayLike | None = None, **options: Any) -> Analysis:
    """Compare fits to annual maxima, select one and give it limits.

    `data` is a Record, an array, or a Series indexed by year. `options` are those of
    `hydrofreq fit`: dist, method, select, return_periods, level, interval, all_limits, flows,
    life, minima, lower_bound, upper_bound, tail_types, thresholds, systematic_only,
    plotting_position and seed.
    """
    settings = FitSettings(**_settings(options))
    return analyse(as_record(data, years, minima=settings.minima), settings)


def fit_region(
    stations: Stations,
    *,
    jobs: int | None = 1,
    scheduler: str | None = None,
    **options: Any,
) -> RegionAnalysis:
    """`fit` for many stations: Records, or a mapping or DataFrame from name to values."""
    settings = FitSettings(**_settings(options))
    return analyse_region(as_records(stations, settings.minima), settings, Workers(jobs, scheduler))


def fit_pair(
    first: Data, second: Data, *, method: str | None = None, **options: Any
) -> PairAnalysis:
    """Two stations together: Records with years, or Series indexed by year.

    `options` are those of `hydrofreq pair`: model, dependence, all_years, flows (a list of pairs),
    joint, select, return_periods, level, interval, all_limits and seed.
    """
    settings = PairSettings(method=method or "", **_settings(options))
    return analyse_pair(as_record(first), as_record(second), settings)


def fit_b17c(data: Data, years: ArrayLike | None = None, **options: Any) -> B17CAnalysis:
    """Bulletin 17C.

    `options` are those of `hydrofreq b17c`: skew, regional_skew, regional_skew_mse, weighting,
    low_outliers, low_outlier_threshold, thresholds, keep_regulated, return_periods, level and
    plotting_position.
    """
    return analyse_b17c(as_record(data, years), B17CSettings(**_settings(options)))


def fit_pot(data: Data, *, above: float | None = None, **options: Any) -> PotAnalysis:
    """Peaks over a threshold, in a daily or finer series: a Record, or a Series indexed by date.

    `options` are those of `hydrofreq pot`: rate, separation, trough, dist, return_periods, level
    and seed.
    """
    return analyse_pot(as_record(data), PotSettings(threshold=above, **_settings(options)))


def fit_counts(
    counts: Iterable[float] | Mapping[Any, float],
    *,
    dist: str | Sequence[str] | None = None,
    method: str | Sequence[str] | None = None,
    trials: int | None = None,
) -> CountAnalysis:
    """Class (a, b) fits to a count for each year, or to {k: years}, whose last k may be "6+"."""
    return analyse_counts(counts, _several(dist), _several(method), trials)


def pool(
    stations: Stations | None = None,
    *,
    lmoments: Any = None,
    dist: str | None = None,
    **options: Any,
) -> PoolAnalysis:
    """The index-flood method, on `stations` as `fit_region` takes them or on a table of `lmoments`.

    `options` are those of `hydrofreq pool`: return_periods, level, index_flood, simulations and
    seed.
    """
    if (stations is None) == (lmoments is None):
        raise OptionError("give pool either stations or lmoments")
    sites = as_records(stations) if lmoments is None else as_summaries(lmoments)
    return analyse_pool(sites, PoolSettings(dist, **_settings(options)))


def simulate(
    population: str = "gumbel", parameters: Mapping[str, float] | None = None, **options: Any
) -> Simulation:
    """A Monte Carlo study.

    `options` are those of `hydrofreq simulate`: sizes, samples, neighbour_years, dist, method,
    return_periods, level, interval and seed.
    """
    return run_study(Design(Population.given(population, parameters), **_settings(options)))


def check(data: Data, years: ArrayLike | None = None) -> Screening:
    """Test a record for trend, breaks, dependence and outliers."""
    return screen(as_record(data, years))


def distribution(name: str, **parameters: float) -> Distribution:
    """A curve from its parameters, with `ppf`, `isf`, `cdf`, `sf`, `pdf` and `logpdf`."""
    return curve_named(name, parameters)
