"""A Bulletin 17C analysis, as `b17c` prints it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.digits import ABSENT, figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.history import FloodYears, plotted_rows
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.record import FailedStation
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.core.years import year_spans
from hydrofreq.methods.b17c.curve import named_moments
from hydrofreq.methods.b17c.plots import draw_b17c, draw_curve
from hydrofreq.methods.b17c.result import B17CAnalysis, b17c_rows
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.render.batch_warnings import warnings_by_kind
from hydrofreq.render.document import Block, Facts, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.tables import describe_record, flood_table

Outcome = B17CAnalysis | FailedStation

_TEST_TITLES = {
    "mgbt": say("by the multiple Grubbs-Beck test"),
    "gbt": say("by the single Grubbs-Beck test"),
    "fixed": say("by a fixed threshold"),
}
_WEIGHTING_TITLES = {
    "hwn": say("weighted by HWN, as in PeakFQ 7.5 and 8"),
    "inv": say("weighted by INV, as in PeakFQ up to 7.4.1"),
    "erl": say("weighted by ERL, as in HEC-SSP 2.3"),
}
_FLOODS_LISTED = 30


def record_blocks(result: B17CAnalysis) -> list[Block]:
    """What was read, and the years that history adds to it."""
    known, read = result.history, Paragraph(describe_record(result.record))
    if known.n == result.record.n and known.systematic.all():
        return [read]
    counts = [int(kind.sum()) for kind in (known.systematic, known.historic, ~known.recorded)]
    kinds = [
        say_count(counts[0], "{count} gauged", "{count} gauged"),
        say_count(counts[1], "{count} historic", "{count} historic"),
        say("{count} below a threshold", count=counts[2]),
    ]
    used = say(
        "{count} years used, {first}-{last}: {kinds}",
        count=known.n,
        first=int(known.years[0]),
        last=int(known.years[-1]),
        kinds=joined(kind for kind, count in zip(kinds, counts, strict=True) if count),
    )
    return [read, Paragraph(used)]


def _describe_low_outliers(result: B17CAnalysis) -> str:
    low, known = result.estimate.low_outliers, result.history
    tested = low.test != "none" and (low.test != "mgbt" or len(low.p_values) > 0)
    threshold = number(low.threshold, max(6, result.record.digits))
    if not low.count:
        found = say("none below {threshold}", threshold=threshold) if low.threshold else say("none")
        return joined([found, _TEST_TITLES[low.test]]) if tested else say("not tested")
    found = say("{count} below {threshold}", count=low.count, threshold=threshold)
    if zeros := int((known.upper == 0).sum()):
        found = say_count(zeros, "{found} ({count} zero)", "{found} ({count} zeros)", found=found)
    found = joined([found, _TEST_TITLES[low.test] if tested else say("others not tested")])
    if result.record.years is None:
        return found
    return joined([found, year_spans(known.years[known.upper < low.cut].tolist())], ": ")


def _describe_skew(result: B17CAnalysis) -> str:
    if result.weighting:
        factor = number(result.estimate.weight_factor, 3)
        return say(
            "{rule} (factor {factor})", rule=_WEIGHTING_TITLES[result.weighting], factor=factor
        )
    return (
        say("the regional skew alone")
        if result.estimate.regional
        else say("the station skew alone")
    )


def moment_blocks(result: B17CAnalysis) -> list[Block]:
    """The moments, and the choices that led to them."""
    estimate, regional = result.estimate, result.estimate.regional
    places = max(4, 2 - int(np.floor(np.log10(result.fit.parameters["sd"]))))

    def cells(moments: Array) -> list[str]:
        mean, sd, skew = named_moments(moments).values()
        return [f"{mean:.{places}f}", f"{sd:.{places}f}", f"{skew:.4f}"]

    rows = [[say("Station"), *cells(estimate.station_moments), figure(estimate.station_mse, 3)]]
    if regional and regional.weighting:
        rows.append([say("Regional"), "", "", f"{regional.skew:.4f}", figure(regional.mse, 3)])
        rows.append([say("Weighted"), *cells(estimate.moments), ""])
    elif regional:
        rows.append([say("Regional"), *cells(estimate.moments), figure(regional.mse, 3)])
    title = say("Moments of log10 {value}", value=terms_of(result.record).value)
    columns = [say("From"), say("Mean"), say("SD"), say("Skew"), say("MSE of skew")]
    return [
        Heading(title),
        Table(columns, rows, "lrrrr", len(rows) - 1, caption=title),
        Facts(
            [
                (say("Skew"), _describe_skew(result)),
                (say("Low outliers"), _describe_low_outliers(result)),
            ]
        ),
    ]


def _flow_range(lower: float, upper: float) -> str:
    least, most = number(lower, 8), number(upper, 8)
    if lower == upper:
        return least
    if np.isinf(upper):
        return say("over {least}", least=least)
    if not lower:
        return say("under {most}", most=most)
    return say("{least} to {most}", least=least, most=most)


def _threshold_blocks(known: FloodYears) -> list[Block]:
    limited = np.flatnonzero((known.perception_lower > 0) | np.isfinite(known.perception_upper))

    def perceived(row: int) -> tuple[float, float]:
        return known.perception_lower[row], known.perception_upper[row]

    groups = [
        (seen, list(rows))
        for seen, rows in groupby(sorted(limited.tolist(), key=perceived), perceived)
    ]
    cells = [
        [
            year_spans(known.years[rows].tolist()),
            _flow_range(*seen),
            str(np.count_nonzero(~known.below[rows])),
            str(np.count_nonzero(known.below[rows])),
        ]
        for seen, rows in sorted(groups, key=lambda group: group[1][0])
    ]
    title = say("Perception thresholds")
    columns = [say("Years"), say("Range perceived"), say("With a peak"), say("Years below")]
    return [Heading(title), Table(columns, cells, "lrrr", caption=title)] if cells else []


def history_blocks(result: B17CAnalysis) -> list[Block]:
    """The perception thresholds, and the floods that are not plain gauged values."""
    known = result.history
    periods = dict(zip(plotted_rows(known).tolist(), 1 / result.points.aep, strict=True))
    special = np.flatnonzero(known.recorded & (known.historic | ~known.exact)).tolist()
    rows = [
        [
            str(known.years[row]),
            say("historic") if known.historic[row] else say("gauged"),
            _flow_range(known.lower[row], known.upper[row]),
            figure(periods.get(row), 3),
        ]
        for row in special[:_FLOODS_LISTED]
    ]
    if not rows:
        return _threshold_blocks(known)
    notes = [say("Return periods by Hirsch-Stedinger plotting position, not from the curve.")]
    if more := len(special) - len(rows):
        notes.append(say("{count} more are listed in the JSON output.", count=more))
    title, value = say("Historic peaks and intervals"), capitalised(terms_of(result.record).value)
    columns = [say("Year"), say("Kind"), value, say("Return period")]
    table = Table(columns, rows, "llrr", caption=title)
    return [*_threshold_blocks(known), Heading(title), table, Notes(notes)]


def design_table(result: B17CAnalysis, caption: str | None = None) -> Table:
    record = result.record
    return flood_table(
        result.fit.design_floods,
        record.unit,
        event=terms_of(record).event,
        digits=record.digits,
        caption=caption,
    )


def _station_blocks(result: B17CAnalysis) -> list[Block]:
    design, level = terms_of(result.record).design, percent(result.settings.confidence)
    caveat = say(
        "{level} limits; they assume this distribution. This is not USGS software.", level=level
    )
    return [
        Heading(result.station, level=1),
        *record_blocks(result),
        *history_blocks(result),
        *moment_blocks(result),
        Heading(say("{design}: log-Pearson III by expected moments (Bulletin 17C)", design=design)),
        design_table(result),
        Notes([caveat]),
        Warnings(result.warnings),
    ]


def summary_blocks(results: Sequence[Outcome], settings: B17CSettings) -> list[Block]:
    """A row for each station of a batch, and the reasons of those that failed."""
    shown = headline(settings.return_periods)

    def row(result: Outcome) -> list[str]:
        if isinstance(result, FailedStation):
            return [result.station, say("failed"), *[ABSENT] * 5]
        return [
            result.station,
            str(result.history.n),
            str(result.estimate.low_outliers.count),
            f"{result.fit.parameters['skew']:.3f}",
            *(figure(value, result.record.digits) for value in result.fit.design_floods[shown][1:]),
        ]

    period = say("{period}-year", period=number(settings.return_periods[shown]))
    columns = [say("Station"), say("Years"), say("Low outliers"), say("Skew"), period]
    reasons = [
        say("{station} failed: {reason}", station=one.station, reason=one.reason)
        for one in results
        if isinstance(one, FailedStation)
    ]
    title = say_count(len(results), "Summary of {count} station", "Summary of {count} stations")
    rows = list(map(row, results))
    return [
        Heading(title, level=1),
        Table([*columns, say("Lower"), say("Upper")], rows, "lrrrrrr", caption=title),
        Notes(reasons),
    ]


def b17c_view(results: Sequence[Outcome], settings: B17CSettings) -> View:
    analyses = [result for result in results if isinstance(result, B17CAnalysis)]
    several = len(results) > 1
    warnings = warnings_by_kind(analyses) if several else [n for a in analyses for n in a.warnings]
    # A .psf sets these for all its stations at once.
    shared = analyses[0].settings if analyses else settings
    applied = settings.to_dict() | {
        "level": shared.confidence,
        "plotting_position": shared.plotting_position or "weibull",
    }
    return View(
        "b17c",
        applied,
        payload=lambda: {"stations": [result.to_dict() for result in results]},
        rows=lambda: [row for result in results for row in b17c_rows(result)],
        blocks=lambda: [
            *(block for analysis in analyses for block in _station_blocks(analysis)),
            *(summary_blocks(results, settings) if several else []),
        ],
        warnings=warnings,
        failures=[result.reason for result in results if isinstance(result, FailedStation)],
        draw=None if several else lambda figure: draw_b17c(figure, analyses[0]),
        draw_on=None if several else lambda axes: draw_curve(axes, analyses[0]),
        design_rows=lambda: [
            {"station": one.station} | flood.to_dict()
            for one in analyses
            for flood in one.fit.design_floods
        ],
    )
