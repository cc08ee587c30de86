"""A network's answers, as finished numbers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import (
    DesignFlood,
    FloodCurve,
    FlowFrequency,
    Points,
    flow_entries,
    headline,
    with_options,
    with_risk,
)
from hydrofreq.core.messages import Notice, codes_of
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import NOT_IN_JSON, JsonFields, Row, row_of
from hydrofreq.fitting.fit import FIT_COLUMNS, Fit
from hydrofreq.methods.network.settings import NetworkSettings
from hydrofreq.methods.result import Result
from hydrofreq.methods.stations import ManyStations

_ALONE = ("estimate", "lower", "upper", "predictive")


@dataclass(frozen=True, slots=True)
class Lender(JsonFields):
    """A gauge that lent. `weight` is its share among the site's 30 nearest gauges."""

    station: str
    weight: float
    distance_km: float | None
    n: int
    shared_years: int
    correlation: float | None
    latitude: float | None = field(metadata=NOT_IN_JSON)
    longitude: float | None = field(metadata=NOT_IN_JSON)


@dataclass(frozen=True, eq=False, repr=False)
class NetworkSite(Result):
    """One site's floods with the network's help, as `selected`, and `alone` if it has enough years.

    An ungauged site has an empty `record`. `equivalent_years` is the length of record that would
    give as good an answer alone. The `index_flood` is the median annual flood.
    """

    record: Record
    selected: Fit
    alone: Fit | None
    equivalent_years: float
    index_flood: float
    neighbours: tuple[Lender, ...]
    latitude: float | None
    longitude: float | None
    warnings: tuple[Notice, ...]
    flows: tuple[FlowFrequency, ...]
    points: Points
    flood_curve: FloodCurve
    alone_curve: FloodCurve | None
    settings: NetworkSettings

    @property
    def station(self) -> str:
        return self.record.station

    @property
    def gauged(self) -> bool:
        return self.record.n > 0

    @property
    def fits(self) -> tuple[Fit]:
        return (self.selected,)

    @property
    def headline_flood(self) -> DesignFlood:
        return self.selected.design_floods[headline(self.settings.return_periods)]

    def _fit_entry(self, fit: Fit) -> Row:
        floods = [with_options(flood.to_dict(), self.settings) for flood in fit.design_floods]
        return fit.to_dict() | {"design_floods": floods}

    def to_dict(self) -> Row:
        entry = self.record.summary() | row_of(self, "gauged", "latitude", "longitude", "warnings")
        entry |= {
            "selected": self.selected.identity,
            "fits": [self._fit_entry(self.selected)],
            "alone": self.alone and self._fit_entry(self.alone),
            "index_flood": {"statistic": "median", "estimate": self.index_flood},
        }
        entry |= row_of(self, "equivalent_years", "neighbours")
        return entry | flow_entries(self.flows, self.settings.life)

    def design_rows(self) -> list[Row]:
        """The design floods, each with the same flood alone."""
        rows = [flood.to_dict() for flood in self.selected.design_floods]
        alone = self.alone.design_floods if self.alone else [None] * len(rows)
        return [
            with_options(row | {f"alone_{k}": getattr(own, k, None) for k in _ALONE}, self.settings)
            for row, own in zip(rows, alone, strict=True)
        ]

    def to_rows(self) -> list[Row]:
        station = {"station": self.station, "n": self.record.n, "unit": self.record.unit}
        station |= {"selected": True, "warnings": codes_of(self.warnings)}
        site = row_of(self, "equivalent_years", "index_flood", "latitude", "longitude")
        site["neighbours"] = ";".join(lender.station for lender in self.neighbours)
        pairs = zip(self.selected.to_rows(station), self.design_rows(), strict=True)
        rows = [row | site | flood for row, flood in pairs]
        blank = rows[0] | dict.fromkeys(self.design_rows()[0]) if self.flows else {}
        return rows + [with_risk(blank | flow.to_row(), self.settings.life) for flow in self.flows]


@dataclass(frozen=True)
class NetworkSummary(JsonFields):
    """What lent. `coordinates` are the gauges' (gauges, 2) degrees north and east, or NaN."""

    gauges: int
    station_years: int
    placed_gauges: int
    descriptors: tuple[str, ...]
    unused_columns: tuple[str, ...]
    sites_path: str | None
    coordinates: Array = field(metadata=NOT_IN_JSON, repr=False)


@dataclass(frozen=True)
class HiddenGauge(JsonFields):
    """A gauge's observed median flood, and the network's estimate with the gauge hidden."""

    station: str
    observed: float
    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True)
class UngaugedTest(JsonFields):
    """`within_limits` is the share of observed medians that fell within their limits."""

    gauges: int
    factorial_standard_error: float
    within_limits: float
    stations: tuple[HiddenGauge, ...] = field(repr=False)


@dataclass(frozen=True)
class ShortRecordTest(JsonFields):
    """Long records cut to so many `years`, and scored on `test_years` that no gauge was fitted to.

    `loss_ratio` is the quantile loss with the network over that alone. `above_expected` is the
    share of the test years that passed the expected-probability flood.
    """

    gauges: int
    years: int
    return_period: float
    test_years: int
    loss_ratio: float
    above_expected: float


@dataclass(frozen=True)
class Validation(JsonFields):
    """A test is None where no gauge has a record long enough for it."""

    ungauged: UngaugedTest | None
    short_records: ShortRecordTest | None


@dataclass(frozen=True, eq=False, repr=False)
class NetworkAnalysis(ManyStations[NetworkSite]):
    """The sites that were asked for: those with records, in order, and then the ungauged.

    `records` are all that were read, and `network_warnings` concern no one site.
    """

    stations: tuple[NetworkSite | FailedStation, ...]
    network: NetworkSummary
    validation: Validation | None
    records: tuple[Record, ...]
    network_warnings: tuple[Notice, ...]
    settings: NetworkSettings

    _columns = FIT_COLUMNS

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The network's, and one of each kind from its sites. Each site has all its own."""
        of_sites = self.analysed[0].warnings if len(self.analysed) == 1 else super().warnings
        return (*self.network_warnings, *of_sites)

    def about_network(self) -> Row:
        """What the JSON has besides the stations."""
        return row_of(self, "network", "validation", warnings="network_warnings")

    def to_dict(self) -> Row:
        return super().to_dict() | self.about_network()

    def design_rows(self) -> Iterator[Row]:
        for site in self.analysed:
            opening = {"station": site.station, "n": site.record.n, "unit": site.record.unit}
            worth = {"equivalent_years": site.equivalent_years}
            yield from (opening | row | worth for row in site.design_rows())
