"""The result of an analysis of peaks over a threshold, as JSON objects and tidy rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.digits import digits_for
from hydrofreq.core.floods import (
    DesignFlood,
    FlowFrequency,
    Points,
    flow_entries,
    with_options,
)
from hydrofreq.core.messages import Notice, codes_of, say
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row, finite, to_plain
from hydrofreq.core.terms import Terms, terms_of
from hydrofreq.core.windows import DAY
from hydrofreq.distributions.pareto import GPA
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.partial_duration.exposure import Exposure
from hydrofreq.fitting.partial_duration.frequent import FrequentEvent, is_frequent
from hydrofreq.fitting.partial_duration.peaks import Peaks
from hydrofreq.fitting.records import FittedRecord
from hydrofreq.methods.pot.fits import Exceedances, PeaksCurve
from hydrofreq.methods.pot.model import Arrivals, annual_floods
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.methods.pot.stability import AtThreshold
from hydrofreq.methods.result import Result
from hydrofreq.methods.single.result import Analysis
from hydrofreq.numerics.moments import exceedance_positions

_BELOW_THRESHOLD = say("out of range: this value would be below the threshold")
_TOO_FREQUENT = say("out of range: the independent peaks come less often than this")


@dataclass(frozen=True, eq=False, repr=False)
class PotAnalysis(Result):
    """A station's peaks over a threshold and their fits, the selected one first.

    `annual` is the analysis of the annual maxima, as `fit` gives it, or `annual_reason`
    says why there is none. `annual_by_standard_error` is as `fit --select se` gives it, and is
    only for JSON. `flows` says how rare the values given as `flows` are.
    """

    record: Record
    candidates: Peaks
    exposure: Exposure
    yearly_counts: Integers
    sample: Exceedances
    fits: tuple[Fit, ...]
    annual: Analysis | None = None
    annual_reason: str | None = None
    warnings: tuple[Notice, ...] = ()
    flows: tuple[FlowFrequency, ...] = ()
    stability: tuple[AtThreshold, ...] = ()
    annual_by_standard_error: FittedRecord | None = None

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
        return self.curve.shortest_period

    @property
    def curve(self) -> PeaksCurve:
        assert isinstance(self.selected.curve, GPA)
        return PeaksCurve(self.sample, self.selected.curve)

    @property
    def terms(self) -> Terms:
        return terms_of(self.record)

    @property
    def digits(self) -> int:
        """From the peaks, since a record may have too few annual maxima to show their spread."""
        return digits_for(self.sample.ordered.tolist())

    def recurrence_interval(self, return_period: float) -> float:
        """The mean years between peaks above the flood of this return period."""
        if is_frequent(return_period):
            return return_period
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

    def flood_of(self, fit: Fit, period: float) -> float | None:
        return finite(self.curve_of(fit, np.array(period)))

    @cached_property
    def band(self) -> Sequence[DesignFlood]:
        """The selected curve and its limits, at return periods close enough to draw."""
        return self.curve.band(max(self.settings.return_periods))

    def dates(self, times: Array) -> list[str]:
        """ISO dates, with the time of day for a series finer than daily."""
        daily = self.record.dated is None or self.record.dated.step_seconds >= DAY
        return np.datetime_as_string(times, "D" if daily else "m").tolist()

    def design_rows(self, fit: Fit | None = None) -> list[Row]:
        """A row for every return period asked for, with no numbers where it is out of range.

        The selected fit, which is the default, alone has the frequent events.
        """
        fit, settings = fit or self.selected, self.settings
        found = {flood.return_period: flood for flood in fit.design_floods}
        rows = []
        for period in settings.return_periods if fit is self.selected else settings.annual_periods:
            if period in found:
                row = found[period].to_dict()
                row["recurrence_interval"] = self.recurrence_interval(period)
            else:
                frequent = is_frequent(period)
                row = (FrequentEvent if frequent else DesignFlood)(period, 0.0).to_dict()
                row |= {"estimate": None, "recurrence_interval": None}
                row["reason"] = str(_TOO_FREQUENT if frequent else _BELOW_THRESHOLD)
            rows.append(with_options(row, settings))
        return rows

    def _fit_entry(self, fit: Fit) -> Row:
        return fit.to_dict() | ({} if fit.reason else {"design_floods": self.design_rows(fit)})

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

    def _annual_entry(self, annual: FittedRecord | None) -> Row:
        if annual is None or annual.selected is None:
            reason = self.annual_reason or say("no fit to them can be selected")
            return {"status": "failed", "reason": str(reason)}
        return {
            "n": self.record.n,
            **annual.selected.to_dict(),
            "warnings": to_plain(annual.warnings),
        }

    def to_dict(self) -> Row:
        """The station's entry in JSON output. `n` is the number of peaks."""
        peaks, years = self.peaks, self.exposure.years
        return self.record.summary() | {
            "n": len(peaks),
            "first_year": int(years[0]),
            "last_year": int(years[-1]),
            "warnings": to_plain(self.warnings),
            "threshold": self.threshold,
            "rate": self.arrivals.rate,
            "years_observed": self.exposure.duration,
            "missing_days": self.exposure.missing_days,
            "selected": self.selected.identity,
            "fits": [self._fit_entry(fit) for fit in self.fits],
            "annual_maxima": self._annual_entry(self.annual_by_standard_error),
            "annual_maxima_as_fit": self._annual_entry(self.annual),
            "counts": self._counts_entry(),
            "peaks": [
                {"date": date, "value": value}
                for date, value in zip(self.dates(peaks.times), peaks.values.tolist(), strict=True)
            ],
            **flow_entries(self.flows, self.settings.life),
        }

    def to_rows(self) -> list[Row]:
        """The columns of `fit`, then those of peaks. `series` tells peaks from annual maxima."""
        codes = codes_of(self.warnings)
        shared = {"station": self.station, "unit": self.record.unit, "warnings": codes}
        of_peaks = {"series": "peaks", "threshold": self.threshold, "rate": self.arrivals.rate}
        of_peaks |= {"recurrence_interval": None, "n": len(self.peaks)}
        rows = []
        for fit in self.fits:
            # Without its floods a fit gives one row, which the entries then fill in.
            (row,) = replace(fit, design_floods=()).to_rows(
                shared | of_peaks | {"selected": fit is self.selected}
            )
            rows += [row] if fit.reason else [row | entry for entry in self.design_rows(fit)]
        if self.annual_fit:
            of_years = dict.fromkeys(of_peaks) | {"series": "annual-maxima", "n": self.record.n}
            rows += self.annual_fit.to_rows(shared | of_years | {"selected": False})
        blank = dict.fromkeys(rows[0].keys() & {"recurrence_interval", "reason", "per_year"})
        rows += [rows[0] | blank | flow.to_row() for flow in self.flows]
        return [with_options(row, self.settings) for row in rows]
