"""A Bulletin 17C analysis, as `b17c` prints it and as reports reuse it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from hydrofreq.core.digits import ABSENT, counted, figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.history import FloodYears, plotted_rows, year_spans
from hydrofreq.core.record import FailedStation
from hydrofreq.methods.b17c.plots import draw_b17c
from hydrofreq.methods.b17c.result import B17CAnalysis, b17c_rows, named_moments
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.render.batch_warnings import warnings_by_kind
from hydrofreq.render.document import Block, Facts, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.tables import flood_table

Result = B17CAnalysis | FailedStation

_TEST_TITLES = {
    "mgbt": "by the multiple Grubbs-Beck test",
    "gbt": "by the single Grubbs-Beck test",
    "fixed": "by a fixed threshold",
    "none": "not tested",
}
_WEIGHTING_TITLES = {
    "hwn": "HWN, as in PeakFQ 7.5 and 8",
    "inv": "INV, as in PeakFQ up to 7.4.1",
    "erl": "ERL, as in HEC-SSP 2.3",
}
_FLOODS_LISTED = 30


def describe_years(result: B17CAnalysis) -> str:
    """What was used, in a line."""
    record, known = result.record, result.history
    span = "no years given" if record.years is None else f"{known.years[0]}-{known.years[-1]}"
    text = f"{known.n} years, {span}"
    if not known.systematic.all():
        kinds = {
            "gauged": known.systematic,
            "historic": known.historic,
            "below a threshold": ~known.recorded,
        }
        text += f" ({', '.join(f'{m.sum()} {kind}' for kind, m in kinds.items() if m.any())})"
    text += f", unit {record.unit or 'not stated'}"
    return text + (f", {len(record.omitted)} left out" if record.omitted else "")


def _describe_low_outliers(result: B17CAnalysis) -> str:
    low, known = result.estimate.low_outliers, result.history
    if not low.count:
        below = f" below {number(low.threshold, 6)}" if low.threshold else ""
        untested = low.test == "none" or (low.test == "mgbt" and not len(low.p_values))
        return "not tested" if untested else f"none{below}, {_TEST_TITLES[low.test]}"
    zeros = int((known.upper == 0).sum())
    text = f"{low.count} below {number(low.threshold, 6)}"
    text += f" ({counted(zeros, 'zero')})" if zeros else ""
    tested = low.test != "none" and (low.test != "mgbt" or len(low.p_values))
    text += f", {_TEST_TITLES[low.test]}" if tested else ", others not tested"
    if result.record.years is None:
        return text
    return f"{text}: {year_spans(known.years[known.upper < low.cut].tolist())}"


def _describe_skew(result: B17CAnalysis) -> str:
    if result.weighting:
        factor = number(result.estimate.weight_factor, 3)
        return f"weighted by {_WEIGHTING_TITLES[result.weighting]} (factor {factor})"
    return f"the {result.skew_option} skew alone"


def curve_blocks(result: B17CAnalysis) -> list[Block]:
    """The moments, and the choices that led to them."""
    estimate, regional = result.estimate, result.estimate.regional

    def cells(moments: np.ndarray) -> list[str]:
        return [f"{value:.4f}" for value in named_moments(moments).values()]

    rows = [["Station", *cells(estimate.station_moments), figure(estimate.station_mse, 3)]]
    if regional and regional.weighting:
        rows.append(["Regional", "", "", f"{regional.skew:.4f}", figure(regional.mse, 3)])
        rows.append(["Weighted", *cells(estimate.moments), ""])
    elif regional:
        rows.append(["Regional", *cells(estimate.moments), figure(regional.mse, 3)])
    return [
        Heading("Moments of log10 flow"),
        Table(["From", "Mean", "SD", "Skew", "MSE of skew"], rows, "lrrrr", len(rows) - 1),
        Facts([("Skew", _describe_skew(result)), ("Low outliers", _describe_low_outliers(result))]),
    ]


def _flow_range(lower: float, upper: float) -> str:
    if lower == upper:
        return number(lower, 6)
    if np.isinf(upper):
        return f"over {number(lower, 6)}"
    return f"{number(lower, 6)} to {number(upper, 6)}" if lower else f"under {number(upper, 6)}"


def _threshold_table(known: FloodYears) -> Table:
    limited = np.flatnonzero((known.perception_lower > 0) | np.isfinite(known.perception_upper))

    def perceived(row: int) -> tuple[float, float]:
        return known.perception_lower[row], known.perception_upper[row]

    groups = [
        (seen, list(rows))
        for seen, rows in groupby(sorted(limited.tolist(), key=perceived), perceived)
    ]
    return Table(
        ["Years", "Flows perceived", "With a flood", "Years below"],
        [
            [
                year_spans(known.years[rows].tolist()),
                _flow_range(*seen),
                str(np.count_nonzero(~known.below[rows])),
                str(np.count_nonzero(known.below[rows])),
            ]
            for seen, rows in sorted(groups, key=lambda group: group[1][0])
        ],
        "lrrr",
    )


def history_blocks(result: B17CAnalysis) -> list[Block]:
    """The perception thresholds, and the floods that are not plain gauged values."""
    known = result.history
    blocks: list[Block] = []
    if (thresholds := _threshold_table(known)).rows:
        blocks += [Heading("Perception thresholds"), thresholds]
    periods = dict(zip(plotted_rows(known).tolist(), 1 / result.points.aep, strict=True))
    special = np.flatnonzero(known.recorded & (known.historic | ~known.exact)).tolist()
    rows = [
        [
            str(known.years[row]),
            "historic" if known.historic[row] else "gauged",
            _flow_range(known.lower[row], known.upper[row]),
            figure(periods.get(row), 3),
        ]
        for row in special[:_FLOODS_LISTED]
    ]
    if rows:
        notes = ["Return periods by Hirsch-Stedinger plotting position, not from the curve."]
        if len(special) > len(rows):
            notes.append(f"{len(special) - len(rows)} more are in --format json.")
        blocks += [
            Heading("Historic floods and intervals"),
            Table(["Year", "Kind", "Flow", "Return period"], rows, "llrr"),
            Notes(notes),
        ]
    return blocks


def design_blocks(result: B17CAnalysis) -> list[Block]:
    level = percent(result.settings.confidence)
    return [
        Heading("Design floods: log-Pearson III by expected moments (Bulletin 17C)"),
        flood_table(result.fit.design_floods, result.record.unit),
        Notes([f"{level} limits; they assume this distribution. This is not USGS software."]),
    ]


def b17c_blocks(result: B17CAnalysis) -> list[Block]:
    return [
        Heading(result.station, level=1),
        Paragraph(describe_years(result)),
        *history_blocks(result),
        *curve_blocks(result),
        *design_blocks(result),
        Warnings(result.warnings),
    ]


def summary_blocks(results: Sequence[Result], settings: B17CSettings) -> list[Block]:
    """A row for each station of a batch, and the reasons of those that failed."""
    shown = headline(settings.return_periods)

    def row(result: Result) -> list[str]:
        if isinstance(result, FailedStation):
            return [result.station, "failed", *[ABSENT] * 5]
        return [
            result.station,
            str(result.history.n),
            str(result.estimate.low_outliers.count),
            f"{result.fit.parameters['skew']:.3f}",
            *map(figure, result.fit.design_floods[shown][1:]),
        ]

    period = f"{number(settings.return_periods[shown])}-year"
    columns = ["Station", "Years", "Low outliers", "Skew", period, "Lower", "Upper"]
    reasons = [f"{r.station} failed: {r.reason}" for r in results if isinstance(r, FailedStation)]
    return [
        Heading(f"Summary of {counted(len(results), 'station')}", level=1),
        Table(columns, list(map(row, results)), "lrrrrrr"),
        Notes(reasons),
    ]


def b17c_view(results: Sequence[Result], settings: B17CSettings) -> View:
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
            *(block for analysis in analyses for block in b17c_blocks(analysis)),
            *(summary_blocks(results, settings) if several else []),
        ],
        warnings=warnings,
        failures=[result.reason for result in results if isinstance(result, FailedStation)],
        draw=None if several else lambda figure: draw_b17c(figure, analyses[0]),
    )
