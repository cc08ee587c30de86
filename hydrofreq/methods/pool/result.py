"""The results of a pooled analysis, and their forms as JSON objects and tidy rows."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field

import numpy as np

from hydrofreq.core.floods import (
    FACTORED,
    FlowFrequency,
    flow_entries,
    with_factor,
    with_options,
    with_risk,
)
from hydrofreq.core.messages import Notice, codes_of, say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import Row, row_of
from hydrofreq.core.terms import Terms, terms_of
from hydrofreq.distributions.base import Distribution
from hydrofreq.distributions.gumbel import reduced_sf
from hydrofreq.methods.pool.curve import PooledCurve, PooledFlood
from hydrofreq.methods.pool.model.measures import ACCEPTABLE_Z
from hydrofreq.methods.pool.model.sites import SiteSummary
from hydrofreq.methods.pool.settings import PoolSettings
from hydrofreq.methods.result import Result

_VERDICTS = {
    "acceptably homogeneous": say("The region is acceptably homogeneous"),
    "possibly heterogeneous": say("The region is possibly heterogeneous"),
    "definitely heterogeneous": say("The region is definitely heterogeneous"),
}
POOL_COLUMNS = (
    *("kind", "station", "status", "n", "unit", "mean", "t", "t_3", "t_4", "t_5", "discordancy"),
    *("h1", "distribution", "return_period", "aep", "estimate", "lower", "upper", "rmse"),
    *("level", "reason", "warnings"),
)


@dataclass(frozen=True, eq=False)
class PooledSite:
    """A site of the region. `record` is None where only its L-moments were given."""

    summary: SiteSummary
    record: Record | None = field(repr=False)
    discordancy: float | None
    discordant: bool
    design_floods: tuple[PooledFlood, ...]
    warnings: tuple[Notice, ...]
    flood_curve: PooledCurve = field(repr=False)
    flows: tuple[FlowFrequency, ...] = ()

    @property
    def station(self) -> str:
        return self.summary.station

    @property
    def digits(self) -> int:
        return self.record.digits if self.record else 4

    @property
    def lmoments(self) -> Row:
        return row_of(self.summary, "mean", "t", "t_3", "t_4", "t_5")

    def to_dict(self) -> Row:
        return {
            "station": self.station,
            "status": "ok",
            "n": self.summary.n,
            "first_year": self.record and self.record.first_year,
            "last_year": self.record and self.record.last_year,
            "unit": self.summary.unit,
            "left_out": self.record and len(self.record.omitted),
            **row_of(self, "warnings", "lmoments", "discordancy", "discordant", "design_floods"),
            "unused_columns": list((self.record or self.summary).passed_over.columns),
        }


@dataclass(frozen=True)
class Heterogeneity:
    """H₁ to H₃, with the V behind each, and the curve that the simulated sites followed."""

    h: tuple[float, ...]
    observed: tuple[float, ...]
    simulated_mean: tuple[float, ...]
    simulated_sd: tuple[float, ...]
    distribution: str
    parameters: dict[str, float]

    @property
    def verdict(self) -> str:
        """Hosking and Wallis's reading of H₁."""
        if self.h[0] < 1:
            return "acceptably homogeneous"
        return "possibly heterogeneous" if self.h[0] < 2 else "definitely heterogeneous"

    @property
    def finding(self) -> str:
        """The verdict as a sentence, without its full stop."""
        return _VERDICTS[self.verdict]

    def to_dict(self) -> Row:
        return {f"h{order}": h for order, h in enumerate(self.h, start=1)} | {
            "verdict": self.verdict,
            "v_observed": list(self.observed),
            "v_simulated_mean": list(self.simulated_mean),
            "v_simulated_sd": list(self.simulated_sd),
            "simulated": {"distribution": self.distribution, "parameters": dict(self.parameters)},
        }


@dataclass(frozen=True, eq=False)
class RegionalFit:
    """One family's growth curve, or the `reason` why it has none. Z needs three parameters."""

    distribution: str
    reason: str | None = None
    curve: Distribution | None = field(default=None, repr=False)
    parameters: dict[str, float] = field(default_factory=dict)
    tau_4: float | None = None
    z: float | None = None
    growth_100: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def accepted(self) -> bool | None:
        return None if self.z is None else abs(self.z) <= ACCEPTABLE_Z

    @property
    def distance(self) -> float:
        return math.inf if self.z is None else abs(self.z)

    def to_dict(self) -> Row:
        entry: Row = {"distribution": self.distribution, "method": "lmom"}
        if self.reason is not None:
            return entry | {"status": "failed", "reason": str(self.reason)}
        entry["status"] = "ok"
        return entry | row_of(self, "parameters", "tau_4", "z", "accepted", "notes")


@dataclass(frozen=True)
class Assumptions:
    """What the simulation behind the limits took the region to be like.

    The spreads are standard deviations among the sites' true ratios. `correlation` was measured
    on the `dated_sites`, and is None where they share too few years.
    """

    t_spread: float
    t_3_spread: float
    correlation: float | None
    dated_sites: int
    failed_simulations: int


