"""One station's analysis, as `fit` prints it and as other commands and reports reuse it."""

from collections.abc import Mapping, Sequence

from hydrofreq.core.digits import ABSENT, figure, number, percent
from hydrofreq.core.floods import risk
from hydrofreq.distributions.registry import FAMILIES, METHOD_TITLES
from hydrofreq.methods.single.plots import draw_frequency
from hydrofreq.methods.single.result import Analysis, Fit
from hydrofreq.methods.single.settings import FitSettings
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.tables import describe_interval, describe_record, flood_table, parameter_list

RULE_TITLES = {"se": "standard error of fit", "aicc": "AICc", "ad": "Anderson-Darling A2"}

_SIGNED_SHAPES = ("gev", "glo", "gpa", "ln3", "kappa")


def describe_fit(fit: Fit) -> str:
    family = FAMILIES.get(fit.distribution)
    title = family.title if family else fit.distribution.upper()
    return f"{title} by {METHOD_TITLES.get(fit.method, fit.method)}"


def _at_own_maximum(fit: Fit) -> bool:
    return fit.method == "ml" and fit.distribution in FAMILIES


def _score(value: float | None, places: int) -> str:
    """A tail fit can be so far from the small floods that its scores are astronomical."""
    return f"{value:.{places}f}" if value is not None and abs(value) < 1e6 else figure(value)


def _aicc(fit: Fit) -> str:
    if fit.aicc is None:
        return ABSENT
    return f"{'' if _at_own_maximum(fit) else '~'}{_score(fit.aicc, 1)}"


def comparison_blocks(analysis: Analysis, settings: FitSettings) -> list[Block]:
    fits = [fit for fit in analysis.fits if fit.reason is None]
    rows = [
        [
            fit.name + " !" * (not fit.selectable),
            figure(fit.standard_error),
            _aicc(fit),
            _score(fit.anderson_darling, 2),
            figure(fit.q100),
            parameter_list(fit.parameters),
        ]
        for fit in fits
    ]
    marked = next((row for row, fit in enumerate(fits) if fit is analysis.selected), None)
    table = Table(["Fit", "SE", "AICc", "A2", "100-year", "Parameters"], rows, "lrrrrl", marked)
    return [
        Heading(f"Fits, ranked by {RULE_TITLES[analysis.ranked_by]}"),
        *([table] if rows else []),
        Notes(fit_remarks(analysis.fits) + (_legend(fits, settings) if fits else [])),
    ]


def fit_remarks(fits: Sequence[Fit]) -> list[str]:
    """What must be said of single fits; those with the same thing to say share a line."""
    sharing: dict[str, list[str]] = {}
    for fit in fits:
        remarks = [f"{{}}: {note}." for note in fit.notes]
        if fit.objection:
            remarks.append(f"! {{}} cannot be selected: {fit.objection}.")
        if fit.reason:
            remarks.append(f"{{}} failed: {fit.reason}.")
        for remark in remarks:
            sharing.setdefault(remark, []).append(fit.name)
    return [remark.replace("{}", ", ".join(names), 1) for remark, names in sharing.items()]


def _legend(fits: Sequence[Fit], settings: FitSettings) -> list[str]:
    parts = ["SE: standard error of fit.", "A2: Anderson-Darling."]
    if any(not _at_own_maximum(fit) and fit.aicc is not None for fit in fits):
        parts.append("~: a guide only, as AICc holds for ml fits.")
    if any(fit.aicc is None or fit.anderson_darling is None for fit in fits):
        parts.append(
            f"{ABSENT}: does not apply (a value outside the fit's range, too few values, or "
            "censored years)."
        )
    if any(fit.distribution in _SIGNED_SHAPES for fit in fits):
        parts.append("shape > 0 is a heavy tail.")
    mirrored = {
        fit.distribution: None
        for fit in fits
        if settings.minima and FAMILIES[fit.distribution].mirrors
    }
    if mirrored:
        parts.append(f"The parameters of {', '.join(mirrored)} describe the negated flows.")
    return [" ".join(parts)]


