"""The result of a Bulletin 17C analysis, and its forms as a JSON object and tidy rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import DesignFlood, Points
from hydrofreq.core.history import FloodYears, plotted_rows
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import Row, finite, frame
from hydrofreq.methods.b17c.model.procedure import Estimate
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.methods.single.result import FIT_COLUMNS, Fit

if TYPE_CHECKING:
    import pandas as pd

_SCORES = ("selected", "standard_error", "log_likelihood", "aicc", "anderson_darling")
B17C_COLUMNS = (
    *(column for column in FIT_COLUMNS if column not in _SCORES),
    "mean",
    "sd",
    "skew",
    "skew_option",
    "weighting",
    "low_outliers",
    "low_outlier_threshold",
)


def named_moments(moments: Array) -> dict[str, float]:
    mean, variance, skew = moments.tolist()
    return {"mean": mean, "sd": variance**0.5, "skew": skew}


@dataclass(frozen=True, eq=False)
class B17CAnalysis:
    """One station's curve. `settings` are those that applied to it, a .psf's included."""

    record: Record
    settings: B17CSettings
    fit: Fit
    warnings: tuple[Notice, ...]
    estimate: Estimate = field(repr=False)
    history: FloodYears = field(repr=False)
    points: Points = field(repr=False)
    band: Sequence[DesignFlood] = field(default=(), repr=False)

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

    def to_dict(self) -> Row:
        """The station's entry in JSON output."""
        estimate, known = self.estimate, self.history
        low, regional = estimate.low_outliers, estimate.regional
        return self.record.summary() | {
            "warnings": [notice.to_dict() for notice in self.warnings],
            "selected": {"distribution": self.fit.distribution, "method": self.fit.method},
            "fits": [self.fit.to_dict()],
            "low_outliers": {
                "count": low.count,
                "threshold": low.threshold,
                "test": low.test,
                "p_values": low.p_values.tolist(),
            },
            "skew": {
                "option": self.skew_option,
                "weighting": self.weighting,
                "weight_factor": estimate.weight_factor,
                "station": float(estimate.station_moments[2]),
                "station_mse": finite(estimate.station_mse),
                "regional": regional and regional.skew,
                "regional_mse": regional and regional.mse,
            },
            "history": {
                "years": known.n,
                "historic_peaks": int(known.historic.sum()),
                "censored_years": int((~known.exact).sum()),
            },
            "peaks": self._peaks(),
        }

    def _peaks(self) -> list[Row]:
        """Each recorded flood, with its plotting position unless it is only a "less than"."""
        known = self.history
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
            }
            for row in np.flatnonzero(known.recorded)
        ]

    def to_rows(self) -> list[Row]:
        station = {
            "station": self.station,
            "n": self.record.n,
            "unit": self.record.unit,
            "warnings": " ".join(dict.fromkeys(notice.code for notice in self.warnings)),
            **self.fit.parameters,
            "skew_option": self.skew_option,
            "weighting": self.weighting,
            "low_outliers": self.estimate.low_outliers.count,
            "low_outlier_threshold": self.estimate.low_outliers.threshold,
        }
        return [{name: row[name] for name in B17C_COLUMNS} for row in self.fit.to_rows(station)]

    def to_frame(self) -> pd.DataFrame:
        """A row for each return period, as in CSV output."""
        return frame(self.to_rows())


def b17c_rows(result: B17CAnalysis | FailedStation) -> list[Row]:
    """Tidy rows for a station of a batch; one that failed keeps a row, with its reason."""
    if isinstance(result, FailedStation):
        return [dict.fromkeys(B17C_COLUMNS) | result.to_dict()]
    return result.to_rows()
