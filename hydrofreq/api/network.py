"""Short records and ungauged sites, from a network of gauges."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from os.path import realpath
from typing import TYPE_CHECKING, Any, Unpack

from hydrofreq.api.keywords import (
    Names,
    Numbers,
    Path,
    ReadingKeywords,
    Stations,
    documented,
    paths_in,
    stations_from,
)
from hydrofreq.core import defaults
from hydrofreq.core.options import settings_from, several
from hydrofreq.core.workers import Workers
from hydrofreq.methods.network.analysis import analyse_network, gather
from hydrofreq.methods.network.result import NetworkAnalysis
from hydrofreq.methods.network.settings import NetworkSettings
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.folders import station_files

if TYPE_CHECKING:
    import pandas as pd


@documented(NetworkSettings, Workers, ReadOptions, without=["name"])
def fit_network(
    stations: Stations,
    sites: Path | pd.DataFrame | Mapping[str, Any] | Iterable[Mapping[str, Any]] | None = None,
    *,
    station: Names | None = None,
    return_periods: Numbers | None = None,
    aep: Numbers | Names | None = None,
    level: float = defaults.LEVEL,
    validate: bool = False,
    flows: Numbers | None = None,
    life: int | None = None,
    factor: float | None = None,
    seed: int = defaults.SEED,
    jobs: int | None = 1,
    scheduler: str | None = None,
    **keywords: Unpack[ReadingKeywords],
) -> NetworkAnalysis:
    """Floods at each gauge and at ungauged sites, with what all the other gauges can lend.

    `stations` is whatever `fit_region` takes. `sites` is a file or a DataFrame with a row for each
    site: its name and, as far as they are known, latitude, longitude and numeric descriptors. A
    site with no record is ungauged. `station` limits the answers, and not the lenders.

    >>> import hydrofreq
    >>> network = hydrofreq.fit_network(
    ...     "data/papaloapan.csv", "examples/network_sites.csv", station=["Axusco", "Bridge"]
    ... )
    >>> [(site.station, site.gauged) for site in network.analysed]
    [('Axusco', True), ('Bridge', False)]
    """
    settings, workers = settings_from(NetworkSettings, locals()), settings_from(Workers, locals())
    reading = settings_from(ReadOptions, keywords)
    if isinstance(sites, str | PathLike) and (paths := paths_in(stations)):
        files = station_files(paths)[0]
        stations = [file for file in files if realpath(file) != realpath(sites)] or files
    assembly = gather(stations_from(stations, None, reading), sites, reading)
    return analyse_network(assembly, [str(name) for name in several(station)], settings, workers)
