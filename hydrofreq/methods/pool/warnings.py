"""The warnings that go with a pooled analysis."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from hydrofreq.core.digits import number, percent
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Record
from hydrofreq.methods.pool.model.measures import ACCEPTABLE_Z, FEWEST_FOR_DISCORDANCY
from hydrofreq.methods.pool.result import PoolAnalysis, PooledSite
from hydrofreq.methods.single.batches import count_zeros
from hydrofreq.methods.single.warnings import about_order
from hydrofreq.readers.cells.words import list_some

# The Flood Estimation Handbook's rule: pool five station-years for each year of return period.
_YEARS_PER_PERIOD = 5
_FEWEST_BEYOND_A_LIMIT = 10


def _about_record(record: Record) -> Iterator[Notice]:
    yield from record.warnings
    if zeros := count_zeros(record):
        yield Notice(
            "zero-flows",
            f"{zeros} of the {record.n} values are zero, and are pooled like any other. A river "
            "that runs dry may not belong with those that do not.",
        )
    if record.intervals:
        yield Notice(
            "history-unused",
            f"Pooling uses exact gauged values only, and leaves out {len(record.intervals)} "
            "historic or inexact peaks; `hydrofreq fit` can use them.",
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


def _about_sites(result: PoolAnalysis) -> Iterator[Notice]:
    sites = result.sites
    if len(sites) < FEWEST_FOR_DISCORDANCY:
        yield Notice(
            "few-sites",
            f"{len(sites)} sites are few: discordancy needs {FEWEST_FOR_DISCORDANCY}, and H can "
            "detect only gross differences between them.",
        )
    if discordant := [site for site in sites if site.discordant]:
        yield Notice(
            "discordant-sites",
            f"Discordant (D over {number(result.critical_discordancy, 3)}), and still pooled: "
            f"{_names(discordant)}. Check the data, and whether each belongs in the region.",
        )
    alike = defaultdict(list)
    for site in sites:
        ratios = tuple(round(ratio, 9) for ratio in site.summary.ratios[:3])
        alike[site.summary.n, ratios].append(site)
    if twins := [site for group in alike.values() if len(group) > 1 for site in group]:
        yield Notice(
            "repeated-sites",
            f"Some sites have the same length and ratios as another: {_names(twins)}. A record "
            "given twice counts twice, and makes the region look more homogeneous than it is.",
        )
    if len(stated := sorted(filter(None, result.units))) > 1:
        yield Notice(
            "mixed-units",
            f"The sites' units differ ({', '.join(stated)}). The growth curve has no unit, and "
            "each site's floods are in its own.",
        )


def _about_tests(result: PoolAnalysis) -> Iterator[Notice]:
    found, selected = result.heterogeneity, result.selected
    if found.h[0] >= 1:
        yield Notice(
            "heterogeneous" if found.h[0] >= 2 else "possibly-heterogeneous",
            f"The region is {found.verdict} (H1 = {found.h[0]:.2f}): one growth curve will be too "
            "high at some sites and too low at others, and the limits are wider for it. "
            "Consider regrouping the sites (--station).",
        )
    elif max(found.h) >= 2:
        yield Notice(
            "shapes-differ",
            f"The sites agree in L-CV but not in shape (H2 = {found.h[1]:.2f}, H3 = "
            f"{found.h[2]:.2f}). Look for outliers, and at the L-moment ratio diagram (--plot).",
        )
    if found.distribution != "kappa":
        yield Notice(
            "no-kappa",
            "No kappa distribution has the region's L-kurtosis, so the tests simulate the "
            "generalised logistic in its place. H and Z are only a guide.",
        )
    if selected.accepted is False:
        accepted = [fit.distribution for fit in result.fits if fit.accepted]
        flexible = "--dist wakeby"
        if found.distribution == "kappa":
            flexible += " or --dist kappa"
        verdict = f"{selected.distribution} is used, but does not fit (Z = {selected.z:.2f})"
        if accepted:
            yield Notice("distribution-rejected", f"{verdict}. Accepted: {', '.join(accepted)}.")
        else:
            yield Notice(
                "no-distribution-accepted",
                f"No three-parameter distribution has |Z| within {ACCEPTABLE_Z}: {verdict}. "
                f"Compare with {flexible}.",
            )


def _about_floods(result: PoolAnalysis) -> Iterator[Notice]:
    years, curve = result.station_years, result.growth_curve
    if beyond := [f.return_period for f in curve if _YEARS_PER_PERIOD * f.return_period > years]:
        yield Notice(
            "extrapolation",
            f"Return periods of {number(beyond[0])} years and more are over a fifth of the {years} "
            "station-years pooled: they rest on the distribution more than on the data.",
        )
    if exceeded := _above_the_bound(result):
        yield Notice(
            "bound-exceeded",
            f"The growth curve has an upper bound, and a larger flood has been seen at "
            f"{_names(exceeded)}. Its rare floods are too low there; try another --dist.",
        )
    floods = [*curve, *(flood for site in result.sites for flood in site.design_floods)]
    if any(min(flood.estimate, flood.lower or 0) < 0 for flood in floods):
        yield Notice(
            "negative-flow",
            f"Some figures are negative, as {result.selected.distribution} is not bounded at "
            "zero. Read them as zero.",
        )
    if biased := sorted({f.return_period for f in floods if f.estimate in (f.lower, f.upper)}):
        yield Notice(
            "estimate-outside-limits",
            f"At T = {', '.join(map(number, biased))} the method is so biased on records like "
            "these that an estimate lay outside its limits, which were moved out to meet it. The "
            "true flood is probably nearer the other limit.",
        )
    if missing := sorted({flood.return_period for flood in floods if None in flood}):
        yield Notice(
            "limits-missing",
            f"A limit or RMSE could not be found at T = {', '.join(map(number, missing))}: they "
            "come from ratios of simulated floods, and some of those were not above zero.",
        )


def _above_the_bound(result: PoolAnalysis) -> list[PooledSite]:
    assert result.selected.curve is not None
    bound = result.selected.curve.isf(0.0)
    return [s for s in result.sites if s.record and s.record.values.max() > bound * s.summary.mean]


def _about_limits(result: PoolAnalysis) -> Iterator[Notice]:
    assumed, settings = result.assumptions, result.settings
    undated = len(result.sites) - assumed.dated_sites
    if undated or assumed.correlation is None:
        which = "the sites" if assumed.correlation is None else f"sites without years ({undated})"
        yield Notice(
            "correlation-unknown",
            f"For want of shared years, the limits take {which} as independent. They are too "
            "narrow if the same storms reach several sites.",
        )
    if assumed.failed_simulations:
        yield Notice(
            "resamples-failed",
            f"{assumed.failed_simulations} of {settings.simulations} simulated regions could not "
            "be fitted and are not in the limits.",
        )
    enough = round(2 * _FEWEST_BEYOND_A_LIMIT / (1 - settings.level))
    if settings.simulations < enough:
        yield Notice(
            "few-simulations",
            f"{settings.simulations} simulations give rough {percent(settings.level)} limits; "
            f"give --simulations {enough} or more.",
        )
    if result.ungauged:
        yield Notice(
            "index-flood-exact",
            "The ungauged site's limits take its index flood as exact. The index flood's own "
            "error is not included, and is often the larger.",
        )


def about_pool(result: PoolAnalysis) -> Iterator[Notice]:
    for about in (_about_sites, _about_tests, _about_floods, _about_limits):
        yield from about(result)
