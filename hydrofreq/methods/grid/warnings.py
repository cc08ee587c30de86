"""The warnings of a grid. Most count the cells that a doubt holds for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from hydrofreq.core.defaults import REACH_OF_A_RECORD, RETURN_PERIODS, SHORT_RECORD
from hydrofreq.core.digits import number
from hydrofreq.core.floods import extrapolated
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.series import Year
from hydrofreq.core.steps import steps_of
from hydrofreq.core.windows import DAY
from hydrofreq.core.years import year_spans
from hydrofreq.methods.grid.status import STATUS_TITLES, CellTotals, Doubt, Status
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.extremes import Reduction
from hydrofreq.readers.records.warnings import DAILY_MEANS

WARNING_CODES = {
    "cells-failed": "Some cells of a grid have data but no fit.",
    "implausible-fit": "In some cells the curve leaves out an observed value, or has no mean.",
    "year-assumed": "A grid's minima were taken in calendar years, which may split a low spell.",
}

_DAYS_IN_YEAR = 360


def about_annual_values(steps: int, dated: bool) -> Iterator[Notice]:
    if steps >= _DAYS_IN_YEAR and not dated:
        message = say(
            "All {count:,} values of each cell were taken as annual ones. If they are not, give "
            "them their dates, or name the axis of years.",
            count=steps,
        )
        yield Notice("suspect-value", message)


def about_ruled_out(count: int) -> Iterator[Notice]:
    if count:
        message = say_count(
            count,
            "{count} value was never written, or is outside the variable's valid range, and was "
            "left out.",
            "{count:,} values were never written, or are outside the variable's valid range, and "
            "were left out.",
        )
        yield Notice("out-of-range", message)


def about_long_steps(rule: Reduction, years: Sequence[Year]) -> Iterator[Notice]:
    """For years whose step is longer than the field's usual one."""
    steps = {
        year.name: int(np.min(steps_of(year.seconds, rule.step, rule.meaning.is_rain).lengths))
        for year in years
    }
    if not rule.duration:
        daily = rule.step < DAY and DAY in steps.values()
        if daily and not rule.minima and rule.meaning.quantity in ("flow", None):
            yield DAILY_MEANS
    elif unfit := [name for name, step in steps.items() if step > rule.duration.seconds]:
        message = say(
            "Left out, as their time step is longer than {duration}: {years}.",
            duration=rule.duration,
            years=year_spans(unfit),
        )
        yield Notice("incomplete-years", message)


def about_low_seasons(reading: ReadOptions) -> Iterator[Notice]:
    if reading.minima and not (reading.year_start or reading.season):
        message = say(
            "Minima were taken in calendar years. Where the low season spans the new year, one "
            "spell counts twice; give [[--year-start]] a month in the high season."
        )
        yield Notice("year-assumed", message)


def _cells(count: int) -> str:
    return say_count(count, "{count} cell", "{count:,} cells")


def about_cells(totals: CellTotals, periods: Sequence[float]) -> Iterator[Notice]:
    failures = [
        say("{reason} ({count:,})", reason=STATUS_TITLES[status], count=totals.statuses[status])
        for status in Status
        if totals.statuses[status] and status not in (Status.OK, Status.NO_DATA)
    ]
    if failures:
        message = say(
            "There is no fit in {cells} with data: {reasons}. The variable status says where.",
            cells=_cells(totals.cells - totals.fitted - totals.statuses[Status.NO_DATA]),
            reasons=joined(failures),
        )
        yield Notice("cells-failed", message)
    longest = max(totals.lengths, default=0)
    beyond = [period for period in periods if extrapolated(period, longest)]
    if longest and beyond and tuple(periods) != RETURN_PERIODS:
        message = say(
            "Return periods of {period} years and more are over {times} times the {years} years "
            "of the longest record: they rest on the distribution, not on the data.",
            period=number(beyond[0]),
            times=REACH_OF_A_RECORD,
            years=longest,
        )
        yield Notice("extrapolation", message)
    for doubt in Doubt:
        if count := totals.doubts[doubt]:
            notice = _DOUBTS[doubt]
            message = say(
                "In {cells} (doubts flag {flag}), {doubt}",
                cells=_cells(count),
                flag=doubt.value,
                doubt=notice.message,
            )
            yield Notice(notice.code, message)


_DOUBTS = {
    Doubt.IMPLAUSIBLE_FIT: Notice(
        "implausible-fit",
        say(
            "the curve is one that [[hydrofreq fit]] would not select, as when its bound leaves "
            "out an observed value. Try another [[--dist]]."
        ),
    ),
    Doubt.LIMIT_MISSING: Notice(
        "limits-missing", say("a limit is unbounded or could not be found, and is left empty.")
    ),
    Doubt.SHORT_RECORD: Notice(
        "short-record",
        say(
            "there are fewer than {years} years: one more extreme year could change the figures "
            "greatly.",
            years=SHORT_RECORD,
        ),
    ),
    Doubt.ZEROS: Notice(
        "zero-flows",
        say(
            "some years are zero. The others were fitted, and their probabilities scaled by their "
            "share. If zero marks a gap, declare it as the fill value."
        ),
    ),
    Doubt.NEGATIVE_ESTIMATE: Notice(
        "negative-flow",
        say("an estimate is negative, although no observed value is. Try [[--dist lp3]]."),
    ),
    Doubt.HIGH_OUTLIER: Notice(
        "high-outlier", say("the largest value is over five times the next, and rules the fit.")
    ),
    Doubt.GAP_MARKS: Notice(
        "gap-mark",
        say("values such as -9999 or 9999, or outside the valid range, were taken as gaps."),
    ),
    Doubt.YEARS_LEFT_OUT: Notice(
        "incomplete-years",
        say("years with too little data were left out. A lower [[--min-coverage]] keeps them."),
    ),
    Doubt.LARGE_VALUE_LEFT_OUT: Notice(
        "large-flood-dropped",
        say(
            "a year left out held a value beyond the median of those kept. Leaving it out may "
            "understate the risk."
        ),
    ),
    Doubt.NEGATIVE_VALUES: Notice(
        "negative-values",
        say(
            "negative values were kept. If they mark gaps, declare them as the fill value; if "
            "they are real, give [[--quantity other]]."
        ),
    ),
    Doubt.BROKEN_WINDOWS: Notice(
        "broken-windows",
        say("gaps spoil many windows of some year, and its extreme may be among those."),
    ),
    Doubt.MAXIMUM_AT_YEAR_EDGE: Notice(
        "maximum-at-year-edge",
        say(
            "a window across the start of a year holds more than any year's maximum, and was cut "
            "in two. Give [[--year-start]] a month in the low season."
        ),
    ),
    Doubt.SUSPECT_VALUE: Notice(
        "suspect-value",
        say("a value such as 9999 was kept. If it marks a gap, declare it as the fill value."),
    ),
}
