"""A dated series: its values, their times and what they mean."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.calendars import STANDARD, month_starts, months_of, real_times, seconds_of
from hydrofreq.core.steps import MONTH, Read, reader_of, slots_of, steps_of
from hydrofreq.core.units import has_time, parse_unit, rain_rate
from hydrofreq.core.windows import DAY, HOUR, Season, days_in_month
from hydrofreq.core.years import EVERY_YEAR, YearChoice, name_shift

INSTANT, MEAN, DEPTH, RATE, RUNNING_TOTAL = "instant", "mean", "depth", "rate", "running-total"


@dataclass(frozen=True)
class Meaning:
    """What values measure, and the `kind` of each: one of those above, max or min."""

    quantity: str | None = None
    unit: str | None = None
    kind: str | None = None

    def settled(self) -> Meaning:
        """In a dated series rain is a depth or a rate, and its unit says which wherever it can."""
        if not self.is_rain:
            return self
        rate = has_time(self.unit) or (self.kind == RATE and not parse_unit(self.unit))
        return replace(self, kind=RATE if rate else DEPTH)

    @property
    def is_rain(self) -> bool:
        return self.quantity == "rain"

    @property
    def summed(self) -> bool:
        return self.is_rain and self.kind != RATE

    @property
    def signed(self) -> bool:
        """Whether negative values are to be expected."""
        return self.quantity in ("level", "temperature", "other")

    @property
    def rate(self) -> tuple[str | None, float] | None:
        """For a rate of rain, the unit of its depth and its seconds: an hour, if it has no time."""
        if not self.is_rain or self.kind != RATE:
            return None
        return rain_rate(self.unit) if has_time(self.unit) else (self.unit, HOUR)


@dataclass(frozen=True, eq=False)
class DatedSeries:
    """The daily or sub-daily values behind a record, in time order and without missing ones.

    `times` is datetime64[s] in the gauge's local time, without changes of clock. A year starts in
    month `year_start` and is named by the calendar year of its start, or of its end where
    `named_by_end` (USGS). `step_seconds` is the commonest step. Running totals of rain are held as
    the depth of each step.

    The rest lets the series be reduced again as it was read. `usual_year_start` is the file's own
    month, which a season or low flows may move; it is None where the user fixed the year.
    """

    times: Array
    values: Array
    step_seconds: int
    year_start: int = 1
    named_by_end: bool = False
    reduced_to_minima: bool = False
    usual_year_start: int | None = None
    min_coverage: float = 0.9
    unit: str | None = None
    quantity: str | None = None
    kind: str | None = None
    calendar: str = STANDARD
    choice: YearChoice = EVERY_YEAR

    @property
    def meaning(self) -> Meaning:
        return Meaning(self.quantity, self.unit, self.kind).settled()

    @property
    def seconds(self) -> Integers:
        """The times, counted in the series's own calendar."""
        return seconds_of(self.times, self.calendar)

    def years(self, season: Season | None = None) -> list[Year]:
        """Those that are chosen."""
        every = years_of(self.seconds, self.calendar, self.year_start, self.named_by_end, season)
        return [year for year in every if year.name in self.choice]

    def in_years(self, choice: YearChoice) -> DatedSeries:
        """Without the values of any others."""
        series, kept = replace(self, choice=choice), np.zeros(len(self.values), bool)
        for year in series.years():
            kept[year.first : year.stop] = True
        return replace(series, times=self.times[kept], values=self.values[kept])


@dataclass(frozen=True, eq=False)
class Year:
    """A year or its season, from the second `begin` up to `end`, and its readings' times."""

    name: int
    begin: int
    end: int
    first: int
    seconds: Integers

    @property
    def stop(self) -> int:
        return self.first + len(self.seconds)

    def within(self, read: Read) -> Read:
        """`read`, counting from this year's first reading."""
        return lambda first, stop: read(self.first + first, self.first + stop)


