"""Peaks over a threshold, as `pot` prints them and as reports reuse them."""

from hydrofreq.core.digits import ABSENT, counted, figure, number, percent
from hydrofreq.core.floods import DesignFlood
from hydrofreq.methods.pot.model import DISPERSION_LEVEL
from hydrofreq.methods.pot.plots import draw_pot
from hydrofreq.methods.pot.result import PotAnalysis
from hydrofreq.methods.pot.settings import EXCESS_TITLES
from hydrofreq.methods.single.view import describe_fit, fit_remarks
from hydrofreq.render.document import Block, Facts, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.tables import parameter_list

_BELOW = "below"
# What `fit` warns of in the figures that stand beside those from the peaks.
_DOUBTS_OF_MAXIMA = {
    "far-above-record": "Its 100-year flood is far above any observed.",
    "wide-limits": "Its limits are very wide.",
    "negative-flow": "Read its negative figures as zero.",
}


def _describe(result: PotAnalysis) -> str:
    series, exposure = result.record.dated, result.exposure
    assert series is not None
    first, last = series.times[[0, -1]].astype("datetime64[D]")
    missing = counted(exposure.missing_days, "day") if exposure.missing_days else "no days"
    return (
        f"{first} to {last}, {exposure.duration:.1f} years observed, {missing} missing, "
        f"unit {result.record.unit or 'not stated'}"
    )


def _counts(result: PotAnalysis) -> str:
    counts, test = result.arrivals.counts, result.arrivals.test
    model = f"{counts.name}, {parameter_list(counts.parameters)}"
    if test is None:
        return f"{model} (assumed: too few complete years with peaks to test)"
    verdict = "rejected" if test.p_value < DISPERSION_LEVEL else "kept"
    chance = "p < 0.001" if test.p_value < 0.001 else f"p = {test.p_value:.2g}"
    return (
        f"{model} (variance/mean is {test.index:.2f} in {test.years} complete years; {chance}, so "
        f"Poisson is {verdict})"
    )


def _facts(result: PotAnalysis) -> Facts:
    settings, peaks = result.settings, result.peaks
    largest = peaks.values.argmax()
    origin = "as given" if settings.rate is None else f"set by --rate {settings.rate:g}"
    return Facts(
        [
            ("Threshold", f"{number(result.threshold, 6)}, {origin}"),
            (
                "Independence",
                f"peaks {settings.separation:g} or more days apart, with a fall between them to "
                f"{percent(settings.trough)} of the smaller",
            ),
            (
                "Peaks",
                f"{len(peaks)}, or {number(result.arrivals.rate, 3)} a year; the largest is "
                f"{number(peaks.values[largest], 6)} on {result.dates(peaks.times)[largest]}",
            ),
            ("Yearly counts", _counts(result)),
        ]
    )


def _fit_blocks(result: PotAnalysis) -> list[Block]:
    fits = [fit for fit in result.fits if fit.reason is None]
    rows = [
        [
            fit.name if fit.selectable else f"{fit.name} !",
            figure(fit.standard_error),
            f"{fit.aicc:.1f}",
            figure(fit.q100),
            parameter_list(fit.parameters),
        ]
        for fit in fits
    ]
    legend = "SE: standard error of fit. loc is the threshold."
    if any(fit.distribution == "gpa" for fit in fits):
        legend += " shape > 0 is a heavy tail."
    return [
        Heading("Fits to the peaks" + (", ranked by AICc" if len(result.fits) > 1 else "")),
        Table(["Fit", "SE", "AICc", "100-year", "Parameters"], rows, "lrrrl", marked=0),
        Notes([*fit_remarks(result.fits), legend]),
    ]


def _flood_table(result: PotAnalysis) -> Table:
    annual = result.annual_fit
    columns = ["Return period", "Annual chance", "Recurrence interval"]
    columns += ["From peaks", "Lower", "Upper"]
    if annual:
        columns += ["From maxima", "Lower", "Upper"]
    ours = {flood.return_period: flood for flood in result.selected.design_floods}
    theirs = {flood.return_period: flood for flood in annual.design_floods} if annual else {}
    rows = []
    for period in result.settings.return_periods:
        row = [number(period), percent(1 / period)]
        if flood := ours.get(period):
            row += [figure(result.recurrence_interval(period), 3), *_cells(flood, _BELOW)]
        else:
            row += [ABSENT, _BELOW, ABSENT, ABSENT]
        rows.append(row + (_cells(theirs.get(period), ABSENT) if annual else []))
    return Table(columns, rows, "r" * len(columns))


def _cells(flood: DesignFlood | None, no_lower: str) -> list[str]:
    if flood is None:
        return [ABSENT] * 3
    lower = no_lower if flood.lower is None else figure(flood.lower)
    return [figure(flood.estimate), lower, figure(flood.upper)]


def _flood_notes(result: PotAnalysis) -> list[str]:
    settings, fit = result.settings, result.selected
    if "gpa" not in settings.candidates:
        scope = "the counts and the scale; they assume an exponential tail"
    elif fit.distribution == "gpa":
        scope = "the counts, scale and shape; they assume a Pareto tail"
    else:
        scope = "the counts, scale and shape: the data cannot prove the tail exponential"
    notes = [
        "Return period: 1/(annual chance). Recurrence interval: mean years between peaks above "
        "the flood.",
        f"{percent(settings.level)} limits, pivotal (by simulation), allow for {scope}.",
    ]
    if sum(flood.lower is not None for flood in fit.design_floods) < len(settings.return_periods):
        notes.append(
            f"{_BELOW}: under the threshold, and so out of range. The threshold's own return "
            f"period is {number(result.shortest_period, 3)} years."
        )
    if result.annual and result.annual_fit:
        codes = {notice.code for notice in result.annual.warnings}
        doubts = "".join(f"{text} " for code, text in _DOUBTS_OF_MAXIMA.items() if code in codes)
        notes.append(
            f"From maxima: {describe_fit(result.annual_fit)} on {result.record.n} annual maxima. "
            f"{doubts}`hydrofreq fit` gives the other fits and their warnings."
        )
    return notes


def pot_blocks(result: PotAnalysis) -> list[Block]:
    """Everything below the station's heading, except the warnings."""
    unit = f" ({result.record.unit})" if result.record.unit else ""
    return [
        Heading("Peaks over a threshold"),
        _facts(result),
        *_fit_blocks(result),
        Heading(f"Design floods{unit}: {EXCESS_TITLES[result.selected.distribution]} excesses"),
        _flood_table(result),
        Notes(_flood_notes(result)),
    ]


def pot_view(result: PotAnalysis) -> View:
    return View(
        "pot",
        result.settings.to_dict(),
        payload=lambda: {"stations": [result.to_dict()]},
        rows=result.to_rows,
        blocks=lambda: [
            Heading(result.station, level=1),
            Paragraph(_describe(result)),
            *pot_blocks(result),
            Warnings(result.warnings),
        ],
        warnings=result.warnings,
        draw=lambda figure: draw_pot(figure, result),
    )
