"""Pool sites by the index-flood method: test the region, fit its growth curve, scale it back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.errors import InputError
from hydrofreq.core.floods import require_scalable
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import finite
from hydrofreq.distributions.base import Distribution
from hydrofreq.fitting.batches import require_fittable
from hydrofreq.methods.pool import warnings
from hydrofreq.methods.pool.curve import PooledCurve, with_errors
from hydrofreq.methods.pool.model import growth, measures
from hydrofreq.methods.pool.model.accuracy import SimulatedRegions, site_variation
from hydrofreq.methods.pool.model.sites import Region, SiteSummary, mean_correlation, on_one_river
from hydrofreq.methods.pool.reader import Site
from hydrofreq.methods.pool.result import (
    Assumptions,
    Heterogeneity,
    PoolAnalysis,
    PooledSite,
    RegionalFit,
)
from hydrofreq.methods.pool.settings import PoolSettings
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.records.matching import named_alike

_FEWEST_SITES = 2


@dataclass(frozen=True, eq=False)
class _UsableSite:
    position: int
    summary: SiteSummary
    record: Record | None


def _summarise(record: Record) -> SiteSummary:
    require_fittable(record)
    if record.values.min() < 0:
        raise InputError(
            say(
                "{station}: it has the value {value:g}, and the index-flood method needs values "
                "measured from zero; correct it or leave the site out",
                station=record.label,
                value=float(record.values.min()),
            )
        )
    return SiteSummary.of_values(record.station, record.values, record.unit, record.quantity)


def _usable_sites(sites: Sequence[Site]) -> tuple[list[_UsableSite], dict[int, FailedStation]]:
    """The usable sites, in an order that owes nothing to the input's; and the others."""
    members, failed = [], {}
    for position, site in enumerate(sites):
        if isinstance(site, FailedStation):
            failed[position] = site
        elif isinstance(site, SiteSummary):
            members.append(_UsableSite(position, site, None))
        else:
            try:
                members.append(_UsableSite(position, _summarise(site), site))
            except InputError as error:
                failed[position] = FailedStation.of(site, error)
    if len(members) < _FEWEST_SITES:
        problem = say(
            "pooling needs at least {least} usable sites, and has {usable} of the {given} given; "
            "add sites, or use [[hydrofreq fit]] for one",
            least=_FEWEST_SITES,
            usable=len(members),
            given=len(sites),
        )
        reasons = [site.reason for site in list(failed.values())[:3]]
        raise InputError(
            say("{problem} ({reasons})", problem=problem, reasons=joined(reasons, "; "))
            if reasons
            else problem
        )
    members.sort(key=lambda m: (m.summary.n, m.summary.ratios[:3], m.summary.station))
    return members, failed


def _parameters(curve: Distribution) -> dict[str, float]:
    return {name: float(value) for name, value in curve.parameters().items()}


def _test_region(
    region: Region, observed: measures.Scatter, settings: PoolSettings
) -> tuple[Heterogeneity, measures.Scatter]:
    curve, no_kappa = growth.kappa_or_logistic(region.average)
    if not growth.exists(curve):
        raise InputError(
            say(
                "the regional L-skewness is {value:.4g}, which no distribution has; check that the "
                "right columns were read",
                value=float(region.average[1]),
            )
        )
    simulated = measures.homogeneous_scatter(region, curve, settings.simulations, settings.seed)
    found = Heterogeneity(
        tuple(measures.heterogeneity(observed, simulated).tolist()),
        tuple(observed.v.tolist()),
        tuple(simulated.v.mean(axis=1).tolist()),
        tuple(simulated.v.std(axis=1, ddof=1).tolist()),
        "glo" if no_kappa else "kappa",
        _parameters(growth.growth_curve("glo", region.average) if no_kappa else curve),
    )
    return found, simulated


def _fit(name: str, average: Array, simulated: measures.Scatter) -> RegionalFit:
    curve = growth.growth_curve(name, average)
    _, t_3, t_4, _ = average
    if not growth.exists(curve):
        reason = say(
            "the family has no curve with the region's L-skewness, {t_3:.3f}", t_3=float(t_3)
        )
        if name == "kappa":
            reason = say("{reason}, and L-kurtosis, {t_4:.3f}", reason=reason, t_4=float(t_4))
        return RegionalFit(name, reason)
    tau_4 = finite(growth.lkurtosis(name, t_3)) if name in growth.CANDIDATES else None
    return RegionalFit(
        name,
        curve=curve,
        parameters=_parameters(curve),
        tau_4=tau_4,
        z=None if tau_4 is None else measures.z_statistic(tau_4, simulated, t_4),
        growth_100=float(curve.isf(1 / defaults.HEADLINE_PERIOD)),
        notes=tuple(note for note, holds in curve.special_cases().items() if holds),
    )


