"""Doubts about the years of a station's reduced series: their gaps and their edges."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Integers, Mask
from hydrofreq.core.digits import number
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import Record
from hydrofreq.core.series import DatedSeries, Year
from hydrofreq.core.steps import MONTH
from hydrofreq.core.windows import DAY
from hydrofreq.core.years import MONTH_NAMES, year_spans
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.records.extremes import Extremes, Reduction
from hydrofreq.readers.records.warnings import doubts

_EDGE_DAYS = 30
_LONG_GAP_DAYS = 10
_DAYS_OF_A_FLOOD = 2


@dataclass(frozen=True, eq=False)
class Reduced:
    """A record and how it was made. `names`, `found` and `kept` run along the `years`."""

    record: Record
    series: DatedSeries
    rule: Reduction
    years: list[Year]
    names: Integers
    found: Extremes
    kept: Mask

    @property
    def days_from_edges(self) -> tuple[Integers, Integers]:
        """From each year's start to its extreme, and from the end of that to the year's."""
        begins, ends = np.array([(one.begin, one.end) for one in self.years]).reshape(-1, 2).T
        days, duration = self.found.seconds // DAY, self.rule.duration
        return days - begins // DAY, ends // DAY - days - (
            duration.seconds // DAY if duration else 0
        )


def about_years(reduced: Reduced, stated: bool) -> Iterator[Notice]:
    record, rule = reduced.record, reduced.rule
    if rule.duration:
        yield from _about_windows(reduced)
    elif rule.step < DAY and not (rule.minima or stated):
        yield from _about_single_readings(reduced)
    yield from _about_years_left_out(reduced)
    if rule.minima and rule.step != MONTH:
        yield from _about_gaps_in_droughts(reduced)
    if record.season is None and record.n:
        yield from _about_low_spells(reduced) if rule.minima else _about_largest_event(reduced)
    yield from doubts(record.values, record.quantity)


def _about_single_readings(reduced: Reduced) -> Iterator[Notice]:
    once_a_day = reduced.kept & (reduced.found.steps == DAY)
    if once_a_day.any() and reduced.record.quantity not in ("rain", "temperature"):
        message = say(
            "Most days have a single reading in {years}. The maxima of those years are likely to "
            "be lower than their instantaneous peaks.",
            years=list_some(reduced.names[once_a_day].tolist()),
        )
        yield Notice("daily-means", message)


def _about_windows(reduced: Reduced) -> Iterator[Notice]:
    record, years, found, kept = reduced.record, reduced.names, reduced.found, reduced.kept
    if (passed := kept & (found.across_gaps > found.values)).any():
        listed = [
            say("{year} ({least:g} against {used:g})", year=year, least=least, used=used)
            for year, least, used in zip(
                years[passed], found.across_gaps[passed], found.values[passed], strict=True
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
    if (broken := kept & found.broken).any():
        message = say(
            "Scattered gaps spoil many windows of {duration} in {years}, so the true extreme "
            "may have been missed. Fill the gaps, or give [[--min-coverage 1]] to leave out every "
            "year that has one.",
            duration=record.duration,
            years=year_spans(years[broken].tolist()),
        )
        yield Notice("broken-windows", message)


def _about_years_left_out(reduced: Reduced) -> Iterator[Notice]:
    record, years, found, kept = reduced.record, reduced.names, reduced.found, reduced.kept
    if kept.all():
        return
    measured = ~np.isnan(found.values)
    if (sparse := ~kept & measured).any():
        message = say(
            "Left out for too little data: {years}. A lower [[--min-coverage]] keeps such years.",
            years=year_spans(years[sparse].tolist()),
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
        digits = record.digits if record.duration else 6  # A mean has more digits than were read.
        message = say(
            "A year left out held {what}, beyond the median of those kept: {years}. Leaving it "
            "out may understate the risk.",
            what=say("a low value") if record.extreme == "min" else say("a large value"),
            years=list_some([f"{years[i]} ({number(found.values[i], digits)})" for i in order], 6),
        )
        yield Notice("large-flood-dropped", message)


def _about_low_spells(reduced: Reduced) -> Iterator[Notice]:
    """Two years that meet in one low spell, or a quarter of all minima close to a year's edge."""
    series, years = reduced.series, reduced.names[reduced.kept]
    since, until = (days[reduced.kept] for days in reduced.days_from_edges)
    shared = (np.diff(years) == 1) & (until[:-1] <= _EDGE_DAYS + 1) & (since[1:] <= _EDGE_DAYS)
    at_edge = np.minimum(since, until) <= _EDGE_DAYS / 2
    if not (shared.any() or at_edge.sum() >= max(3, len(years) / 4)):
        return
    wettest = _calmest_month(series)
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


