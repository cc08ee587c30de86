"""Flow-duration curves."""

from __future__ import annotations

from typing import Unpack

from hydrofreq.api.keywords import (
    Data,
    Names,
    Numbers,
    ReadingKeywords,
    Stations,
    documented,
    stations_from,
)
from hydrofreq.core import defaults
from hydrofreq.core.options import settings_from
from hydrofreq.methods.flow_duration.analysis import analyse_flow_durations
from hydrofreq.methods.flow_duration.result import FlowDuration, FlowDurationStudy
from hydrofreq.methods.flow_duration.settings import FlowDurationSettings
from hydrofreq.readers import ReadOptions


@documented(FlowDurationSettings, ReadOptions, without=["duration", "values"])
def flow_duration(
    data: Data | Stations,
    *,
    station: Names | None = None,
    exceeded: Numbers | None = None,
    monthly: bool = False,
    level: float = defaults.LEVEL,
    seed: int = defaults.SEED,
    **keywords: Unpack[ReadingKeywords],
) -> FlowDuration | FlowDurationStudy:
    """The flow-duration curve of daily or finer flows, with the mean and the harmonic mean.

    `data` is a file, a folder, a Series indexed by date, or several stations, of which `station`
    chooses some. With several, the result is a FlowDurationStudy.

    >>> import hydrofreq
    >>> result = hydrofreq.flow_duration("examples/daily.csv", exceeded=[50, 95])
    >>> [round(one.flow, 1) for one in result.curve.percentiles]
    [8.7, 2.5]
    """
    settings = settings_from(FlowDurationSettings, locals())
    found = stations_from(data, station, settings_from(ReadOptions, keywords), keep_dated=True)
    return analyse_flow_durations(found, settings)
