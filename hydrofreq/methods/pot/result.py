"""The result of an analysis of peaks over a threshold, as JSON objects and tidy rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.floods import DesignFlood, Points
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row, frame
from hydrofreq.distributions.pareto import GPA
from hydrofreq.methods.pot.fits import Exceedances
from hydrofreq.methods.pot.model import Arrivals, annual_floods
from hydrofreq.methods.pot.peaks import Exposure, Peaks
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.methods.pot.stability import AtThreshold, stability
from hydrofreq.methods.single.compare import band_periods
from hydrofreq.methods.single.result import Analysis, Fit
from hydrofreq.numerics.moments import exceedance_positions

if TYPE_CHECKING:
    import pandas as pd

_BELOW_THRESHOLD = "out of range: this flood would be below the threshold"
_DAY = 86_400


@dataclass(frozen=True, eq=False)
class PotAnalysis:
    """A station's peaks over a threshold and their fits, the selected one first.

    `annual` is the analysis of the annual maxima, or `annual_reason` says why there is none.
    """

    record: Record
    candidates: Peaks = field(repr=False)
    exposure: Exposure = field(repr=False)
    yearly_counts: Integers = field(repr=False)
    sample: Exceedances = field(repr=False)
    fits: tuple[Fit, ...]
    annual: Analysis | None = field(default=None, repr=False)
    annual_reason: str | None = None
    warnings: tuple[Notice, ...] = ()

    @property
    def station(self) -> str:
        return self.record.station

    @property
    def settings(self) -> PotSettings:
        return self.sample.settings

    @property
    def threshold(self) -> float:
        return self.sample.threshold

    @property
    def arrivals(self) -> Arrivals:
        return self.sample.arrivals

    @property
    def peaks(self) -> Peaks:
        return self.candidates.above(self.threshold)

    @property
    def selected(self) -> Fit:
        return self.fits[0]

    @property
    def annual_fit(self) -> Fit | None:
        return self.annual.selected if self.annual else None

    @property
    def shortest_period(self) -> float:
        """The threshold's own return period. The floods of shorter ones are out of range."""
        return 1 / float(self.arrivals.annual_chance(self.arrivals.rate))

    def recurrence_interval(self, return_period: float) -> float:
        """The mean years between peaks above the flood of this annual return period."""
        return 1 / float(self.arrivals.frequency(np.array(return_period)))

    @property
    def points(self) -> Points:
        """The peaks, at the annual chances that their Weibull positions imply."""
        ordered = self.sample.ordered
        shares = exceedance_positions(len(ordered), 0.0)
        return Points(ordered, self.arrivals.annual_chance(self.arrivals.rate * shares))

    def curve_of(self, fit: Fit, periods: Array) -> Array:
        """A fit's floods at any annual return periods; NaN where they are out of range."""
        assert isinstance(fit.curve, GPA)
        return annual_floods(fit.curve, self.arrivals, periods)

    @cached_property
    def band(self) -> Sequence[DesignFlood]:
        """The selected curve and its limits, at return periods close enough to draw."""
        assert isinstance(self.selected.curve, GPA)
        start = max(1.01, self.shortest_period * (1 + 1e-9))
        periods = band_periods(self.settings.annual)
        return self.sample.floods(self.selected.curve, np.r_[start, periods[periods > start]], True)

    @cached_property
    def stability(self) -> tuple[AtThreshold, ...]:
        return stability(self.candidates.values, self.sample)

    def dates(self, times: Array) -> list[str]:
        """ISO dates, with the time of day for a series finer than daily."""
        daily = self.record.dated is None or self.record.dated.step_seconds >= _DAY
        return np.datetime_as_string(times, "D" if daily else "m").tolist()

    def _floods(self, fit: Fit) -> list[Row]:
        """An entry for every return period asked for, with no numbers where it is out of range."""
        found = {flood.return_period: flood for flood in fit.design_floods}
        entries = []
        for period in self.settings.return_periods:
            entry = found.get(period, DesignFlood(period, 0.0)).to_dict()
            if period in found:
                entry["recurrence_interval"] = self.recurrence_interval(period)
            else:
                entry |= {"estimate": None, "recurrence_interval": None, "reason": _BELOW_THRESHOLD}
            entries.append(entry)
        return entries

    def _fit_entry(self, fit: Fit) -> Row:
        return fit.to_dict() | ({} if fit.reason else {"design_floods": self._floods(fit)})

    def _counts_entry(self) -> Row:
        counts, test = self.arrivals.counts, self.arrivals.test
        by_year = self.exposure.years, self.yearly_counts, self.exposure.shares
        return {
            "distribution": counts.name,
            "parameters": dict(counts.parameters),
            "dispersion_test": test and dict(vars(test)),
            "years": [
                {"year": year, "peaks": peaks, "coverage": share}
                for year, peaks, share in zip(*(part.tolist() for part in by_year), strict=True)
            ],
        }

    def _annual_entry(self) -> Row:
        if self.annual is None or self.annual_fit is None:
            return {"status": "failed", "reason": self.annual_reason}
        warnings = [notice.to_dict() for notice in self.annual.warnings]
        return {"n": self.record.n, **self.annual_fit.to_dict(), "warnings": warnings}

    def to_dict(self) -> Row:
        """The station's entry in JSON output. `n` is the number of peaks."""
        peaks, years = self.peaks, self.exposure.years
        return self.record.summary() | {
            "n": len(peaks),
            "first_year": int(years[0]),
            "last_year": int(years[-1]),
            "warnings": [notice.to_dict() for notice in self.warnings],
            "threshold": self.threshold,
            "rate": self.arrivals.rate,
            "years_observed": self.exposure.duration,
            "missing_days": self.exposure.missing_days,
            "selected": {"distribution": self.selected.distribution, "method": "ml"},
            "fits": [self._fit_entry(fit) for fit in self.fits],
            "annual_maxima": self._annual_entry(),
            "counts": self._counts_entry(),
            "peaks": [
                {"date": date, "value": value}
                for date, value in zip(self.dates(peaks.times), peaks.values.tolist(), strict=True)
            ],
        }

    def to_rows(self) -> list[Row]:
        """The columns of `fit`, then four more. `series` tells peaks from annual maxima."""
        codes = " ".join(dict.fromkeys(notice.code for notice in self.warnings))
        shared = {"station": self.station, "unit": self.record.unit, "warnings": codes}
        of_peaks = {"series": "peaks", "threshold": self.threshold, "rate": self.arrivals.rate}
        of_peaks |= {"recurrence_interval": None, "n": len(self.peaks)}
        rows = []
        for fit in self.fits:
            # Without its floods a fit gives one row, which the entries then fill in.
            (row,) = replace(fit, design_floods=()).to_rows(
                shared | of_peaks | {"selected": fit is self.selected}
            )
            rows += [row] if fit.reason else [row | entry for entry in self._floods(fit)]
        if self.annual_fit:
            of_years = dict.fromkeys(of_peaks) | {"series": "annual-maxima", "n": self.record.n}
            rows += self.annual_fit.to_rows(shared | of_years | {"selected": False})
        return rows

    def to_frame(self) -> pd.DataFrame:
        """A row for each fit and return period, as in CSV output."""
        return frame(self.to_rows())
