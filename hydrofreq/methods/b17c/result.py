"""The result of a Bulletin 17C analysis, and its forms as a JSON object and tidy rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Mask
from hydrofreq.core.floods import (
    DesignFlood,
    FlowFrequency,
    Points,
    flow_entries,
    with_options,
)
from hydrofreq.core.history import FloodYears, plotted_rows
from hydrofreq.core.messages import Notice, codes_of
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import Row, finite, row_of, to_plain
from hydrofreq.core.years import year_spans
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.b17c.curve import B17CCurve
from hydrofreq.methods.b17c.extension import Extension
from hydrofreq.methods.b17c.model.procedure import MomentFit
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.methods.result import Result
from hydrofreq.methods.stations import ManyStations

_COLUMNS = (
    *("station", "status", "n", "unit", "distribution", "method", "return_period", "aep"),
    *("estimate", "lower", "upper", "interval", "level", "reason", "warnings"),
    *("mean", "sd", "skew", "skew_option", "weighting", "low_outliers", "low_outlier_threshold"),
)


@dataclass(frozen=True, eq=False, repr=False)
class B17CAnalysis(Result):
    """One station's curve. `settings` are those that applied to it, a .psf's included."""

    record: Record
    settings: B17CSettings
    fit: Fit
    warnings: tuple[Notice, ...]
    estimate: MomentFit
    history: FloodYears
    points: Points
    flows: tuple[FlowFrequency, ...] = ()
    extension: Extension | None = None

    @property
    def flood_curve(self) -> B17CCurve:
        """Estimates and limits at any return period."""
        return B17CCurve(self.estimate, self.settings.confidence)

    @property
    def band(self) -> Sequence[DesignFlood]:
        """Floods along the whole curve, from the commonest point to the rarest."""
        aep = np.r_[self.points.aep, 1 / np.array(self.settings.return_periods), 0.99, 0.01]
        return self.flood_curve.between(aep.max(), aep.min())

    @property
    def station(self) -> str:
        return self.record.station

    @property
    def skew_option(self) -> str:
        regional = self.estimate.regional
        return "station" if regional is None else "weighted" if regional.weighting else "regional"

    @property
    def weighting(self) -> str | None:
        return self.estimate.regional.weighting if self.estimate.regional else None

    @property
    def added(self) -> Mask:
        """Which years of the `history` come from the extension."""
        return np.isin(self.history.years, self.extension.years if self.extension else ())

    def design_rows(self) -> list[Row]:
        return [with_options(flood.to_dict(), self.settings) for flood in self.fit.design_floods]

    def to_dict(self) -> Row:
        """The station's entry in JSON output."""
        estimate = self.estimate
        low, regional = estimate.low_outliers, estimate.regional
        entry = self.record.summary() | {
            "warnings": to_plain(self.warnings),
            "selected": self.fit.identity,
            "fits": [self.fit.to_dict() | {"design_floods": self.design_rows()}],
            "low_outliers": row_of(low, "count", "threshold", "test", "p_values"),
            "skew": {
                "option": self.skew_option,
                "weighting": self.weighting,
                "weight_factor": estimate.weight_factor,
                "station": float(estimate.station_moments[2]),
                "station_mse": finite(estimate.station_mse),
                "regional": regional and regional.skew,
                "regional_mse": regional and regional.mse,
            },
            "history": self.history.summary(),
            "peaks": self.peak_rows(),
            **flow_entries(self.flows, self.settings.life),
        }
        if self.extension:
            entry["extension"] = self.extension.to_dict()
        return entry

    def peak_rows(self) -> list[Row]:
        """Each recorded flood, with its plotting position unless it is only a "less than"."""
        known, added = self.history, self.added
        aep = np.full(known.n, np.nan)
        aep[plotted_rows(known)] = self.points.aep
        return [
            {
                "year": None if self.record.years is None else int(known.years[row]),
                "lower": float(known.lower[row]),
                "upper": finite(known.upper[row]),
                "historic": bool(known.historic[row]),
                "low_outlier": bool(known.upper[row] < self.estimate.low_outliers.cut),
                "aep": finite(aep[row]),
                "added": bool(added[row]),
            }
            for row in np.flatnonzero(known.recorded)
        ]

    def to_rows(self) -> list[Row]:
        station = {
            "station": self.station,
            "n": self.record.n,
            "unit": self.record.unit,
            "warnings": codes_of(self.warnings),
            **self.fit.parameters,
            "skew_option": self.skew_option,
            "weighting": self.weighting,
            "low_outliers": self.estimate.low_outliers.count,
            "low_outlier_threshold": self.estimate.low_outliers.threshold,
        }
        rows = [{name: row[name] for name in _COLUMNS} for row in self.fit.to_rows(station)]
        if self.extension:
            long, years = self.extension.record.station, year_spans(self.extension.years.tolist())
            rows = [row | {"extended_from": long, "added_years": str(years)} for row in rows]
        rows += [rows[0] | flow.to_row() for flow in self.flows]
        return [with_options(row, self.settings) for row in rows]


@dataclass(frozen=True, eq=False, repr=False)
class B17CStudy(ManyStations[B17CAnalysis]):
    """Several stations of a file or a .psf, in its order. `settings` are those that were given."""

    stations: tuple[B17CAnalysis | FailedStation, ...]
    settings: B17CSettings

    _columns = _COLUMNS
