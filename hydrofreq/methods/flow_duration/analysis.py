"""From a record's dated series to its flow-duration curves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.calendars import month_starts, months_of
from hydrofreq.core.errors import InputError
from hydrofreq.core.floods import has_datum
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import finite, whole_if_so
from hydrofreq.core.series import DatedSeries, Year, intervals
from hydrofreq.core.years import MONTH_NAMES
from hydrofreq.methods.flow_duration.model import FEWEST_YEARS_FOR_LIMITS, Flows
from hydrofreq.methods.flow_duration.result import (
    DurationCurve,
    FlowDuration,
    FlowDurationStudy,
    Percentile,
)
from hydrofreq.methods.flow_duration.settings import FlowDurationSettings
from hydrofreq.readers.records.warnings import REDUCTION_CODES

WARNING_CODES = {
    "few-years": "The curve rests on too few years to show the river's droughts.",
    "months-missing": "Some months of the year have no values, so the curve is of the others.",
    "negative-flows": "Some flows are negative, so there is no harmonic mean.",
}

_OUTLINE = 100 * ndtr(np.linspace(-3.09, 3.09, 41))
_FEW_YEARS = 10
_OF_MAXIMA_ALONE = REDUCTION_CODES - {"incomplete-years", "suspect-value"}


def analyse_flow_durations(
    stations: Sequence[Record | FailedStation], settings: FlowDurationSettings
) -> FlowDuration | FlowDurationStudy:
    """One station's curve, or a study of several in which a station may fail."""
    found: list[FlowDuration | FailedStation] = []
    for one in stations:
        try:
            found.append(one if isinstance(one, FailedStation) else _analyse(one, settings))
        except InputError as error:
            assert isinstance(one, Record)
            found.append(FailedStation.of(one, error))
    if len(found) > 1:
        return FlowDurationStudy(tuple(found), settings)
    if isinstance(found[0], FailedStation):
        raise InputError(found[0].reason)
    return found[0]


def _analyse(record: Record, settings: FlowDurationSettings) -> FlowDuration:
    series = _usable_series(record)
    years = [year for year in series.years(record.season) if year.name in np.asarray(record.years)]
    rows = np.concatenate([np.arange(year.first, year.stop) for year in years])
    of_year = np.repeat(np.arange(len(years)), [len(year.seconds) for year in years])
    values, seconds = series.values[rows], intervals(series)[rows].astype(float)
    months = months_of(series.seconds[rows], series.calendar) % 12

    # Each month counts for its due share of the year, whatever gaps it has.
    due, observed = _seconds_by_month(years, series.calendar), np.bincount(months, seconds, 12)
    weights = seconds * due[months] / observed[months]

    def curve(month: int | None) -> DurationCurve:
        kept = slice(None) if month is None else months == month - 1
        return _curve(Flows.of(values[kept], weights[kept], of_year[kept]), month, record, settings)

    means = np.bincount(of_year, values * weights) / np.bincount(of_year, weights)
    carried = [notice for notice in record.warnings if notice.code not in _OF_MAXIMA_ALONE]
    absent = np.flatnonzero((due > 0) & (observed == 0))
    return FlowDuration(
        replace(record, values=means, extreme=None, dated=None, codes=None),
        curve(None),
        tuple(curve(int(month) + 1) for month in np.unique(months) if settings.monthly),
        max(0.0, float(1 - observed.sum() / due.sum())),
        settings,
        (*carried, *_warnings(record, values, absent)),
    )


def _usable_series(record: Record) -> DatedSeries:
    if record.dated is None:
        problem = say(
            "a flow-duration curve needs daily or finer flows with their dates, and these are "
            "not such values; give the series that they came from"
        )
    elif record.quantity == "rain":
        problem = say(
            "the values are of rain, and a flow-duration curve is of flows or levels; if they are "
            "flows, say [[--quantity flow]]"
        )
    elif not record.n:
        problem = say(
            "no year has enough values, and part of a year would tilt the curve; take the months "
            "that were gauged with [[--season]], or lower [[--min-coverage]]"
        )
    else:
        return record.dated
    raise InputError(joined([record.label, problem], ": "))


def _seconds_by_month(years: Sequence[Year], calendar: str) -> Array:
    """How much of these years or seasons lies in each calendar month."""
    begins, ends = np.array([(year.begin, year.end) for year in years]).T
    months = months_of(begins, calendar)[:, None] + np.arange(14)
    edges = month_starts(months.ravel(), calendar).reshape(months.shape)
    lengths = np.diff(np.clip(edges, begins[:, None], ends[:, None]))
    return np.bincount(months[:, :-1].ravel() % 12, lengths.ravel(), 12)


def _curve(
    flows: Flows, month: int | None, record: Record, settings: FlowDurationSettings
) -> DurationCurve:
    percentages = np.r_[settings.exceeded, _OUTLINE]
    unsigned = not has_datum(record) and flows.values[0] >= 0
    limits = flows.limits(percentages / 100, settings.level, settings.seed, on_logs=unsigned)
    columns = percentages, flows.percentiles(percentages / 100), *limits
    found = tuple(
        Percentile(whole_if_so(exceeded), flow, finite(lower), finite(upper))
        for exceeded, flow, lower, upper in np.transpose(columns).tolist()
    )
    asked = len(settings.exceeded)
    harmonic_mean = flows.harmonic_mean() if unsigned else None
    return DurationCurve(
        month, flows.mean(), harmonic_mean, flows.zero_share(), found[:asked], found[asked:]
    )


def _warnings(record: Record, values: Array, absent_months: Integers) -> Iterator[Notice]:
    if record.n < _FEW_YEARS:
        message = say_count(
            record.n,
            "The curve is of {count} year, which may have been wet or dry. Compare it with a "
            "neighbour's long record.",
            "The curve is of {count} years, which may have been wet or dry. Compare them with a "
            "neighbour's long record.",
        )
        if record.n < FEWEST_YEARS_FOR_LIMITS:
            unlimited = say("Limits need {least} years.", least=FEWEST_YEARS_FOR_LIMITS)
            message = joined([message, unlimited], " ")
        yield Notice("few-years", message)
    if absent_months.size:
        message = say(
            "No year has values in {months}, so this is not the curve of a whole year. Name the "
            "months that were gauged with [[--season]].",
            months=joined(MONTH_NAMES[month] for month in absent_months),
        )
        yield Notice("months-missing", message)
    if values.min() < 0 and not has_datum(record):
        message = say(
            "Negative flows were kept ({count:,}, down to {least:g}), so there is no harmonic "
            "mean. If they mark gaps, name the mark with [[--missing]].",
            count=int((values < 0).sum()),
            least=values.min(),
        )
        yield Notice("negative-flows", message)
