"""The options and results of a pooled analysis, and their forms as JSON objects and tidy rows."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from hydrofreq.core import defaults
from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import DesignFlood
from hydrofreq.core.messages import Notice
from hydrofreq.core.options import check_choice, check_level, check_periods
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import Row, frame
from hydrofreq.distributions.base import Distribution
from hydrofreq.methods.pool.model.growth import DISTRIBUTIONS
from hydrofreq.methods.pool.model.measures import ACCEPTABLE_Z
from hydrofreq.methods.pool.model.sites import SiteSummary

if TYPE_CHECKING:
    import pandas as pd

SIMULATIONS = 2000
FEWEST_SIMULATIONS, MOST_SIMULATIONS = 100, 20_000

POOL_COLUMNS = (
    *("kind", "station", "status", "n", "unit", "mean", "t", "t_3", "t_4", "t_5", "discordancy"),
    *("h1", "distribution", "return_period", "aep", "estimate", "lower", "upper", "rmse"),
    *("level", "reason", "warnings"),
)


@dataclass(frozen=True)
class PoolSettings:
    """The options of `pool`. With no `distribution`, the Z statistic chooses."""

    distribution: str | None = None
    return_periods: tuple[float, ...] = defaults.RETURN_PERIODS
    level: float = defaults.LEVEL
    index_flood: float | None = None
    simulations: int = SIMULATIONS
    seed: int = defaults.SEED

    def __post_init__(self) -> None:
        object.__setattr__(self, "return_periods", check_periods(self.return_periods))
        check_level(self.level)
        if self.distribution is not None:
            check_choice("regional distribution", self.distribution, DISTRIBUTIONS)
        if self.index_flood is not None and not 0 < self.index_flood < 1e100:
            raise OptionError(
                f"index flood {self.index_flood:g} is out of range; give the site's mean annual "
                "flood, a number above 0"
            )
        if not FEWEST_SIMULATIONS <= self.simulations <= MOST_SIMULATIONS or self.simulations % 1:
            raise OptionError(
                f"{self.simulations} simulations is out of range; give a whole number from "
                f"{FEWEST_SIMULATIONS} to {MOST_SIMULATIONS}"
            )
        object.__setattr__(self, "simulations", int(self.simulations))
        if self.seed < 0:
            raise OptionError(f"seed {self.seed} is negative; give a whole number from 0 up")

    def to_dict(self) -> Row:
        return asdict(self)


class PooledFlood(NamedTuple):
    """A flood or growth factor, with its limits and root-mean-square error where they exist."""

    return_period: float
    estimate: float
    lower: float | None
    upper: float | None
    rmse: float | None

    @property
    def design_flood(self) -> DesignFlood:
        return DesignFlood(*self[:4])

    def to_dict(self) -> Row:
        return self.design_flood.to_dict() | {"rmse": self.rmse}


def _dicts(items: tuple[PooledFlood, ...] | tuple[Notice, ...]) -> list[Row]:
    return [item.to_dict() for item in items]


@dataclass(frozen=True, eq=False)
class PooledSite:
    """A site of the region. `record` is None where only its L-moments were given."""

    summary: SiteSummary
    record: Record | None = field(repr=False)
    discordancy: float | None
    discordant: bool
    design_floods: tuple[PooledFlood, ...]
    warnings: tuple[Notice, ...]

    @property
    def station(self) -> str:
        return self.summary.station

    @property
    def lmoments(self) -> Row:
        return {name: getattr(self.summary, name) for name in ("mean", "t", "t_3", "t_4", "t_5")}

    def to_dict(self) -> Row:
        return {
            "station": self.station,
            "status": "ok",
            "n": self.summary.n,
            "first_year": self.record and self.record.first_year,
            "last_year": self.record and self.record.last_year,
            "unit": self.summary.unit,
            "left_out": self.record and len(self.record.omitted),
            "warnings": _dicts(self.warnings),
            "lmoments": self.lmoments,
            "discordancy": self.discordancy,
            "discordant": self.discordant,
            "design_floods": _dicts(self.design_floods),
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
    def misfit(self) -> float:
        return math.inf if self.z is None else abs(self.z)

    def to_dict(self) -> Row:
        entry: Row = {"distribution": self.distribution, "method": "lmom"}
        if self.reason is not None:
            return entry | {"status": "failed", "reason": self.reason}
        return entry | {
            "status": "ok",
            "parameters": dict(self.parameters),
            "tau_4": self.tau_4,
            "z": self.z,
            "accepted": self.accepted,
            "notes": list(self.notes),
        }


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


@dataclass(frozen=True, eq=False)
class PoolAnalysis:
    """Every station that was given, in order, and the region made of those that could be used."""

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
    band: tuple[PooledFlood, ...] = field(default=(), repr=False)
    warnings: tuple[Notice, ...] = ()

    @property
    def sites(self) -> list[PooledSite]:
        return [station for station in self.stations if isinstance(station, PooledSite)]

    @property
    def failed(self) -> list[FailedStation]:
        return [station for station in self.stations if isinstance(station, FailedStation)]

    @property
    def station_years(self) -> int:
        return sum(site.summary.n for site in self.sites)

    @property
    def units(self) -> set[str | None]:
        return {site.summary.unit for site in self.sites}

    def to_dict(self) -> Row:
        settings = self.settings
        interval = {"method": "simulation", "level": settings.level}
        ungauged = {"index_flood": settings.index_flood, "design_floods": _dicts(self.ungauged)}
        region = {
            "sites": len(self.sites),
            "station_years": self.station_years,
            "warnings": _dicts(self.warnings),
            "lmoments": dict(self.lmoments),
            "critical_discordancy": self.critical_discordancy,
            "heterogeneity": self.heterogeneity.to_dict(),
            "selected": {"distribution": self.selected.distribution, "method": "lmom"},
            "fits": [fit.to_dict() for fit in self.fits],
            "interval": interval | asdict(self.assumptions),
            "growth_curve": _dicts(self.growth_curve),
            "ungauged": ungauged if self.ungauged else None,
        }
        return {"region": region, "stations": [station.to_dict() for station in self.stations]}

    def to_rows(self) -> Iterator[Row]:
        """The growth curve, the ungauged site if there is one, then each site; see `kind`."""
        blank = dict.fromkeys(POOL_COLUMNS)

        def rows(own: Row, floods: tuple[PooledFlood, ...], *notices: Notice) -> list[Row]:
            shared = {
                "status": "ok",
                "h1": self.heterogeneity.h[0],
                "distribution": self.selected.distribution,
                "level": self.settings.level,
                "warnings": " ".join(dict.fromkeys(notice.code for notice in notices)),
            }
            return [blank | shared | own | flood.to_dict() for flood in floods]

        region = {"kind": "growth_curve", "n": self.station_years, "mean": 1.0} | self.lmoments
        yield from rows(region, self.growth_curve, *self.warnings)
        ungauged = {"kind": "ungauged", "mean": self.settings.index_flood}
        yield from rows(ungauged, self.ungauged, *self.warnings)
        for site in self.stations:
            if isinstance(site, FailedStation):
                yield blank | {"kind": "site"} | site.to_dict()
            else:
                own = {"kind": "site", "discordancy": site.discordancy} | asdict(site.summary)
                yield from rows(own, site.design_floods, *site.warnings)

    def to_frame(self) -> pd.DataFrame:
        """A row for each site and return period, as in CSV output."""
        return frame(self.to_rows())
