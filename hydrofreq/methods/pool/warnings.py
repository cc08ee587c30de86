"""The warnings that go with a pooled analysis."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from hydrofreq.core import defaults
from hydrofreq.core.digits import number, percent
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.record import Record
from hydrofreq.fitting.batches import count_zeros
from hydrofreq.fitting.record_warnings import about_order
from hydrofreq.methods.pool.model.measures import ACCEPTABLE_Z, FEWEST_FOR_DISCORDANCY
from hydrofreq.methods.pool.result import PoolAnalysis, PooledSite
from hydrofreq.readers.cells.words import list_some

WARNING_CODES = {
    "few-sites": "There are under five sites: no discordancy, and a weak test of heterogeneity.",
    "discordant-sites": "Some sites' L-moment ratios are unlike the others'.",
    "repeated-sites": "Two sites have the same length and ratios, and may be one record.",
    "same-river": "Some sites' floods rank almost exactly alike, as on one river.",
    "mixed-units": "The sites' units differ.",
    "mixed-quantities": "The sites do not all measure the same thing.",
    "no-true-zero": "Levels or temperatures were pooled, whose ratios depend on the datum.",
    "possibly-heterogeneous": "H1 is 1 or more.",
    "heterogeneous": "H1 is 2 or more.",
    "shapes-differ": "H2 or H3 is 2 or more, although H1 is under 1.",
    "no-kappa": "No kappa distribution fits, so the tests simulated the generalised logistic.",
    "distribution-rejected": "Z rejects the family that was asked for.",
    "no-distribution-accepted": "Z rejects every three-parameter family.",
    "extrapolation": "A return period is far beyond the years observed.",
    "bound-exceeded": "An observed value is above the growth curve's upper bound.",
    "negative-flow": "An estimate or a limit is negative, although no observed value is.",
    "estimate-outside-limits": "A limit was moved out to meet the estimate.",
    "limits-missing": "A limit is unbounded or could not be found.",
    "correlation-unknown": "The limits take sites without shared years as independent.",
    "resamples-failed": "Some resamples could not be fitted, and are not in the limits.",
    "few-simulations": "Too few regions were simulated for limits of this level.",
    "index-flood-exact": "The limits at an ungauged site leave out its index flood's error.",
    "zero-flows": "Some years are zero.",
    "history-unused": "Historic or inexact peaks were left out.",
}

_FEWEST_BEYOND_A_LIMIT = 10


def _about_record(record: Record) -> Iterator[Notice]:
    yield from record.warnings
    if zeros := count_zeros(record):
        yield Notice(
            "zero-flows",
            say_count(
                zeros,
                "{count} of the {years} values is zero, and is pooled like any other. A site with "
                "dry years may not belong with those that have none.",
                "{count} of the {years} values are zero, and are pooled like any other. A site "
                "with dry years may not belong with those that have none.",
                years=record.n,
            ),
        )
    if record.intervals:
        yield Notice(
            "history-unused",
            say(
                "Pooling uses exact gauged values only. Historic or inexact peaks are left out "
                "({count} here); [[hydrofreq fit]] can use them.",
                count=len(record.intervals),
            ),
        )


def about_records(records: Sequence[Record | None]) -> list[tuple[Notice, ...]]:
    """Each site's own warnings; none for a site without a record."""
    by_length: dict[int, dict[int, Record]] = defaultdict(dict)
    for index, record in enumerate(records):
        if record is not None:
            by_length[record.n][index] = record
    found: list[tuple[Notice, ...]] = [()] * len(records)
    for group in by_length.values():
        for index, order in zip(group, about_order(list(group.values())), strict=True):
            found[index] = (*_about_record(group[index]), *order)
    return found


def _names(sites: Iterable[PooledSite]) -> str:
    return list_some(sorted(site.station for site in sites), 6)


