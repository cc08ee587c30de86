"""Many stations in one run. Each gets exactly the numbers that it would get alone."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike, fspath

from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import changed_flags, refuse, several
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.workers import Workers
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.region.result import RegionAnalysis
from hydrofreq.methods.region.settings import NeighbourSettings, refuse_one_river_options
from hydrofreq.methods.single.analysis import analyse_many
from hydrofreq.methods.single.result import Analysis
from hydrofreq.methods.stations import in_lots
from hydrofreq.readers import ReadOptions
from hydrofreq.readers.pick import find_station

Station = Record | FailedStation

_STATIONS_PER_TASK = 400
_WORTH_SHARING = 150


def analyse_region(
    stations: Sequence[Station],
    settings: FitSettings,
    workers: Workers,
    advance: Callable[[int], None] | None = None,
) -> RegionAnalysis:
    """`advance` is told of each lot of stations as it is finished."""
    records = {index: one for index, one in enumerate(stations) if isinstance(one, Record)}
    refuse_one_river_options(settings, list(records.values()))
    tasks = {index: (record.n, record) for index, record in records.items()}
    work, heavy = partial(analyse_many, settings=settings), len(stations) >= _WORTH_SHARING
    found = in_lots(work, tasks, _STATIONS_PER_TASK, workers, heavy, advance)
    results = (
        one if isinstance(one, FailedStation) else _failed_if_unanswered(found[index])
        for index, one in enumerate(stations)
    )
    return RegionAnalysis(tuple(results), settings)


def _failed_if_unanswered(one: Analysis | FailedStation) -> Analysis | FailedStation:
    if isinstance(one, Analysis) and one.reason:
        return FailedStation(one.station, one.reason, one.record.path)
    return one


def with_neighbours(
    region: RegionAnalysis,
    stations: Sequence[Station],
    asked: NeighbourSettings,
    reading: ReadOptions,
) -> RegionAnalysis:
    """A pair with an unreadable station drops out; that station is listed as failed."""
    if not asked.wanted:
        return region
    from hydrofreq.methods.region.neighbours.analysis import analyse_neighbours

    if len(reading.durations) > 1:
        refuse(changed_flags(asked), say("several durations are given"))
    records = [station for station in stations if isinstance(station, Record)]
    positions = None
    if asked.pairs is not None:
        place: dict[Station, int] = {record: index for index, record in enumerate(records)}
        positions = [
            (place[one], place[other])
            for one, other in _listed_pairs(asked.pairs, stations, reading)
            if one in place and other in place
        ]
    return replace(region, neighbours=analyse_neighbours(records, positions))


def _listed_pairs(
    pairs: object, stations: Sequence[Station], reading: ReadOptions
) -> Sequence[Sequence[Station]]:
    from hydrofreq.methods.region.neighbours.reader import read_pairs

    if isinstance(pairs, str | PathLike):
        return read_pairs(fspath(pairs), stations, reading)
    names = [several(pair) for pair in several(pairs)]
    if any(len(pair) != 2 for pair in names):
        raise OptionError(say("give [[--pairs]] as a file, or as a list of pairs of names"))
    return [[find_station(stations, str(one), say("the input")) for one in pair] for pair in names]
