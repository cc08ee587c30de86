"""A pooled analysis, as `pool` prints it and as reports reuse it."""

from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.digits import ABSENT, figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import Notice
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.methods.pool.model.measures import ACCEPTABLE_Z, FEWEST_FOR_DISCORDANCY
from hydrofreq.methods.pool.plots import draw_pool
from hydrofreq.methods.pool.result import PoolAnalysis, PooledFlood, RegionalFit
from hydrofreq.methods.region.view import failure_blocks
from hydrofreq.render.batch_warnings import warnings_by_kind
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.tables import flood_table, parameter_list

_MOST_SITE_TABLES = 3
_SCATTERED = ("L-CV", "L-CV and L-skewness", "L-skewness and L-kurtosis")


def pool_warnings(result: PoolAnalysis) -> list[Notice]:
    """The region's warnings, then one of each kind from its sites."""
    by_name = sorted(result.sites, key=lambda site: site.station)
    return [*result.warnings, *warnings_by_kind(by_name)]


def _describe(result: PoolAnalysis) -> str:
    units = result.units
    unit = "mixed units" if len(units) > 1 else f"unit {units.pop() or 'not stated'}"
    left_out = f", {len(result.failed)} more left out" if result.failed else ""
    return f"{len(result.sites)} sites, {result.station_years} station-years, {unit}{left_out}"


def _site_blocks(result: PoolAnalysis) -> list[Block]:
    rows = [
        [
            f"{site.station} !" if site.discordant else site.station,
            str(site.summary.n),
            figure(site.summary.mean),
            *(f"{ratio:.3f}" for ratio in site.summary.ratios[:3]),
            ABSENT if site.discordancy is None else f"{site.discordancy:.2f}",
        ]
        for site in result.sites
    ]
    average = [f"{result.lmoments[name]:.3f}" for name in ("t", "t_3", "t_4")]
    rows.append(["Weighted mean", "", "", *average, ""])
    if result.critical_discordancy is None:
        note = f"D, discordancy, needs {FEWEST_FOR_DISCORDANCY} sites that differ in every ratio."
    else:
        note = f"D: discordancy. ! marks a site over {result.critical_discordancy:.2f}, its "
        note += "critical value."
    columns = ["Station", "n", "Mean", "L-CV", "L-skewness", "L-kurtosis", "D"]
    return [Heading("Sites"), Table(columns, rows, "lrrrrrr"), Notes([note])]


def _heterogeneity_blocks(result: PoolAnalysis) -> list[Block]:
    found = result.heterogeneity
    rows = [
        [
            f"H{row + 1}",
            ratios,
            f"{found.observed[row]:.4f}",
            f"{found.simulated_mean[row]:.4f}",
            f"{found.h[row]:.2f}",
        ]
        for row, ratios in enumerate(_SCATTERED)
    ]
    note = (
        f"Expected: in {result.settings.simulations} homogeneous {found.distribution} regions. "
        "H1 decides: under 1 is acceptable, and 2 or more is definitely heterogeneous."
    )
    return [
        Heading(f"The region is {found.verdict}"),
        Table(["Test", "Scatter of", "Observed", "Expected", "H"], rows, "llrrr"),
        Notes([note]),
    ]


def _fit_row(fit: RegionalFit) -> list[str]:
    return [
        fit.distribution,
        ABSENT if fit.z is None else f"{fit.z:.2f}",
        {True: "yes", False: "no", None: ABSENT}[fit.accepted],
        figure(fit.growth_100),
        parameter_list(fit.parameters),
    ]


def _fit_blocks(result: PoolAnalysis) -> list[Block]:
    fits = [fit for fit in result.fits if fit.reason is None]
    notes = [f"{fit.distribution} failed: {fit.reason}." for fit in result.fits if fit.reason]
    notes += [f"{fit.distribution}: {note}." for fit in fits for note in fit.notes]
    legend = f"Z: misfit in L-kurtosis, accepted within {ACCEPTABLE_Z}. "
    if result.selected.z is None:
        legend += f"{ABSENT}: Z tests three-parameter families only. "
    notes.append(legend + "100-year: growth factor. shape > 0 is a heavy tail.")
    columns = ["Fit", "Z", "Accepted", "100-year", "Parameters"]
    return [
        Heading("Fits, ranked by |Z|"),
        Table(columns, [_fit_row(fit) for fit in fits], "lrlrl", fits.index(result.selected)),
        Notes(notes),
    ]