@dataclass(frozen=True, eq=False, repr=False)
class PoolAnalysis(Result):
    """Every station that was given, in order, and the region made of those that could be used.

    `flood_curve` is the growth curve at any return period. Each site has its own, and its own
    `warnings` beside the region's.
    """

    settings: PoolSettings
    stations: tuple[PooledSite | FailedStation, ...]
    lmoments: dict[str, float | None]
    critical_discordancy: float | None
    heterogeneity: Heterogeneity
    fits: tuple[RegionalFit, ...]
    selected: RegionalFit
    growth_curve: tuple[PooledFlood, ...]
    ungauged: tuple[PooledFlood, ...]
    assumptions: Assumptions
    flood_curve: PooledCurve
    warnings: tuple[Notice, ...] = ()
    ungauged_flows: tuple[FlowFrequency, ...] = ()

    @property
    def band(self) -> tuple[PooledFlood, ...]:
        """Growth factors close enough together to draw the curve and its limits through."""
        top = np.log(max(self.settings.return_periods[-1], 100.0))
        return self.flood_curve.pooled_floods((1 / reduced_sf(np.linspace(-1.1, top, 30))).tolist())

    @property
    def terms(self) -> Terms:
        """What to call the sites' values, in words that are true of them all."""
        each = {
            terms_of(site.record or Record("", np.empty(0), quantity=site.summary.quantity))
            for site in self.sites
        }
        return each.pop() if len(each) == 1 else terms_of(Record("", np.empty(0), quantity="other"))

    @property
    def sites(self) -> list[PooledSite]:
        return [station for station in self.stations if isinstance(station, PooledSite)]

    @property
    def failed(self) -> list[FailedStation]:
        return [station for station in self.stations if isinstance(station, FailedStation)]

    @property
    def station_years(self) -> int:
        return sum(site.summary.n for site in self.sites)

    def extrapolated(self, period: float) -> bool:
        """The Flood Estimation Handbook asks for five station-years for each year of the period."""
        return 5 * period > self.station_years

    @property
    def units(self) -> set[str | None]:
        return {site.summary.unit for site in self.sites}

    def _answers(self, floods: Sequence[PooledFlood], flows: Sequence[FlowFrequency]) -> Row:
        """A site's design floods and flows, with what --life and --factor add."""
        rows = [with_options(flood.to_dict(), self.settings) for flood in floods]
        return {"design_floods": rows} | flow_entries(flows, self.settings.life)

    def to_dict(self) -> Row:
        settings = self.settings
        interval = {"method": "simulation", "level": settings.level}
        ungauged = {"index_flood": settings.index_flood} | self._answers(
            self.ungauged, self.ungauged_flows
        )
        region = {
            "sites": len(self.sites),
            **row_of(self, "station_years", "warnings", "lmoments"),
            **row_of(self, "critical_discordancy", "heterogeneity"),
            "selected": {"distribution": self.selected.distribution, "method": "lmom"},
            "fits": [fit.to_dict() for fit in self.fits],
            "interval": interval | asdict(self.assumptions),
            "growth_curve": [with_risk(one.to_dict(), settings.life) for one in self.growth_curve],
            "ungauged": ungauged if self.ungauged else None,
        }
        stations = [
            one.to_dict()
            | (self._answers(one.design_floods, one.flows) if isinstance(one, PooledSite) else {})
            for one in self.stations
        ]
        return {"region": region, "stations": stations}

    def to_rows(self) -> Iterator[Row]:
        """The growth curve, the ungauged site if there is one, then each site; see `kind`."""
        settings, names = self.settings, list(POOL_COLUMNS)
        if settings.life:
            names.append("risk")
        if settings.flows:
            names += ["flow", "return_period_lower", "return_period_upper"]
        if settings.factor:
            names += FACTORED
        shared = {
            "status": "ok",
            "h1": self.heterogeneity.h[0],
            "distribution": self.selected.distribution,
            "level": settings.level,
            "warnings": codes_of(self.warnings),
        }

        def rows(
            own: Row, values: Sequence[PooledFlood], flows: Sequence[FlowFrequency]
        ) -> Iterator[Row]:
            factor = None if own["kind"] == "growth_curve" else settings.factor
            for value in [one.to_dict() for one in values] + [one.to_row() for one in flows]:
                row = with_factor(with_risk(shared | own | value, settings.life), factor)
                yield {name: row.get(name) for name in names}

        region = {"kind": "growth_curve", "n": self.station_years, "mean": 1.0} | self.lmoments
        yield from rows(region, self.growth_curve, ())
        ungauged = {"kind": "ungauged", "mean": settings.index_flood}
        yield from rows(ungauged, self.ungauged, self.ungauged_flows)
        for site in self.stations:
            if isinstance(site, FailedStation):
                yield dict.fromkeys(names) | {"kind": "site"} | site.to_dict()
            else:
                own = {
                    "kind": "site",
                    "discordancy": site.discordancy,
                    "warnings": codes_of(site.warnings),
                }
                yield from rows(own | asdict(site.summary), site.design_floods, site.flows)

    def design_rows(self) -> list[Row]:
        """Each site's design floods, then those of the ungauged site, which has no name."""
        named = [(site.station, site.design_floods) for site in self.sites]
        return [
            {"station": station} | with_options(flood.design_flood.to_dict(), self.settings)
            for station, floods in (*named, (None, self.ungauged))
            for flood in floods
        ]
