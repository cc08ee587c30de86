"""What is shown of the region itself: its sites, whether they are alike, and the fits tried."""

from hydrofreq.core.digits import ABSENT, percent
from hydrofreq.core.floods import headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.terms import QUANTITIES, capitalised
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.methods.pool.model.measures import ACCEPTABLE_Z, FEWEST_FOR_DISCORDANCY
from hydrofreq.methods.pool.result import PoolAnalysis, RegionalFit
from hydrofreq.presentation.answer import Measure
from hydrofreq.presentation.fits import headline_column
from hydrofreq.presentation.stations import STATION
from hydrofreq.presentation.table import Column, Kind, Table
from hydrofreq.readers.cells.words import list_some

_SCATTERED = (say("L-CV"), say("L-CV and L-skewness"), say("L-skewness and L-kurtosis"))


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


def describe_limits(result: PoolAnalysis) -> list[str]:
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
    return [limits, joined([together, spread], " ")]


def site_table(result: PoolAnalysis) -> Table:
    rows = [
        site.lmoments
        | {
            "station": f"{site.station} !" if site.discordant else site.station,
            "n": site.summary.n,
            "discordancy": site.discordancy,
            "digits": site.digits,
        }
        for site in result.sites
    ]
    rows.append({"station": say("Weighted mean"), **result.lmoments})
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
        STATION,
        Column("n", "n", Kind.COUNT),
        Column("mean", say("Mean"), Kind.VALUE),
        Column("t", say("L-CV"), Kind.SCORE, digits=3),
        Column("t_3", capitalised(say("L-skewness")), Kind.SCORE, digits=3),
        Column("t_4", say("L-kurtosis"), Kind.SCORE, digits=3),
        Column("discordancy", "D", Kind.SCORE, digits=2),
    ]
    return Table(columns, rows, say("The sites' records, as L-moments"), [note])


def heterogeneity_table(result: PoolAnalysis) -> Table:
    found = result.heterogeneity
    columns = [
        Column("test", say("Test")),
        Column("ratios", say("Scatter of")),
        Column("observed", say("Observed"), Kind.SCORE),
        Column("expected", say("Expected"), Kind.SCORE),
        Column("h", "H", Kind.SCORE, digits=2),
    ]
    cells = zip(
        ("H1", "H2", "H3"), _SCATTERED, found.observed, found.simulated_mean, found.h, strict=True
    )
    rows = [{one.key: cell for one, cell in zip(columns, row, strict=True)} for row in cells]
    note = say(
        "Expected: in {count} simulated homogeneous regions ({family}). H1 decides: under 1 is "
        "acceptable, and 2 or more is definitely heterogeneous.",
        count=result.settings.simulations,
        family=FAMILIES[found.distribution].title,
    )
    return Table(columns, rows, found.finding, [note])


def fit_table(result: PoolAnalysis, in_report: bool) -> Table:
    def name(fit: RegionalFit) -> str:
        return capitalised(FAMILIES[fit.distribution].title) if in_report else fit.distribution

    periods = result.settings.return_periods
    aep, fits = 1 / periods[headline(periods)], [fit for fit in result.fits if fit.curve]
    rows = [
        fit.to_dict() | {"fit": name(fit), "estimate": fit.curve and float(fit.curve.isf(aep))}
        for fit in fits
    ]
    notes = [
        say("{fits} failed: {why}.", fits=name(fit), why=fit.reason)
        for fit in result.fits
        if fit.reason
    ]
    notes += [
        say("{fits}: {note}.", fits=name(fit), note=note) for fit in fits for note in fit.notes
    ]
    legend = [say("Z: misfit in L-kurtosis, accepted within {most}.", most=ACCEPTABLE_Z)]
    if result.selected.z is None:
        legend.append(say("{mark}: Z tests three-parameter families only.", mark=ABSENT))
    columns = [
        Column("fit", say("Fit")),
        Column("z", "Z", Kind.SCORE, digits=2),
        Column("accepted", say("Accepted"), Kind.YES_NO),
        headline_column(periods, Measure(say("growth factor"))),
        Column("parameters", say("Parameters"), Kind.PARAMETERS),
    ]
    notes.append(joined([*legend, say("shape > 0 is a heavy tail.")], " "))
    title = say("Growth curves, ranked by |Z|; the one used is marked")
    return Table(columns, rows, title, notes, chosen=fits.index(result.selected))