def _compare(
    average: Array, simulated: measures.Scatter, asked: str | None
) -> tuple[tuple[RegionalFit, ...], RegionalFit]:
    """The fits by rising |Z|, and the one to use."""
    names = dict.fromkeys((*growth.CANDIDATES, asked) if asked else growth.CANDIDATES)
    fits = sorted((_fit(name, average, simulated) for name in names), key=lambda fit: fit.distance)
    selected = next(fit for fit in fits if asked in (None, fit.distribution))
    if selected.reason:
        raise InputError(
            say(
                "{name} cannot be used: {reason}; try another [[--dist]]",
                name=selected.distribution,
                reason=selected.reason,
            )
        )
    return tuple(fits), selected


def _require_fifth_ratio(members: Sequence[_UsableSite]) -> None:
    if lacking := [member.summary.station for member in members if member.summary.t_5 is None]:
        raise InputError(
            say(
                "the Wakeby distribution needs t_5, which is missing at {sites}; add it, or try "
                "[[--dist kappa]]",
                sites=list_some(lacking, 5),
            )
        )


def _years_by_site(records: Sequence[Record | None]) -> list[Integers | None]:
    """Each site's years, under names that mean the same months at every site."""
    alike = iter(named_alike([record for record in records if record]))
    return [next(alike).years if record else None for record in records]


def analyse_pool(sites: Sequence[Site], settings: PoolSettings) -> PoolAnalysis:
    """Take `sites` as one region. One that cannot be used keeps its place, with the reason."""
    members, failed = _usable_sites(sites)
    if settings.distribution == "wakeby":
        _require_fifth_ratio(members)
    records = [member.record for member in members]
    for record in filter(None, records):
        require_scalable(record, settings.factor)
    region = Region.of([member.summary for member in members])
    observed = measures.observed_scatter(region)
    heterogeneity, simulated = _test_region(region, observed, settings)
    fits, selected = _compare(region.average, simulated, settings.distribution)
    assert selected.curve is not None

    years = _years_by_site(records)
    dated = [row for row, own in enumerate(years) if own is not None]
    series = [
        (own, r.values) for own, r in zip(years, records, strict=True) if r and own is not None
    ]
    correlation = mean_correlation(series)
    variation = site_variation(region, observed, simulated, correlation or 0.0)
    regions = SimulatedRegions(selected.distribution, region, years, variation, settings.seed)
    curve = PooledCurve(selected.curve, regions, settings.level)
    ungauged = replace(curve, index_flood=settings.index_flood) if settings.index_flood else None
    periods = settings.return_periods
    aep = 1 / np.array(periods)
    factors = selected.curve.isf(aep)
    anywhere, *errors = regions.errors(aep, settings.level, [None, *range(len(members))])

    distances = measures.discordancy(region)
    critical = None if distances is None else measures.critical_discordancy(len(members))
    stations: dict[int, PooledSite | FailedStation] = dict(failed)
    for row, notices in enumerate(warnings.about_records(records)):
        member = members[row]
        distance = None if distances is None else float(distances[row])
        own = replace(curve, site=row, index_flood=member.summary.mean)
        stations[member.position] = PooledSite(
            member.summary,
            member.record,
            distance,
            distance is not None and critical is not None and distance > critical,
            with_errors(periods, member.summary.mean * factors, errors[row]),
            notices,
            own,
            own.frequencies(settings.flows, periods[-1]),
        )
    result = PoolAnalysis(
        settings,
        tuple(stations[position] for position in range(len(sites))),
        dict(zip(("t", "t_3", "t_4", "t_5"), map(finite, region.average), strict=True)),
        critical,
        heterogeneity,
        fits,
        selected,
        with_errors(periods, factors, anywhere),
        with_errors(periods, ungauged.index_flood * factors, anywhere) if ungauged else (),
        Assumptions(
            float(variation.spread[0]),
            float(variation.spread[1]),
            correlation,
            len(dated),
            regions.failed,
        ),
        curve,
        ungauged_flows=ungauged.frequencies(settings.flows, periods[-1]) if ungauged else (),
    )
    one_river = [members[dated[place]].summary.station for place in on_one_river(series)]
    return replace(result, warnings=tuple(warnings.about_pool(result, one_river)))
