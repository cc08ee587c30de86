"""A pooled analysis, as `pool` prints it, in parts that a report reuses."""

from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.digits import ABSENT, figure, number, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.terms import QUANTITIES, capitalised
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.methods.pool.curve import PooledFlood
from hydrofreq.methods.pool.model.measures import ACCEPTABLE_Z, FEWEST_FOR_DISCORDANCY
from hydrofreq.methods.pool.plots import draw_growth_curve, draw_pool
from hydrofreq.methods.pool.result import PoolAnalysis, PooledSite, RegionalFit
from hydrofreq.methods.stations import failure_blocks
from hydrofreq.readers.cells.words import list_some
from hydrofreq.render.batch_warnings import warnings_by_kind
from hydrofreq.render.document import Block, Heading, Notes, Paragraph, Table, View, Warnings
from hydrofreq.render.tables import flood_table, parameter_list, titled

_MOST_SITE_TABLES = 3
_SCATTERED = (say("L-CV"), say("L-CV and L-skewness"), say("L-skewness and L-kurtosis"))


def pool_warnings(result: PoolAnalysis) -> list[Notice]:
    """The region's warnings, then one of each kind from its sites."""
    by_name = sorted(result.sites, key=lambda site: site.station)
    return [*result.warnings, *warnings_by_kind(by_name)]


def _digits(site: PooledSite) -> int:
    return site.record.digits if site.record else 4


def describe_region(result: PoolAnalysis) -> str:
    unit, *others = result.units
    quantities = {site.summary.quantity for site in result.sites}
    measured = [QUANTITIES[one] for one in quantities if one and one != "other"]
    parts = [
        say("{count} sites", count=len(result.sites)),
        say("{count} station-years of {value}", count=result.station_years, value=measured[0])
        if len(measured) == 1
        else say("{count} station-years", count=result.station_years),
        say("mixed units")
        if others
        else say("unit {unit}", unit=unit)
        if unit
        else say("unit not stated"),
    ]
    records = [site.record for site in result.sites if site.record]
    if columns := list(dict.fromkeys(repr(one.column) for one in records if one.column)):
        parts.insert(2, say("read from {columns}", columns=list_some(columns, 3)))
    if len(durations := {one.duration for one in records}) == 1 and None not in durations:
        parts.append(say("duration {duration}", duration=records[0].duration))
    if len(seasons := {one.season for one in records}) == 1 and None not in seasons:
        parts.append(say("season {season}", season=records[0].season))
    if result.failed:
        parts.append(say("{count} more left out", count=len(result.failed)))
    return joined(parts)


def site_blocks(result: PoolAnalysis) -> list[Block]:
    rows = [
        [
            f"{site.station} !" if site.discordant else site.station,
            str(site.summary.n),
            figure(site.summary.mean, _digits(site)),
            *(f"{ratio:.3f}" for ratio in site.summary.ratios[:3]),
            ABSENT if site.discordancy is None else f"{site.discordancy:.2f}",
        ]
        for site in result.sites
    ]
    average = [f"{result.lmoments[name]:.3f}" for name in ("t", "t_3", "t_4")]
    rows.append([say("Weighted mean"), "", "", *average, ""])
    note = say(
        "D, discordancy, needs {least} sites that differ in every ratio.",
        least=FEWEST_FOR_DISCORDANCY,
    )
    if (critical := result.critical_discordancy) is not None:
        note = say(
            "D: discordancy. ! marks a site over {critical:.2f}, its critical value.",
            critical=critical,
        )
    columns = [
        say("Station"),
        "n",
        say("Mean"),
        say("L-CV"),
        capitalised(say("L-skewness")),
        say("L-kurtosis"),
        "D",
    ]
    table = Table(columns, rows, "lrrrrrr", caption=say("The sites' records, as L-moments"))
    return [Heading(say("Sites")), table, Notes([note])]


def heterogeneity_blocks(result: PoolAnalysis) -> list[Block]:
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
    note = say(
        "Expected: in {count} simulated homogeneous regions ({family}). H1 decides: under 1 is "
        "acceptable, and 2 or more is definitely heterogeneous.",
        count=result.settings.simulations,
        family=FAMILIES[found.distribution].title,
    )
    columns = [say("Test"), say("Scatter of"), say("Observed"), say("Expected"), "H"]
    table = Table(columns, rows, "llrrr", caption=say("Tests of whether the sites are alike"))
    return [Heading(found.finding), table, Notes([note])]


