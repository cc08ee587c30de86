"""The result of analysing a pair, and its forms as a JSON object and tidy rows."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from hydrofreq.core.floods import FACTORED
from hydrofreq.core.messages import Notice, joined
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row, row_of, to_plain
from hydrofreq.fitting.bivariate.curves import PairSample
from hydrofreq.fitting.bivariate.joint import JointDistribution
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.pair.joint_design import Coincidence, FlowPair, JointDesign
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.methods.result import Result
from hydrofreq.methods.single.result import Analysis


@dataclass(frozen=True)
class JointFit:
    """What the joint fit says of the two stations together. The mixed model's a is held in `m`."""

    model: str
    method: str
    dependence: str
    n_common: int
    m: float
    log_likelihood: float | None
    zmin: float | None
    correlation: float
    kendall_tau: float
    independence_p: float | None
    dependence_fit_p: float
    distribution: JointDistribution = field(repr=False)

    @property
    def capped(self) -> bool:
        return bool(self.m >= self.distribution.dependence.nodes[-1])

    @property
    def fitted_tau(self) -> float:
        return float(self.distribution.dependence.kendall_tau(self.distribution.m))

    @property
    def parameter(self) -> Row:
        """The dependence parameter by its name; `m` is always there, if only as None."""
        return {"m": None, self.distribution.dependence.symbol: self.m}

    def to_dict(self) -> Row:
        entry = {name: value for name, value in vars(self).items() if name != "distribution"}
        return entry | self.parameter | {"converged": True}


@dataclass(frozen=True)
class Gain:
    """What the neighbour adds to a station's flood of one return period.

    `alone` is the same margin fitted by likelihood to the station's record only.
    """

    return_period: float
    alone: Fit
    equivalent_years: float | None
    years_gained: float | None

    def to_dict(self) -> Row:
        return vars(self) | {"alone": self.alone.identity}


@dataclass(frozen=True, eq=False, repr=False)
class PairAnalysis(Result):
    """Two stations' joint fit, and each one's analysis on the years of it that were used.

    `records` are whole, with their years named alike. `gains` are there when all years were used.
    """

    settings: PairSettings
    records: tuple[Record, Record]
    sample: PairSample
    joint: JointFit
    stations: tuple[Analysis, Analysis]
    gains: tuple[Gain, ...] = ()
    flows: tuple[FlowPair, ...] = ()
    design: tuple[JointDesign, ...] = ()
    coincidences: tuple[Coincidence, ...] = ()

    @property
    def margins(self) -> tuple[Fit, ...]:
        """The joint fit as each station has it."""
        fits = (fit for analysis in self.stations for fit in analysis.fits)
        return tuple(fit for fit in fits if fit.distribution == self.joint.model)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Those that hold for both stations, once; then each station's own, under its name."""
        shared = [one for one in self.stations[0].warnings if one in self.stations[1].warnings]
        own = [
            replace(notice, message=joined([analysis.station, notice.message], ": "))
            for analysis in self.stations
            for notice in analysis.warnings
            if notice not in shared
        ]
        return (*shared, *own)

    def to_dict(self) -> Row:
        """The result as in JSON output."""
        asked = {key: rows for key, rows in row_of(self, "flows", "design").items() if rows}
        joint, stations = self.joint.to_dict() | asked, to_plain(self.stations)
        for entry, gain in zip(stations, self.gains, strict=False):
            entry["gain"] = gain.to_dict()
        return {"joint": joint, "stations": stations}

    def _station_rows(self, side: int) -> list[Row]:
        pair: Row = {"neighbour": self.stations[1 - side].station, "n_common": self.joint.n_common}
        of_joint_fit = self.joint.parameter
        if self.gains:
            of_joint_fit["years_gained"] = self.gains[side].years_gained
        design = {one.return_period: one.to_row(side) for one in self.design}
        rows = [row | pair for row in self.stations[side].to_rows()]
        joint_rows = [row for row in rows if row["distribution"] == self.joint.model]
        for row in joint_rows:
            row |= of_joint_fit | design.get(row["return_period"], {})
        floodless = ("return_period", "aep", "estimate", "lower", "upper", "interval", "level")
        factored = FACTORED if self.settings.factor else ()
        blank = joint_rows[0] | dict.fromkeys(
            [*floodless, *factored, *next(iter(design.values()), {})]
        )
        return rows + [blank | flows.to_row(side) for flows in self.flows]

    def to_rows(self) -> list[Row]:
        """A row for each station, fit and return period, and one for each flow given."""
        rows = self._station_rows(0) + self._station_rows(1)
        names = dict.fromkeys(name for row in rows for name in row)
        # Columns that came later stand last, where they move no other.
        blank = dict.fromkeys(sorted(names, key=lambda name: name in ("predictive", *FACTORED)))
        return [blank | row for row in rows]

    def design_rows(self) -> list[Row]:
        """Each station's selected design floods."""
        return [
            {"station": one.station} | row for one in self.stations for row in one.design_rows()
        ]