def _about_sites(result: PoolAnalysis, one_river: Sequence[str]) -> Iterator[Notice]:
    sites = result.sites
    if len(sites) < FEWEST_FOR_DISCORDANCY:
        yield Notice(
            "few-sites",
            say(
                "{count} sites are few: discordancy needs {least}, and H can detect only gross "
                "differences between them.",
                count=len(sites),
                least=FEWEST_FOR_DISCORDANCY,
            ),
        )
    if discordant := [site for site in sites if site.discordant]:
        yield Notice(
            "discordant-sites",
            say(
                "Discordant (D over {critical}), and still pooled: {sites}. Check the data, and "
                "whether each belongs in the region.",
                critical=number(result.critical_discordancy, 3),
                sites=_names(discordant),
            ),
        )
    alike = defaultdict(list)
    for site in sites:
        ratios = tuple(round(ratio, 9) for ratio in site.summary.ratios[:3])
        alike[site.summary.n, ratios].append(site)
    if twins := [site for group in alike.values() if len(group) > 1 for site in group]:
        yield Notice(
            "repeated-sites",
            say(
                "Some sites have the same length and ratios as another: {sites}. A record given "
                "twice counts twice, and makes the region look more homogeneous than it is.",
                sites=_names(twins),
            ),
        )
    if others := sorted(set(one_river) - {site.station for site in twins}):
        yield Notice(
            "same-river",
            say(
                "The floods of {sites} rise and fall almost exactly with another site's, as on one "
                "river. They hold one record's information, count as several, and make the region "
                "look more homogeneous than it is. Keep one of each with [[--station]].",
                sites=list_some(others, 6),
            ),
        )


def _about_quantities(result: PoolAnalysis) -> Iterator[Notice]:
    if len(units := sorted(filter(None, result.units))) > 1:
        yield Notice(
            "mixed-units",
            say(
                "The sites' units differ ({units}). The growth curve has no unit, and each site's "
                "figures are in its own.",
                units=joined(units),
            ),
        )
    quantities = {site.summary.quantity for site in result.sites} - {None}
    records = [site.record for site in result.sites if site.record]
    kinds = {(one.duration, one.season) for one in records if one.duration or one.season}
    if len(quantities) > 1 or len(kinds) > 1 or {"max", "min"} <= {one.extreme for one in records}:
        yield Notice(
            "mixed-quantities",
            say(
                "The sites do not all measure the same thing, so they are unlikely to share a "
                "growth curve. Choose like ones with [[--station]]."
            ),
        )
    if quantities & {"level", "temperature"}:
        yield Notice(
            "no-true-zero",
            say(
                "The method divides each site's values by their mean, so with levels or "
                "temperatures the result depends on where zero is set. Measure every site from a "
                "zero that means the same, such as mean sea level, or use [[hydrofreq fit]] on "
                "each."
            ),
        )


def _about_heterogeneity(result: PoolAnalysis) -> Iterator[Notice]:
    found = result.heterogeneity
    message = say(
        "{finding} (H1 = {h:.2f}): one growth curve will be too high at some sites and too low at "
        "others, and the limits are wider for it. Consider regrouping the sites ([[--station]]).",
        finding=found.finding,
        h=found.h[0],
    )
    if found.h[0] >= 2:
        yield Notice("heterogeneous", message)
    elif found.h[0] >= 1:
        yield Notice("possibly-heterogeneous", message)
    elif max(found.h) >= 2:
        yield Notice(
            "shapes-differ",
            say(
                "The sites agree in L-CV but not in shape (H2 = {h2:.2f}, H3 = {h3:.2f}). Look for "
                "outliers, and at the plot of L-moment ratios.",
                h2=found.h[1],
                h3=found.h[2],
            ),
        )
    if found.distribution != "kappa":
        yield Notice(
            "no-kappa",
            say(
                "No kappa distribution has the region's L-kurtosis, so the tests simulate the "
                "generalised logistic in its place. H and Z are only a guide."
            ),
        )


def _about_family(result: PoolAnalysis) -> Iterator[Notice]:
    selected = result.selected
    if selected.accepted is not False:
        return
    finding = say(
        "{name} is used, but does not fit (Z = {z:.2f})", name=selected.distribution, z=selected.z
    )
    if accepted := [fit.distribution for fit in result.fits if fit.accepted]:
        yield Notice(
            "distribution-rejected",
            say("{finding}. Accepted: {names}.", finding=finding, names=joined(accepted)),
        )
        return
    flexible = say("[[--dist wakeby]]")
    if result.heterogeneity.distribution == "kappa":
        flexible = say("[[--dist wakeby]] or [[--dist kappa]]")
    yield Notice(
        "no-distribution-accepted",
        say(
            "No three-parameter distribution has |Z| within {most}: {finding}. Compare with "
            "{others}.",
            most=ACCEPTABLE_Z,
            finding=finding,
            others=flexible,
        ),
    )


