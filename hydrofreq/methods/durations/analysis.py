"""Fit each duration of one station in turn."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import joined, say
from hydrofreq.core.options import changed_among, refuse
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.fitting.options import ONE_RIVER_FLAGS
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.durations.result import DurationAnalysis
from hydrofreq.methods.durations.warnings import crossing
from hydrofreq.methods.single.analysis import analyse
from hydrofreq.methods.single.result import Analysis
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.durations import each_duration, warnings_by_duration


def analyse_durations(
    read: Callable[[ReadOptions], Record], reading: ReadOptions, settings: FitSettings
) -> DurationAnalysis:
    """`read` gives the station as the options that it is passed would read it."""
    why = say("it states a value for one duration, and several are given")
    refuse(changed_among(settings, ONE_RIVER_FLAGS), why)
    reading = replace(reading, minima=settings.minima)
    analyses: list[Analysis] = []
    for record in each_duration(lambda options: [read(options)], reading):
        if isinstance(record, FailedStation):
            raise InputError(record.reason)
        try:
            analyses.append(analyse(record, settings))
        except InputError as error:
            raise InputError(joined([str(record.duration), error.args[0]], ": ")) from None
    warnings = warnings_by_duration([(one.record.duration, one.warnings) for one in analyses])
    for index in range(1, len(analyses)):
        longer = analyses[index]
        if crossed := tuple(crossing(analyses[index - 1], longer)):
            analyses[index] = replace(longer, warnings=longer.warnings + crossed)
            warnings += crossed
    return DurationAnalysis(tuple(analyses), settings, warnings)
