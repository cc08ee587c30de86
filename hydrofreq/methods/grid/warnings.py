"""The warnings of a grid. Most count the cells that a doubt holds for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from hydrofreq.core.defaults import REACH_OF_A_RECORD, SHORT_RECORD
from hydrofreq.core.digits import number
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.steps import MONTH
from hydrofreq.core.windows import DAY
from hydrofreq.methods.grid.status import STATUS_TITLES, CellTotals, Doubt, Status
from hydrofreq.readers.options import ReadOptions

WARNING_CODES = {
    "cells-failed": "Some cells of a grid have data but no fit.",
    "implausible-fit": "In some cells the curve leaves out an observed value, or has no mean.",
    "year-assumed": "A grid's minima were taken in calendar years, which may split a low spell.",
    "broken-windows": "Windows with gaps were not used, and a year's extreme may be among them.",
    "daily-means": "The maxima are of daily values, which are lower than instantaneous peaks.",
    "extrapolation": "A return period is far beyond the years observed.",
    "gap-mark": "A number that stands apart, such as -1 or 9999, was taken to mark gaps.",
    "high-outlier": "The largest value is over five times the next.",
    "incomplete-years": "Years with too little data were left out.",
    "large-flood-dropped": "A year left out held a value beyond the median of those kept.",
    "limits-missing": "A limit is unbounded or could not be found.",
    "mean-assumed": "The quantity is not known, so a duration took a moving mean and not a sum.",
    "monthly-values": "The extremes are of monthly values, which may be means or totals.",
    "negative-flow": "An estimate or a limit is negative, although no observed value is.",
    "negative-values": "Negative values may be marks for gaps.",
    "short-record": "The record has fewer than 30 years.",
    "suspect-value": "A value may be a mark for a gap or a total, or the values may not be annual.",
    "zero-flows": "Some years are zero.",
}

_DAYS_IN_YEAR = 360


def about_annual_values(steps: int, dated: bool, attributes: Mapping[str, Any]) -> Iterator[Notice]:
    if steps >= _DAYS_IN_YEAR and not dated:
        message = say(
            "All {count:,} values of each cell were taken as annual ones. If they are not, give "
            "them their dates, or name the axis of years.",
            count=steps,
        )
        yield Notice("suspect-value", message)
    if str(attributes.get("cell_methods", "")).strip().endswith("time: mean"):
        message = say("The values are described as annual means, and not as extremes.")
        yield Notice("suspect-value", message)


def about_steps(step: int, reading: ReadOptions, quantity: str | None) -> Iterator[Notice]:
    if step == MONTH:
        message = say(
            "Each year's value is the extreme of its months. That is the annual extreme only if "
            "the monthly values are extremes, not means or totals."
        )
        yield Notice("monthly-values", message)
    if step == DAY and quantity in ("flow", None) and not (reading.minima or reading.duration):
        message = say(
            "These are maxima of daily values. Daily means are lower than instantaneous peaks, "
            "and so are the design values fitted to them."
        )
        yield Notice("daily-means", message)
    if reading.duration and quantity is None:
        message = say(
            "The variable does not say what it holds, so [[--duration]] took a moving mean. For "
            "a moving sum, give [[--quantity rain]]."
        )
        yield Notice("mean-assumed", message)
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
    beyond = [period for period in periods if period > REACH_OF_A_RECORD * longest]
    if longest and beyond:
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
        "gap-mark", say("values such as -9999 or 1e20 were taken to mark gaps, and left out.")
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
}
