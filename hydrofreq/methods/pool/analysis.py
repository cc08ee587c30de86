"""Pool sites by the index-flood method: test the region, fit its growth curve, scale it back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core import defaults
from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import InputError
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import finite
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.gumbel import reduced_sf
from hydrofreq.methods.pool import warnings
from hydrofreq.methods.pool.model import growth, measures
from hydrofreq.methods.pool.model.accuracy import accuracy, likeness
from hydrofreq.methods.pool.model.sites import Region, SiteSummary, mean_correlation
from hydrofreq.methods.pool.result import (
    Assumptions,
    Heterogeneity,
    PoolAnalysis,
    PooledFlood,
    PooledSite,
    PoolSettings,
    RegionalFit,
)
from hydrofreq.methods.single.batches import require_fittable
from hydrofreq.readers.cells.words import list_some

__all__ = ["PoolAnalysis", "PoolSettings", "SiteSummary", "analyse_pool"]

Site = Record | SiteSummary | FailedStation

_FEWEST_SITES = 2


@dataclass(frozen=True, eq=False)
class _Member:
    position: int
    summary: SiteSummary
    record: Record | None


def _summarise(record: Record) -> SiteSummary:
    require_fittable(record)
    if record.values.min() < 0:
        raise InputError(
            f"{record.label}: it has the value {record.values.min():g}, and the index-flood "
            "method needs flows measured from zero; correct it or leave the site out"
        )
    return SiteSummary.of_values(record.station, record.values, record.unit)


def _enrol(sites: Sequence[Site]) -> tuple[list[_Member], dict[int, FailedStation]]:
    """The usable sites, in an order that owes nothing to the input's; and the others."""
    members, failed = [], {}
    for position, site in enumerate(sites):
        if isinstance(site, FailedStation):
            failed[position] = site
        elif isinstance(site, SiteSummary):
            members.append(_Member(position, site, None))
        else:
            try:
                members.append(_Member(position, _summarise(site), site))
            except InputError as error:
                failed[position] = FailedStation(site.station, str(error), site.path)
    if len(members) < _FEWEST_SITES:
        reasons = "".join(f" {site.reason.rstrip('.')}." for site in list(failed.values())[:3])
        raise InputError(
            f"pooling needs at least {_FEWEST_SITES} usable sites, and has {len(members)} of the "
            f"{len(sites)} given; add sites, or use `hydrofreq fit` for one.{reasons}"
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
            f"the regional L-skewness is {region.average[1]:.4g}, which no distribution has; "
            "check that the right columns were read"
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
        ratios = f"L-skewness {t_3:.3f}"
        if name == "kappa":
            ratios += f" and L-kurtosis {t_4:.3f}"
        return RegionalFit(name, f"the family has no curve with the region's {ratios}")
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
    fits = sorted((_fit(name, average, simulated) for name in names), key=lambda fit: fit.misfit)
    selected = next(fit for fit in fits if asked in (None, fit.distribution))
    if selected.reason:
        raise InputError(
            f"{selected.distribution} cannot be used: {selected.reason}; try another --dist"
        )
    return tuple(fits), selected


def _require_fifth_ratio(members: Sequence[_Member]) -> None:
    if lacking := [member.summary.station for member in members if member.summary.t_5 is None]:
        raise InputError(
            f"the Wakeby distribution needs t_5, which is missing at {list_some(lacking, 5)}; "
            "add it, or try --dist kappa"
        )


def _floods(periods: Sequence[float], estimates: Array, factors: Array) -> tuple[PooledFlood, ...]:
    """Errors are multiples of the estimate, so one that is not positive has none.

    A biased estimate can lie outside its simulated limits, which are then moved out to meet it.
    """
    lower, upper, rmse = factors
    holding = np.array([np.minimum(lower, 1), np.maximum(upper, 1), rmse])
    errors = np.where(estimates > 0, estimates, np.nan) * holding
    return tuple(
        PooledFlood(period, estimate, *map(finite, error))
        for period, estimate, error in zip(periods, estimates.tolist(), errors.T, strict=True)
    )


def _band_periods(longest: float) -> list[float]:
    return list(1 / reduced_sf(np.linspace(-1.1, np.log(max(longest, 100.0)), 30)))


def analyse_pool(sites: Sequence[Site], settings: PoolSettings) -> PoolAnalysis:
    """Take `sites` as one region. One that cannot be used keeps its place, with the reason."""
    members, failed = _enrol(sites)
    if settings.distribution == "wakeby":
        _require_fifth_ratio(members)
    region = Region.of([member.summary for member in members])
    observed = measures.observed_scatter(region)
    heterogeneity, simulated = _test_region(region, observed, settings)
    fits, selected = _compare(region.average, simulated, settings.distribution)
    assert selected.curve is not None

    records = [member.record for member in members]
    dated = [(r.years, r.values) for r in records if r is not None and r.years is not None]
    correlation = mean_correlation(dated)
    alike = likeness(region, observed, simulated, correlation or 0.0)
    periods = [*settings.return_periods, *_band_periods(settings.return_periods[-1])]
    aep, asked = 1 / np.array(periods), slice(len(settings.return_periods))
    years = [None if record is None else record.years for record in records]
    errors = accuracy(
        selected.distribution, region, years, alike, aep, asked, settings.level, settings.seed
    )
    factors = selected.curve.isf(aep)
    curve = _floods(periods, factors, errors.growth)

    def scaled(index_flood: float, multiples: Array) -> tuple[PooledFlood, ...]:
        return _floods(periods[asked], index_flood * factors[asked], multiples[:, asked])

    distances = measures.discordancy(region)
    critical = None if distances is None else measures.critical_discordancy(len(members))
    stations: dict[int, PooledSite | FailedStation] = dict(failed)
    for row, notices in enumerate(warnings.about_records(records)):
        member = members[row]
        distance = None if distances is None else float(distances[row])
        stations[member.position] = PooledSite(
            member.summary,
            member.record,
            distance,
            distance is not None and critical is not None and distance > critical,
            scaled(member.summary.mean, errors.sites[row]),
            notices,
        )
    result = PoolAnalysis(
        settings,
        tuple(stations[position] for position in range(len(sites))),
        dict(zip(("t", "t_3", "t_4", "t_5"), map(finite, region.average), strict=True)),
        critical,
        heterogeneity,
        fits,
        selected,
        curve[asked],
        scaled(settings.index_flood, errors.growth) if settings.index_flood else (),
        Assumptions(
            float(alike.spread[0]), float(alike.spread[1]), correlation, len(dated), errors.failed
        ),
        curve[asked.stop :],
    )
    return replace(result, warnings=tuple(warnings.about_pool(result)))