def design_blocks(analysis: Analysis, fit: Fit, minima: bool = False) -> list[Block]:
    event = "Low flow" if minima else "Flood"
    return [
        Heading(f"Design {event.lower()}s: {describe_fit(fit)}"),
        flood_table(fit.design_floods, analysis.record.unit, analysis.life, event),
        Notes([describe_interval(fit.interval)] if fit.interval else []),
    ]


def flow_blocks(analysis: Analysis) -> list[Block]:
    if not analysis.flows:
        return []
    life = analysis.life
    columns = ["Flow", "Annual chance", "Return period", "Lower", "Upper"]
    rows = [
        [
            number(flow.flow, 6),
            percent(flow.aep),
            "never" if flow.return_period is None else figure(flow.return_period, 3),
            figure(flow.lower, 3),
            figure(flow.upper, 3),
            *([percent(risk(flow.aep, life))] if life else []),
        ]
        for flow in analysis.flows
    ]
    columns += [f"Risk in {life} years"] if life else []
    notes = []
    if any(flow.return_period is None for flow in analysis.flows):
        notes.append("never: beyond the fitted curve's bound, which is itself only an estimate.")
    if analysis.band and any(None in (flow.lower, flow.upper) for flow in analysis.flows):
        reach = number(float(f"{analysis.band[-1].return_period:.3g}"))
        notes.append(f"{ABSENT}: the limit is outside the range searched, 1.01 to {reach} years.")
    return [
        Heading("Return periods of given flows"),
        Table(columns, rows, "r" * len(columns)),
        Notes(notes),
    ]


def _tail_type_blocks(types: Mapping[str, float | None]) -> list[Block]:
    rows = [[name, "failed" if value is None else figure(value)] for name, value in types.items()]
    notes = ["Castillo's criterion, for a two-parameter curve of each type; lower is better."]
    if "bounded" not in types:
        notes.append("Give --upper-bound to try a bounded tail too.")
    return [Heading("Types of tail"), Table(["Type", "Criterion"], rows, "lr", 0), Notes(notes)]


def extra_blocks(analysis: Analysis, settings: FitSettings) -> list[Block]:
    """What --all-limits and --tail-types add."""
    blocks: list[Block] = []
    for fit in analysis.fits:
        if fit.interval and fit is not analysis.selected:
            blocks += design_blocks(analysis, fit, settings.minima)
    if analysis.tail_types:
        blocks += _tail_type_blocks(analysis.tail_types)
    return blocks


def history_blocks(analysis: Analysis) -> list[Block]:
    if (known := analysis.history) is None:
        return []
    used = (
        f"With history, {known.n} years ({known.years[0]}-{known.years[-1]}): "
        f"{known.historic.sum()} historic peaks, and {(~known.exact).sum()} years known only "
        "within bounds."
    )
    return [Notes([used])]


def fit_blocks(analysis: Analysis, settings: FitSettings) -> list[Block]:
    selected = analysis.selected
    return [
        Heading(analysis.station, level=1),
        Paragraph(describe_record(analysis.record)),
        *history_blocks(analysis),
        *comparison_blocks(analysis, settings),
        *(design_blocks(analysis, selected, settings.minima) if selected else []),
        *flow_blocks(analysis),
        *extra_blocks(analysis, settings),
        Warnings(analysis.warnings),
    ]


def fit_view(analysis: Analysis, settings: FitSettings) -> View:
    return View(
        "fit",
        settings.to_dict(),
        payload=lambda: {"stations": [analysis.to_dict()]},
        rows=analysis.to_rows,
        blocks=lambda: fit_blocks(analysis, settings),
        warnings=analysis.warnings,
        draw=lambda figure: draw_frequency(figure.subplots(), analysis, settings.minima),
    )