def _period_table(floods: Sequence[PooledFlood], event: str) -> Table:
    table = flood_table([flood.design_flood for flood in floods], None, event=event)
    rows = [[*row, figure(flood.rmse, 3)] for row, flood in zip(table.rows, floods, strict=True)]
    return replace(table, columns=[*table.columns, "RMSE"], rows=rows, align=table.align + "r")


def _describe_limits(result: PoolAnalysis) -> list[str]:
    assumed = result.assumptions
    if assumed.correlation is None or assumed.correlation <= 0:
        together = "are independent"
    else:
        together = f"are correlated by {assumed.correlation:.2f} in shared years"
    return [
        f"{percent(result.settings.level)} limits and root-mean-square error, for any site of the "
        "region, by simulation; they assume this distribution.",
        f"The simulated sites {together}. Their true L-CV varies by about {assumed.t_spread:.3f} "
        f"and L-skewness by {assumed.t_3_spread:.3f} (standard deviations; doubt about both is "
        "allowed for).",
    ]


def _growth_blocks(result: PoolAnalysis) -> list[Block]:
    title = FAMILIES[result.selected.distribution].title
    blocks: list[Block] = [
        Heading(f"Growth curve: {title} by regional L-moments"),
        _period_table(result.growth_curve, "Flood / mean"),
        Notes(_describe_limits(result)),
    ]
    if result.ungauged:
        blocks += [
            Heading(f"Ungauged site with a mean flood of {number(result.settings.index_flood, 6)}"),
            _period_table(result.ungauged, "Flood"),
            Notes(["The error of the index flood itself is not included."]),
        ]
    return blocks


def _flood_blocks(result: PoolAnalysis) -> list[Block]:
    periods, mixed = result.settings.return_periods, len(result.units) > 1
    unit = None if mixed else result.units.pop()
    columns = ["Station", f"Flood ({unit})" if unit else "Flood", "Lower", "Upper", "RMSE"]
    if mixed:
        columns.append("Unit")
    all_shown = len(periods) <= _MOST_SITE_TABLES
    blocks: list[Block] = []
    for shown in range(len(periods)) if all_shown else [headline(periods)]:
        rows = [
            [
                site.station,
                *map(figure, site.design_floods[shown][1:4]),
                figure(site.design_floods[shown].rmse, 3),
                *([site.summary.unit or "not stated"] if mixed else []),
            ]
            for site in result.sites
        ]
        blocks += [
            Heading(f"{number(periods[shown])}-year floods at the sites"),
            Table(columns, rows, "lrrrrl" if mixed else "lrrrr"),
        ]
    note = "A site's flood is its mean times the growth factor; its limits cover errors in both."
    if not all_shown:
        note += f" For other periods, give -T up to {_MOST_SITE_TABLES}; CSV and JSON have all."
    return [*blocks, Notes([note])]


def pool_blocks(result: PoolAnalysis) -> list[Block]:
    return [
        Heading("Pooled region", level=1),
        Paragraph(_describe(result)),
        *_site_blocks(result),
        *_heterogeneity_blocks(result),
        *_fit_blocks(result),
        *_growth_blocks(result),
        *_flood_blocks(result),
        *failure_blocks(result.failed),
        Warnings(pool_warnings(result)),
    ]


def pool_view(result: PoolAnalysis) -> View:
    return View(
        "pool",
        result.settings.to_dict(),
        payload=result.to_dict,
        rows=result.to_rows,
        blocks=lambda: pool_blocks(result),
        warnings=pool_warnings(result),
        failures=[station.reason for station in result.failed],
        draw=lambda figure: draw_pool(figure, result),
    )
