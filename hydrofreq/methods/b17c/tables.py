"""The working of a Bulletin 17C analysis: its moments, history and added years."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from hydrofreq.core.digits import number
from hydrofreq.core.history import FloodYears
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.terms import capitalised, terms_of
from hydrofreq.core.years import year_spans
from hydrofreq.methods.b17c.curve import named_moments
from hydrofreq.methods.b17c.result import B17CAnalysis
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.render.document import Facts, Paragraph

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
_YEAR = Column("year", say("Year"))
_FLOODS_LISTED = 30


def years_used(result: B17CAnalysis) -> Paragraph | None:
    """Nothing for a plain gauged record."""
    known, added = result.history, result.added
    if known.n == result.record.n and known.systematic.all():
        return None
    gauged, historic, unseen, extended = (
        int(kind.sum())
        for kind in (known.systematic & ~added, known.historic, ~known.recorded, added)
    )
    kinds = [
        (gauged, say_count(gauged, "{count} gauged", "{count} gauged")),
        (historic, say_count(historic, "{count} historic", "{count} historic")),
        (unseen, say("{count} below a threshold", count=unseen)),
        (extended, say("{count} added by MOVE.3", count=extended)),
    ]
    used = say(
        "{count} years used, {first}-{last}: {kinds}",
        count=known.n,
        first=int(known.years[0]),
        last=int(known.years[-1]),
        kinds=joined(words for count, words in kinds if count),
    )
    return Paragraph(used)


def moment_parts(result: B17CAnalysis) -> Iterator[Part]:
    """The moments, and the choices that led to them."""
    estimate, regional = result.estimate, result.estimate.regional
    places = max(4, 2 - int(np.floor(np.log10(result.fit.parameters["sd"]))))
    columns = [
        Column("from", say("From")),
        Column("mean", say("Mean"), Kind.SCORE, digits=places),
        Column("sd", say("SD"), Kind.SCORE, digits=places, full_title=say("Standard deviation")),
        Column("skew", say("Skew"), Kind.SCORE),
        Column(
            "mse",
            say("MSE of skew"),
            Kind.VALUE,
            digits=3,
            full_title=say("Mean square error of skew"),
        ),
    ]
    own = named_moments(estimate.station_moments)
    rows = [{"from": say("Station"), **own, "mse": estimate.station_mse}]
    skew = say("the station skew alone")
    if regional and regional.weighting:
        rows.append({"from": say("Regional"), "skew": regional.skew, "mse": regional.mse})
        rows.append({"from": say("Weighted"), **result.fit.parameters})
        rule, factor = _WEIGHTING_TITLES[regional.weighting], number(estimate.weight_factor, 3)
        skew = say("{rule} (factor {factor})", rule=rule, factor=factor)
    elif regional:
        rows.append({"from": say("Regional"), **result.fit.parameters, "mse": regional.mse})
        skew = say("the regional skew alone")
    title = say("Moments of log10 {value}", value=terms_of(result.record).value)
    yield Table(columns, rows, title, chosen=len(rows) - 1)
    yield Facts([(say("Skew"), skew), (say("Low outliers"), _low_outliers(result))])


def _low_outliers(result: B17CAnalysis) -> str:
    low, known = result.estimate.low_outliers, result.history
    tested = low.test != "none" and (low.test != "mgbt" or len(low.p_values) > 0)
    threshold = number(low.threshold, max(5, result.record.digits))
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


def _flow_range(lower: float, upper: float | None) -> str:
    least, most = number(lower, 6), number(upper, 6)
    if lower == upper:
        return least
    if upper is None or np.isinf(upper):
        return say("over {least}", least=least)
    if not lower:
        return say("under {most}", most=most)
    return say("{least} to {most}", least=least, most=most)


def threshold_table(known: FloodYears) -> Table:
    alike = defaultdict(list)
    for row in np.flatnonzero((known.perception_lower > 0) | np.isfinite(known.perception_upper)):
        alike[known.perception_lower[row], known.perception_upper[row]].append(row)
    columns = [
        Column("years", say("Years")),
        Column("perceived", say("Range perceived"), Kind.GIVEN),
        Column("peaks", say("With a peak"), Kind.COUNT),
        Column("below", say("Years below"), Kind.COUNT),
    ]
    rows = [
        {
            "years": year_spans(known.years[rows].tolist()),
            "perceived": _flow_range(*perceived),
            "peaks": np.count_nonzero(~known.below[rows]),
            "below": np.count_nonzero(known.below[rows]),
        }
        for perceived, rows in alike.items()
    ]
    return Table(columns, rows, say("Perception thresholds"))


def historic_table(result: B17CAnalysis) -> Table | None:
    """The floods that are not plain gauged values."""
    rows = [
        {
            "year": peak["year"],
            "kind": say("historic") if peak["historic"] else say("gauged"),
            "flow": _flow_range(peak["lower"], peak["upper"]),
            "period": peak["aep"] and 1 / peak["aep"],
        }
        for peak in result.peak_rows()
        if peak["historic"] or peak["lower"] != peak["upper"]
    ]
    if not rows:
        return None
    columns = [
        _YEAR,
        Column("kind", say("Kind")),
        Column("flow", capitalised(terms_of(result.record).value), Kind.GIVEN),
        Column(
            "period", say("Return period"), Kind.PERIOD, full_title=say("Return period (years)")
        ),
    ]
    notes = [say("Return periods by Hirsch-Stedinger plotting position, not from the curve.")]
    if more := len(rows[_FLOODS_LISTED:]):
        notes.append(say("{count} more are listed in the JSON output.", count=more))
    return Table(columns, rows[:_FLOODS_LISTED], say("Historic peaks and intervals"), notes)


def extension_table(result: B17CAnalysis) -> Table | None:
    if (extension := result.extension) is None:
        return None
    record, long = result.record, extension.record
    at_long = long.values[np.isin(long.years, extension.years)]  # type: ignore[arg-type]
    columns = [
        _YEAR,
        Column(
            "long",
            say("At {station}", station=long.station),
            Kind.VALUE,
            unit=long.unit,
            digits=long.digits,
        ),
        Column("added", say("Added"), Kind.VALUE, unit=record.unit, digits=record.digits),
    ]
    rows = [
        {"year": year, "long": peak, "added": value}
        for year, peak, value in zip(extension.years, at_long, extension.values, strict=True)
    ]
    note = say(
        "The logarithms have a correlation of {r:.3f} in {count} shared years. The added values "
        "carry the long record's mean and variance, and are not the floods of those years.",
        r=extension.correlation,
        count=len(extension.shared_years),
    )
    return Table(columns, rows, say("Years added by MOVE.3"), [note])
