"""The record with its moving quantiles, the residuals, and the changes at many stations."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.digits import number, percent
from hydrofreq.core.messages import say
from hydrofreq.core.terms import terms_of
from hydrofreq.methods.trend import wording
from hydrofreq.methods.trend.model.quantities import flood
from hydrofreq.methods.trend.result import TrendAnalysis, TrendFit, TrendStudy
from hydrofreq.render.document import printable
from hydrofreq.render.figures import (
    MAIN,
    OTHERS,
    draw_observed,
    limits_label,
    on_paper,
    probability_paper,
    set_title,
    shade,
    with_unit,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from hydrofreq.core.arrays import Array


def _quantile(fit: TrendFit, x: Array, period: float) -> Array:
    assert fit.curve is not None
    arguments = fit.curve.flood_arguments(x, [period])
    with np.errstate(invalid="ignore", divide="ignore"):
        return fit.curve.sign * flood(fit.curve.fitted, arguments)[:, 0]


def draw_quantiles(axes: Axes, analysis: TrendAnalysis) -> None:
    """The record against x, under the answer's quantiles, with the other fit's for comparison."""
    record, sample, settings = analysis.record, analysis.sample, analysis.settings
    assert record.years is not None
    observed = sample.x_of(record.years)
    x, _, lower, upper = analysis.band
    quoted = settings.return_periods[analysis.headline]
    draw_observed(axes, observed, record.values)
    shown = [record.values]
    for period in sorted({quoted, *(one for one in (2.0, 10.0) if one < quoted)}, reverse=True):
        shown.append(_quantile(analysis.selected, x, period))
        label = say("{period}-year", period=number(period))
        style = "-" if period == quoted else "-." if period > 2 else ":"
        axes.plot(x, shown[-1], style, color=MAIN, lw=2.2 if period == quoted else 1.3, label=label)
    other, label = analysis.stationary, say("{period}-year, stationary", period=number(quoted))
    if analysis.selected is other:
        other, label = analysis.changing, say("{period}-year, if changing", period=number(quoted))
    shown.append(_quantile(other, x, quoted))
    axes.plot(x, shown[-1], "--", color=OTHERS[0], lw=1.3, label=label)
    if analysis.selected.interval:
        shade(axes, x, lower, upper, limits_label(settings.level))
    label = say("Beyond the record")
    for edge, end in ((observed.min(), x[0]), (observed.max(), x[-1])):
        if edge != end:
            axes.axvspan(edge, end, color="#777777", alpha=0.12, lw=0, label=label)
            label = ""

    # The record and the curves set the scale; a wide limit may run off the page.
    low, high = np.nanmin(np.concatenate(shown)), np.nanmax(np.concatenate(shown))
    bottom = low - (0.2 if settings.minima else 0.05) * (high - low)
    axes.set_ylim(max(bottom, 0) if low >= 0 else bottom, high + 0.3 * (high - low))
    axes.set_xlabel(printable(analysis.covariate or say("Year")))
    if analysis.covariate is None:
        axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axes.set_ylabel(with_unit(terms_of(record, settings.minima).value, record.unit))
    set_title(axes, f"{record.station}: {wording.describe_fit(analysis.selected)}")
    axes.legend(loc="upper left", ncols=3)


def draw_residuals(axes: Axes, analysis: TrendAnalysis) -> None:
    """Each year on the scale of its own distribution. A sound fit keeps them near the line."""
    from scipy.special import betaincinv

    residuals = np.sort(analysis.residuals)
    n, rank = len(residuals), np.arange(1, len(residuals) + 1)
    periods = (n + 0.12) / (n + 0.56 - rank)  # Gringorten's, which suit the Gumbel
    position, level = on_paper(periods), analysis.settings.level
    lower, upper = (
        -np.log(-np.log(betaincinv(rank, n + 1 - rank, share)))
        for share in ((1 - level) / 2, (1 + level) / 2)
    )
    shade(axes, position, lower, upper, say("{level} range of each", level=percent(level)))
    axes.plot(position, position, color=MAIN, lw=1.3, label=say("Standard Gumbel"))
    draw_observed(axes, position, residuals, say("Residuals"))
    probability_paper(axes, periods[-1], periods[0])
    axes.set_ylabel(say("Residual (Gumbel variate)"))
    axes.legend(loc="upper left")


def draw_changes(axes: Axes, study: TrendStudy) -> None:
    """How the stations' fitted changes are spread, with the clear ones set apart."""
    changes = np.array([one.median_change for one in study.analysed])
    clear = np.array([one.clear for one in study.analysed], bool)
    reach = max(1.0, np.abs(changes).max(initial=0))
    labels = [say("Clear"), say("Not clear")]
    edges = np.linspace(-reach, reach, 26).tolist()
    parts = [changes[clear], changes[~clear]]
    axes.hist(parts, edges, stacked=True, color=[MAIN, "#bbbbbb"], rwidth=0.9, label=labels)
    axes.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axes.set_xlabel(say("Change in the median over the record (standard deviations)"))
    axes.set_ylabel(say("Stations"))
    axes.legend(loc="upper left")