def fit_blocks(result: PoolAnalysis, full_names: bool = False) -> list[Block]:
    def name(fit: RegionalFit) -> str:
        return capitalised(FAMILIES[fit.distribution].title) if full_names else fit.distribution

    fits = [fit for fit in result.fits if fit.reason is None]
    rows = [
        [
            name(fit),
            ABSENT if fit.z is None else f"{fit.z:.2f}",
            {True: say("yes"), False: say("no"), None: ABSENT}[fit.accepted],
            figure(fit.growth_100),
            parameter_list(fit.parameters),
        ]
        for fit in fits
    ]
    notes = [
        say("{fit} failed: {why}.", fit=name(fit), why=fit.reason)
        for fit in result.fits
        if fit.reason
    ]
    notes += [say("{fit}: {note}.", fit=name(fit), note=note) for fit in fits for note in fit.notes]
    legend = [say("Z: misfit in L-kurtosis, accepted within {most}.", most=ACCEPTABLE_Z)]
    if result.selected.z is None:
        legend.append(say("{mark}: Z tests three-parameter families only.", mark=ABSENT))
    legend.append(say("100-year: growth factor. shape > 0 is a heavy tail."))
    columns = [say("Fit"), "Z", say("Accepted"), say("100-year"), say("Parameters")]
    caption = say("The growth curves tried; the one used is marked")
    return [
        Heading(say("Fits, ranked by |Z|")),
        Table(columns, rows, "lrlrl", fits.index(result.selected), caption=caption),
        Notes([*notes, joined(legend, " ")]),
    ]


def _period_blocks(floods: Sequence[PooledFlood], event: str, title: str) -> list[Block]:
    table = flood_table([flood.design_flood for flood in floods], None, event=event, caption=title)
    rows = [[*row, figure(flood.rmse, 3)] for row, flood in zip(table.rows, floods, strict=True)]
    columns = [*table.columns, say("RMSE")]
    return [Heading(title), replace(table, columns=columns, rows=rows, align=table.align + "r")]


def growth_blocks(result: PoolAnalysis) -> list[Block]:
    assumed = result.assumptions
    together = say("The simulated sites are independent.")
    if assumed.correlation is not None and assumed.correlation > 0:
        together = say(
            "The simulated sites are correlated by {r:.2f} in shared years.", r=assumed.correlation
        )
    limits = say(
        "{level} limits and root-mean-square error, for any site of the region, by simulation; "
        "they assume this distribution.",
        level=percent(result.settings.level),
    )
    spread = say(
        "Their true L-CV varies by about {t:.3f} and L-skewness by {t_3:.3f} (standard deviations; "
        "doubt about both is allowed for).",
        t=assumed.t_spread,
        t_3=assumed.t_3_spread,
    )
    title = say(
        "Growth curve: {family} by regional L-moments",
        family=FAMILIES[result.selected.distribution].title,
    )
    factor = say("{event} / mean", event=result.terms.event)
    return [
        *_period_blocks(result.growth_curve, factor, title),
        Notes([limits, joined([together, spread], " ")]),
    ]


def ungauged_blocks(result: PoolAnalysis) -> list[Block]:
    if not result.ungauged:
        return []
    event = result.terms.event
    title = say(
        "Ungauged site with a mean {event} of {mean}",
        event=event,
        mean=number(result.settings.index_flood, 6),
    )
    caveat = say("The error of that mean itself is not included.")
    return [*_period_blocks(result.ungauged, event, title), Notes([caveat])]


def flood_blocks(result: PoolAnalysis, shown: int) -> list[Block]:
    """Every site's flood of one return period, which is given by its place among them."""
    (unit, *mixed), event = result.units, result.terms.event
    columns = [
        say("Station"),
        titled(event, None if mixed else unit),
        say("Lower"),
        say("Upper"),
        say("RMSE"),
    ]
    rows = [
        [
            site.station,
            *(figure(value, _digits(site)) for value in site.design_floods[shown][1:4]),
            figure(site.design_floods[shown].rmse, 3),
            *([site.summary.unit or say("not stated")] if mixed else []),
        ]
        for site in result.sites
    ]
    columns += [say("Unit")] if mixed else []
    period = number(result.settings.return_periods[shown])
    title = say("The {period}-year {event} at each site", period=period, event=event)
    return [Heading(title), Table(columns, rows, "lrrrrl"[: len(columns)], caption=title)]


def pool_blocks(result: PoolAnalysis) -> list[Block]:
    periods = result.settings.return_periods
    shown: Sequence[int] = range(len(periods))
    notes = [
        say("Each is the site's mean times the growth factor; its limits cover errors in both.")
    ]
    if len(periods) > _MOST_SITE_TABLES:
        shown = [headline(periods)]
        notes.append(
            say(
                "For other periods, give up to {most} with [[-T]]; CSV and JSON have all.",
                most=_MOST_SITE_TABLES,
            )
        )
    return [
        Heading(say("Pooled region"), level=1),
        Paragraph(describe_region(result)),
        *site_blocks(result),
        *heterogeneity_blocks(result),
        *fit_blocks(result),
        *growth_blocks(result),
        *ungauged_blocks(result),
        *(block for place in shown for block in flood_blocks(result, place)),
        Notes([joined(notes, " ")]),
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
        draw_on=lambda axes: draw_growth_curve(axes, result),
        design_rows=result.design_rows,
    )
