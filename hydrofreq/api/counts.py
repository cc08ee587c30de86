"""Counts of floods."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Unpack

from hydrofreq.api.keywords import Names, Path, ReadingKeywords, documented
from hydrofreq.core.messages import say
from hydrofreq.core.options import changed_flags, given_flags, refuse, settings_from, several
from hydrofreq.methods.counts.analysis import analyse_counts
from hydrofreq.methods.counts.reader import counts_in_memory, read_counts
from hydrofreq.methods.counts.result import CountAnalysis
from hydrofreq.methods.counts.settings import CountSettings
from hydrofreq.readers.options import ReadOptions


@documented(
    CountSettings, ReadOptions, without=["unit", "min_coverage", "quantity", "duration", "season"]
)
def fit_counts(
    counts: Iterable[float] | Mapping[Any, float] | Path,
    *,
    dist: Names | None = None,
    method: Names | None = None,
    trials: int | None = None,
    station: str | None = None,
    **keywords: Unpack[ReadingKeywords],
) -> CountAnalysis:
    """Fit distributions of class (a, b) to the number of events a year.

    `counts` is a count for each year; or a mapping from k to the years that had k, whose last k
    may be open, as "6+"; or a file of either, from which `station` picks.

    >>> import hydrofreq as hf
    >>> result = hf.fit_counts({0: 9, 1: 14, 2: 8, 3: 4}, dist="poisson")
    >>> round(result.selected.parameters["lambda"], 2)
    1.2
    """
    settings, reading = settings_from(CountSettings, locals()), settings_from(ReadOptions, keywords)
    if isinstance(counts, str | PathLike):
        return analyse_counts(read_counts(counts, reading, several(station)), settings)
    idle = given_flags({"--station": station is not None}) + changed_flags(reading)
    refuse(idle, say("the counts are not from a file"))
    return analyse_counts(counts_in_memory(counts), settings)