def _about_gaps_in_droughts(reduced: Reduced) -> Iterator[Notice]:
    """Long gaps beside low values, or at a time of year when a fifth of all minima fall."""
    values, duration, listed = reduced.series.values, reduced.rule.duration, []
    usual = reduced.days_from_edges[0][reduced.kept] + (
        duration.seconds / DAY / 2 if duration else 0
    )
    for i in np.flatnonzero(reduced.kept & (reduced.found.covered < reduced.found.periods)):
        year = reduced.years[i]
        days = (np.r_[year.begin - DAY, year.seconds, year.end] - year.begin) // DAY
        own = values[year.first : year.stop]
        for at in np.flatnonzero(np.diff(days) > _LONG_GAP_DAYS).tolist():
            before, after = days[at : at + 2]
            near = (usual > before - _EDGE_DAYS / 2) & (usual < after + _EDGE_DAYS / 2)
            beside = own[max(at - 1, 0) : at + 1].min()
            if near.mean() >= 0.2 or np.mean(own < beside) < 0.25:
                listed.append(say("{year} ({days} days)", year=year.name, days=after - before - 1))
    if listed:
        message = say(
            "A long gap in the season of low values may hide the minimum of {years}. The estimates "
            "may then be too high. Fill the gaps if you can, or compare with "
            "[[--min-coverage 0.97]].",
            years=list_some(listed, 8),
        )
        yield Notice("gap-in-season", message)


def _about_largest_event(reduced: Reduced) -> Iterator[Notice]:
    """A window across a year's edge that beats every maximum, or a flood that counts twice."""
    series, rule, found = reduced.series, reduced.rule, reduced.found
    if rule.step == MONTH:
        return
    seconds, largest = series.seconds, np.nanmax(found.values)
    edges = list(filter(None, (rule.edge_before(year, seconds) for year in reduced.years)))
    across = rule.of_station(series.values, edges).values
    cut = [
        (across[i], edges[i].name) for i in np.flatnonzero(across > largest + 1e-9 * abs(largest))
    ]
    if cut:
        event = say(
            "A window of {duration} across the start of {year} holds {value:g}, more than any "
            "year's maximum, and was cut in two.",
            duration=rule.duration,
            year=max(cut)[1],
            value=max(cut)[0],
        )
    elif (year := _counted_twice(reduced)) is not None:
        event = say("The largest event spans the start of {year}, and counts twice.", year=year)
    else:
        return
    message = say(
        "{event} Start the year when values are low: [[--year-start {better}]].",
        event=event,
        better=_calmest_month(series) or (series.year_start + 5) % 12 + 1,
    )
    yield Notice("maximum-at-year-edge", message)


def _counted_twice(reduced: Reduced) -> int | None:
    """The later of two years whose maxima meet, if one of them is the largest of all."""
    since, until = (days[reduced.kept] for days in reduced.days_from_edges)
    years, values = reduced.names[reduced.kept], reduced.record.values
    meet = (np.diff(years) == 1) & (until[:-1] + since[1:] <= _DAYS_OF_A_FLOOD)
    larger = np.maximum(values[:-1], values[1:])
    found = years[1:][meet & (larger == values.max()) & (larger > np.median(values))]
    return int(found[0]) if len(found) else None


def _calmest_month(series: DatedSeries) -> int | None:
    """The month whose first day is furthest from extremes; None if the year starts there."""
    stride = max(1, DAY // series.step_seconds)
    values = series.values[::stride] * (1 if series.reduced_to_minima else -1)
    months = series.times[::stride].astype("datetime64[M]").astype(np.int64) % 12
    share, lows = 0.1 if series.reduced_to_minima else 0.005, np.full(12, -np.inf)
    for month in np.unique(months).tolist():
        lows[month] = np.quantile(values[(months == month) | (months == (month - 1) % 12)], share)
    best = int(lows.argmax())
    return best + 1 if lows[best] > lows[series.year_start - 1] else None