def _about_floods(result: PoolAnalysis) -> Iterator[Notice]:
    years, curve = result.station_years, result.growth_curve
    beyond = [one.return_period for one in curve if result.extrapolated(one.return_period)]
    if beyond and result.settings.return_periods != defaults.RETURN_PERIODS:
        yield Notice(
            "extrapolation",
            say(
                "Return periods of {period} years and more are over a fifth of the {years} "
                "station-years pooled: they rest on the distribution more than on the data.",
                period=number(beyond[0]),
                years=years,
            ),
        )
    if exceeded := _above_the_bound(result):
        yield Notice(
            "bound-exceeded",
            say(
                "The growth curve has an upper bound, and a larger value has been seen at "
                "{sites}. Its rare values are too low there; try another [[--dist]].",
                sites=_names(exceeded),
            ),
        )
    floods = [*curve, *(flood for site in result.sites for flood in site.design_floods)]
    if any(min(flood.estimate, flood.lower or 0) < 0 for flood in floods):
        yield Notice(
            "negative-flow",
            say(
                "Some figures are negative, as {name} is not bounded at zero. Read them as zero.",
                name=result.selected.distribution,
            ),
        )
    if biased := sorted({f.return_period for f in floods if f.estimate in (f.lower, f.upper)}):
        yield Notice(
            "estimate-outside-limits",
            say(
                "At T = {periods} the method is so biased on records like these that an estimate "
                "lay outside its limits, which were moved out to meet it. The true value is "
                "probably nearer the other limit.",
                periods=joined(map(number, biased)),
            ),
        )
    if missing := sorted({flood.return_period for flood in floods if None in flood}):
        yield Notice(
            "limits-missing",
            say(
                "A limit or RMSE could not be found at T = {periods}: they come from ratios of "
                "simulated values, and some of those were not above zero.",
                periods=joined(map(number, missing)),
            ),
        )


def _above_the_bound(result: PoolAnalysis) -> list[PooledSite]:
    assert result.selected.curve is not None
    bound = result.selected.curve.isf(0.0)
    return [s for s in result.sites if s.record and s.record.values.max() > bound * s.summary.mean]


def _about_limits(result: PoolAnalysis) -> Iterator[Notice]:
    assumed, settings = result.assumptions, result.settings
    undated = len(result.sites) - assumed.dated_sites
    if undated or assumed.correlation is None:
        which = say("sites without years ({count})", count=undated)
        yield Notice(
            "correlation-unknown",
            say(
                "For want of shared years, the limits take {which} as independent. They are too "
                "narrow if the same storms reach several sites.",
                which=say("the sites") if assumed.correlation is None else which,
            ),
        )
    if assumed.failed_simulations:
        yield Notice(
            "resamples-failed",
            say(
                "{failed} of {count} simulated regions could not be fitted and are not in the "
                "limits.",
                failed=assumed.failed_simulations,
                count=settings.simulations,
            ),
        )
    enough = round(2 * _FEWEST_BEYOND_A_LIMIT / (1 - settings.level))
    if settings.simulations < enough:
        yield Notice(
            "few-simulations",
            say(
                "{count} simulations give rough {level} limits; give [[--simulations {enough}]] or "
                "more.",
                count=settings.simulations,
                level=percent(settings.level),
                enough=enough,
            ),
        )
    if result.ungauged:
        yield Notice(
            "index-flood-exact",
            say(
                "The ungauged site's limits take the mean given for it as exact. That mean's own "
                "error is not included, and is often the larger."
            ),
        )


def about_pool(result: PoolAnalysis, one_river: Sequence[str]) -> Iterator[Notice]:
    yield from _about_sites(result, one_river)
    yield from _about_quantities(result)
    yield from _about_heterogeneity(result)
    yield from _about_family(result)
    yield from _about_floods(result)
    yield from _about_limits(result)
