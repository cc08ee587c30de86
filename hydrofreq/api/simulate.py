"""Monte Carlo studies."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Unpack

from hydrofreq.api.keywords import Data, Names, Numbers, ReadingKeywords, documented
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import changed_flags, given_flags, refuse, settings_from, several
from hydrofreq.core.record import Record
from hydrofreq.methods.simulate.analysis import run_study
from hydrofreq.methods.simulate.result import Simulation
from hydrofreq.methods.simulate.settings import SimulationSettings
from hydrofreq.readers import ReadOptions, pick_stations, read_stations
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.records.selection import as_asked


@documented(SimulationSettings, ReadOptions)
def simulate(
    population: str | Data | None = None,
    parameters: Mapping[str, float] | None = None,
    data: Data | tuple[Record, Record] | None = None,
    *,
    station: Names | None = None,
    sizes: int | Iterable[int] = (),
    samples: int = 2000,
    neighbour_years: int | None = None,
    dist: Names | None = None,
    method: Names | None = None,
    return_periods: Numbers | None = None,
    aep: Numbers | None = None,
    level: float = 0.9,
    interval: str = "auto",
    seed: int = 1995,
    distributions: Names | None = None,
    methods: Names | None = None,
    **keywords: Unpack[ReadingKeywords],
) -> Simulation:
    """Study estimators, limits and selection rules by Monte Carlo.

    The population is a named distribution with its `parameters`, or is fitted to `data`: a
    record, two Records for a pair, or a file from which `station` picks one or two. Where no
    distribution is named, the data may come first. `distributions` and `methods` are other
    spellings of `dist` and `method`.

    >>> import hydrofreq as hf
    >>> study = hf.simulate("gumbel", {"loc": 100, "scale": 30}, dist="gumbel", method="ml")
    >>> print(study.design_frame().coverage[0].round(1))
    0.9
    """
    dist, method = dist or distributions, method or methods
    if population is not None and not _is_name(population):
        if data is not None:
            raise OptionError(say("with `data`, the population is the name of a distribution"))
        population, data = None, population
    settings = settings_from(SimulationSettings, locals())
    records = _records(data, several(station), settings_from(ReadOptions, keywords))
    return run_study(settings.design(records))


def _is_name(given: object) -> bool:
    """A file's name has an ending or a folder, which no distribution's has."""
    return isinstance(given, str) and Path(given).stem == given


def _records(data: object, names: tuple[str, ...], reading: ReadOptions) -> list[Record]:
    if isinstance(data, str | PathLike):
        return as_asked(pick_stations(read_stations(data, reading), names, fspath(data)), reading)
    refuse(given_flags({"--station": names}), say("no file is given"))
    if data is None:
        refuse(changed_flags(reading), say("no record is given"))
        return []
    of_records = isinstance(data, tuple | list) and any(isinstance(one, Record) for one in data)
    return [as_record(one, reading=reading) for one in (several(data) if of_records else [data])]
