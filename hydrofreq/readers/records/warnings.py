"""Doubts about a record's values, and about their reduction from a dated series."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.messages import Notice, say, say_count
from hydrofreq.core.record import DatedSeries, Record
from hydrofreq.core.windows import DAY
from hydrofreq.core.years import MONTH_NAMES, year_begins, year_spans
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.records.extremes import MONTH, YearlyExtremes

WARNING_CODES = {
    "daily-means": "The maxima are of daily values, which are lower than instantaneous peaks.",
    "monthly-values": "The extremes are of monthly values, which may be means or totals.",
    "incomplete-years": "Years with too little data were left out.",
    "large-flood-dropped": "A year left out held a value beyond the median of those kept.",
    "broken-windows": "Windows with gaps were not used, and a year's extreme may be among them.",
    "mean-assumed": "The quantity is not known, so a duration took a moving mean and not a sum.",
    "minima-at-year-edge": "Minima fall where the year changes, so one low spell may count twice.",
    "repeated-times": "A time was repeated with different values, and one was kept.",
    "negative-values": "Negative values may be marks for gaps.",
    "suspect-value": "A value may be a mark for a gap or a total, or the values may not be annual.",
}
REDUCTION_CODES = WARNING_CODES.keys() - {"repeated-times"}
"""The warnings that are made afresh whenever a series is reduced."""

DAILY_MEANS = Notice(
    "daily-means",
    say(
        "These are maxima of daily values. Daily means are lower than instantaneous peaks, most "
        "of all in small catchments, and so are the design values fitted to them."
    ),
)
_NINES = (999.0, 999.9, 9999.0, 9999.9, 99999.0, 999999.0)
_EDGE_DAYS = 30


def doubts(values: Array, quantity: str | None = None) -> list[Notice]:
    """Warnings about values that are kept but may be marks for a gap."""
    if not len(values):
        return []
    warnings = []
    smallest, largest = float(values.min()), float(values.max())
    if smallest < 0 and not (quantity in ("level", "temperature") and _is_in_reach(values)):
        message = say(
            "Negative values were kept: {count}, down to {smallest:g}. If they mark missing "
            "years, empty those cells.",
            count=int((values < 0).sum()),
            smallest=smallest,
        )
        warnings.append(Notice("negative-values", message))
    if largest in _NINES and not (values[values < largest] > largest / 2).any():
        message = say(
            "{value:g} was kept as a value. If it marks a gap, empty those cells.", value=largest
        )
        warnings.append(Notice("suspect-value", message))
    return warnings


@np.errstate(over="ignore")
def _is_in_reach(values: Array) -> bool:
    """Whether the lowest value is no further below the others than they are apart."""
    others = values[values > values.min()]
    return bool(len(others) and others.min() - values.min() <= others.max() - others.min())


@np.errstate(over="ignore", invalid="ignore")
def undated_doubts(values: Array) -> list[Notice]:
    """Without years, nothing else shows that a column is not one of annual values."""
    if len(values) >= 365:
        message = say(
            "All {count:,} values were taken as annual ones. If they are daily, give their dates.",
            count=len(values),
        )
    elif len(values) >= 5 and values[-1] > 0 and abs(values[:-1].sum() / values[-1] - 1) < 1e-6:
        message = say(
            "The last value, {value:g}, is the sum of the others. Remove a total.", value=values[-1]
        )
    elif len(values) >= 5 and values[0] > 1500 and (np.diff(values) == 1).all():
        message = say("The values are consecutive years, not measurements. Is a column missing?")
    else:
        return []
    return [Notice("suspect-value", message)]


def repeated_times(count: int, first: str, minima: bool) -> Notice:
    message = say_count(
        count,
        "{first} is repeated with different values; {kept}.",
        "{count:,} times are repeated with different values, from {first} on; {kept}.",
        first=first,
        kept=say("the smaller was kept") if minima else say("the larger was kept"),
    )
    return Notice("repeated-times", message)


def about_reduction(
    record: Record, series: DatedSeries, found: YearlyExtremes, kept: Mask
) -> Iterator[Notice]:
    if record.duration:
        yield from _about_windows(record, found, kept)
    else:
        yield from _about_step(record, series, found, kept)
    yield from _about_years_left_out(record, found, kept)
    if series.reduced_to_minima and record.season is None:
        yield from _about_year_edge(record, series, found, kept)
    yield from doubts(record.values, record.quantity)


def _about_step(
    record: Record, series: DatedSeries, found: YearlyExtremes, kept: Mask
) -> Iterator[Notice]:
    """The note `statistic` is set where the file says that its values are not means."""
    step, minima = series.step_seconds, series.reduced_to_minima
    stated = record.source is not None and "statistic" in record.source.inferred
    if step == MONTH and minima:
        message = say(
            "Each year's value is the smallest of its months. That is the annual minimum only if "
            "the monthly values are minima; monthly means lie above a year's lowest day or week."
        )
        yield Notice("monthly-values", message)
    elif step == MONTH and not stated:
        message = say(
            "Each year's value is the largest of its months. That is the annual maximum only if "
            "the monthly values are maxima, not means or totals."
        )
        yield Notice("monthly-values", message)
    elif minima or stated or record.quantity in ("rain", "temperature"):
        return
    elif step == DAY:
        yield DAILY_MEANS
    elif (once_a_day := kept & (found.steps == DAY)).any():
        message = say(
            "Most days have a single reading in {years}. The maxima of those years are likely to "
            "be lower than their instantaneous peaks.",
            years=list_some(found.years[once_a_day].tolist()),
        )
        yield Notice("daily-means", message)


def _about_windows(record: Record, found: YearlyExtremes, kept: Mask) -> Iterator[Notice]:
    assert record.duration is not None
    if record.quantity is None and (found.steps < record.duration.seconds).any():
        message = say(
            "The data do not say what they measure, so each window's mean was taken, as for flows "
            "and levels. For the sum give [[--quantity rain]]; [[--quantity flow]] confirms "
            "the mean."
        )
        yield Notice("mean-assumed", message)
    if (passed := kept & (found.across_gaps > found.values)).any():
        listed = [
            say("{year} ({least:g} against {used:g})", year=year, least=least, used=used)
            for year, least, used in zip(
                found.years[passed], found.across_gaps[passed], found.values[passed], strict=True
            )
        ]
        message = say(
            "A window of {duration} was not used for its gap, yet it already holds more than the "
            "year's maximum: {years}. Fill the gap if you can.",
            duration=record.duration,
            years=list_some(listed, 4),
        )
        yield Notice("broken-windows", message)
    # A year that is short of data is spoken of already, by the coverage that the user chose.
    if (broken := kept & (found.whole_windows < 0.6 * found.covered / found.periods)).any():
        message = say(
            "Scattered gaps spoil many windows of {duration} in {years}, so the true extreme "
            "may have been missed. Fill the gaps, or give [[--min-coverage 1]] to leave out every "
            "year that has one.",
            duration=record.duration,
            years=year_spans(found.years[broken].tolist()),
        )
        yield Notice("broken-windows", message)


def _about_years_left_out(record: Record, found: YearlyExtremes, kept: Mask) -> Iterator[Notice]:
    if kept.all():
        return
    years, measured = found.years, ~np.isnan(found.values)
    if (sparse := ~kept & measured).any():
        message = say(
            "Left out for too little data: {years}. A lower [[--min-coverage]] keeps such years.",
            years=list_some(years[sparse].tolist()),
        )
        yield Notice("incomplete-years", message)
    if not measured.all():
        message = say(
            "Left out for want of a whole window of {duration}: {years}.",
            duration=record.duration,
            years=list_some(years[~measured].tolist()),
        )
        yield Notice("incomplete-years", message)
    signed = -found.values if record.extreme == "min" else found.values
    if kept.any() and (beyond := sparse & (signed > np.median(signed[kept]))).any():
        order = np.flatnonzero(beyond)[np.argsort(-signed[beyond])]
        message = say(
            "A year left out held {what}, beyond the median of those kept: {years}. Leaving it "
            "out may understate the risk.",
            what=say("a low value") if record.extreme == "min" else say("a large value"),
            years=list_some([f"{years[i]} ({found.values[i]:g})" for i in order], 6),
        )
        yield Notice("large-flood-dropped", message)


def _about_year_edge(
    record: Record, series: DatedSeries, found: YearlyExtremes, kept: Mask
) -> Iterator[Notice]:
    """Two years that meet in one low spell, or a quarter of all minima close to a year's edge."""
    years, definition = found.years[kept], (series.year_start, series.named_by_end)
    days = found.times[kept].astype("datetime64[D]")
    length = record.duration.seconds // DAY if record.duration else 0
    since = (days - year_begins(years, *definition)).astype(int)
    until = (year_begins(years + 1, *definition) - days).astype(int) - length
    shared = (np.diff(years) == 1) & (until[:-1] <= _EDGE_DAYS + 1) & (since[1:] <= _EDGE_DAYS)
    at_edge = np.minimum(since, until) <= _EDGE_DAYS / 2
    if not (shared.any() or at_edge.sum() >= max(3, len(years) / 4)):
        return
    wettest = _highest_month(series)
    if wettest is None:
        return
    at_edge[:-1] |= shared
    at_edge[1:] |= shared
    message = say(
        "The minima of {years} fall close to 1 {month}, where the year changes, so one low spell "
        "may be cut short or counted twice. Start the year when values are high: "
        "[[--year-start {better}]].",
        years=year_spans(years[at_edge].tolist()),
        month=MONTH_NAMES[series.year_start - 1],
        better=wettest,
    )
    yield Notice("minima-at-year-edge", message)


def _highest_month(series: DatedSeries) -> int | None:
    """The month whose first day is furthest from low values; None if the year starts there."""
    stride = max(1, DAY // series.step_seconds)
    values = series.values[::stride]
    months = series.times[::stride].astype("datetime64[M]").astype(np.int64) % 12
    lows = np.full(12, -np.inf)
    for month in np.unique(months).tolist():
        lows[month] = np.quantile(values[(months == month) | (months == (month - 1) % 12)], 0.1)
    best = int(lows.argmax())
    return best + 1 if lows[best] > lows[series.year_start - 1] else None