def years_of(
    seconds: Integers, calendar: str, year_start: int, named_by_end: bool, season: Season | None
) -> list[Year]:
    """Every year or season that reaches into the span of these rising times, even if empty."""
    if not len(seconds):
        return []
    first, last = (months_of(seconds[[0, -1]], calendar) // 12).tolist()
    month, day = season.first if season else (year_start, 1)
    opening = 12 * np.arange(first - 1, last + 1) + month - 1
    closing = opening + (season.last[0] - month + 12 * season.crosses_new_year if season else 11)
    begins, ends = month_starts(opening, calendar), month_starts(closing + 1, calendar)
    if season:
        begins = np.minimum(begins + (day - 1) * DAY, month_starts(opening + 1, calendar))
        # A month's last day is its last in every calendar, even one that has a 30 February.
        if season.last[1] < days_in_month(season.last[0]):
            ends = np.minimum(ends, month_starts(closing, calendar) + season.last[1] * DAY)
    names = (opening - year_start + 1) // 12 + 1970 + name_shift(year_start, named_by_end)
    rows = np.array([names, begins, ends, *np.searchsorted(seconds, [begins, ends])]).T
    reached = (ends > seconds[0]) & (begins <= seconds[-1])
    return [
        Year(name, begin, end, start, seconds[start:stop])
        for name, begin, end, start, stop in rows[reached].tolist()
    ]


def intervals(series: DatedSeries) -> Integers:
    """The seconds that each value stands for: its weight in a mean over time."""
    seconds, step = series.seconds, series.step_seconds
    if step == MONTH:
        return month_starts(months_of(seconds, series.calendar) + 1, series.calendar) - seconds
    lengths = np.empty(len(seconds), np.int64)
    for year in series.years():
        steps = steps_of(year.seconds, step, series.meaning.is_rain)
        lengths[year.first : year.stop] = steps.lengths
    waits = np.diff(seconds)
    lengths[:-1] = np.where(2 * waits < 3 * lengths[:-1], waits, lengths[:-1])
    return lengths


def gaps(series: DatedSeries) -> tuple[Array, Array]:
    """When each stretch without values begins and ends, between the first value and the last."""
    seconds = series.seconds
    ends = (seconds + intervals(series))[:-1]
    before = np.flatnonzero(ends < seconds[1:])
    return real_times(ends[before], series.calendar), series.times[before + 1]


def common_step(years: list[Year], usual: int, least_share: float) -> int | None:
    """Where the step of rain changes, the shortest time over which its years can be compared.

    A year that lacks `least_share` of its values has no say, nor has a step that is seldom used.
    """
    seen, main = set[int](), {usual}
    lengths: int | Integers
    for year in years:
        seconds, lengths = year.seconds, usual
        if len(seconds) and seconds[-1] - seconds[0] != (len(seconds) - 1) * usual:
            lengths = steps_of(seconds, usual, rain=True).lengths
        held = {lengths: len(year.seconds)} if isinstance(lengths, int) else _counted(lengths)
        shares = {step: step * count / (year.end - year.begin) for step, count in held.items()}
        if sum(shares.values()) >= max(least_share, 0.1):
            seen |= shares.keys()
            main |= {step for step, share in shares.items() if share >= 0.1}
    common = int(np.lcm.reduce(list(main)))
    return common if len(seen) > 1 and common <= DAY else None


def _counted(lengths: Integers) -> dict[int, int]:
    steps, counts = np.unique(lengths, return_counts=True)
    return dict(zip(steps.tolist(), counts.tolist(), strict=True))


def on_regular_step(series: DatedSeries, step: int) -> DatedSeries:
    """Sums of depths, or means over time, in steps from midnight. A step with a gap is left out."""
    summed = series.meaning.summed
    starts, values = [np.empty(0, np.int64)], [np.empty(0)]
    for year in series.years():
        if not len(year.seconds):
            continue
        slots = slots_of(year.seconds, series.step_seconds, step, series.meaning.is_rain, summed)
        (fine,) = slots.values(year.within(reader_of(series.values[None])), 0, slots.count, 1)
        blocks = (slots.origin + slots.step * np.arange(slots.count)) // step
        totals, counts = (np.bincount(blocks - blocks[0], weights) for weights in (fine, None))
        whole = np.flatnonzero((counts * slots.step == step) & ~np.isnan(totals))
        starts.append((blocks[0] + whole) * step)
        values.append(totals[whole] / (1 if summed else counts[whole]))
    times = real_times(np.concatenate(starts), series.calendar)
    return replace(series, times=times, values=np.concatenate(values), step_seconds=step)


def on_one_step(series: DatedSeries) -> DatedSeries:
    """Rain whose step changes, as depths in its longest step. Any other series is left alone."""
    rain = series.meaning.is_rain
    step = rain and common_step(series.years(), series.step_seconds, series.min_coverage)
    if not step:
        return series
    regular = on_regular_step(series, step)
    if rate := series.meaning.rate:
        return replace(regular, values=regular.values * step / rate[1], unit=rate[0], kind=DEPTH)
    return regular


def from_spans(
    starts: Array, ends: Array, values: Array, step: int, depths: bool
) -> tuple[Array, Array, Integers]:
    """Regular times and values from rows that hold from a start up to an end, and the row of each.

    A depth is shared evenly among its steps.
    """
    first = seconds_of(starts)
    counts = np.maximum(-((first - seconds_of(ends)) // step), 1)
    rows = np.repeat(np.arange(len(counts)), counts)
    seconds = (first - step * (np.cumsum(counts) - counts))[rows] + step * np.arange(len(rows))
    return seconds.view("datetime64[s]"), (values / counts if depths else values)[rows], rows
