"""The result of an analysis of peaks over a threshold, as JSON objects and tidy rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.digits import digits_for
from hydrofreq.core.floods import DesignFlood, FlowFrequency, Points, with_risk
from hydrofreq.core.messages import Notice, codes_of, say
from hydrofreq.core.record import Record
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import Terms, terms_of
from hydrofreq.core.windows import DAY
from hydrofreq.distributions.pareto import GPA
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.partial_duration.exposure import Exposure
from hydrofreq.fitting.partial_duration.peaks import Peaks
from hydrofreq.methods.pot.fits import Exceedances, PeaksCurve
from hydrofreq.methods.pot.model import Arrivals, annual_floods
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.methods.pot.stability import AtThreshold, stability
from hydrofreq.methods.result import Result
from hydrofreq.methods.single.analysis import analyse
from hydrofreq.methods.single.result import Analysis
from hydrofreq.numerics.moments import exceedance_positions
from hydrofreq.render.document import Section, View

_BELOW_THRESHOLD = say("out of range: this value would be below the threshold")


@dataclass(frozen=True, eq=False, repr=False)
class PotAnalysis(Result):
    """A station's peaks over a threshold and their fits, the selected one first.

    `annual` is the analysis of the annual maxima, as `fit` gives it, or `annual_reason`
    says why there is none.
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

    @cached_property
    def flows(self) -> tuple[FlowFrequency, ...]:
        """How rare the values given as `flows` are."""
        return self.curve.frequencies(self.settings.flows, max(self.settings.return_periods))

    @property
    def terms(self) -> Terms:
        return terms_of(self.record)

    @property
    def digits(self) -> int:
        """From the peaks, since a record may have too few annual maxima to show their spread."""
        return digits_for(self.sample.ordered.tolist())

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
        return self.curve.band(max(self.settings.return_periods))

    @cached_property
    def stability(self) -> tuple[AtThreshold, ...]:
        return stability(self.candidates.values, self.sample)

    def dates(self, times: Array) -> list[str]:
        """ISO dates, with the time of day for a series finer than daily."""
        daily = self.record.dated is None or self.record.dated.step_seconds >= DAY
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
                entry |= {
                    "estimate": None,
                    "recurrence_interval": None,
                    "reason": str(_BELOW_THRESHOLD),
                }
            entries.append(with_risk(entry, self.settings.life))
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

    @cached_property
    def _annual_by_standard_error(self) -> Analysis | None:
        """What `annual_maxima` has always held in JSON. It is never shown to a person."""
        return self.annual and analyse(self.record, replace(self.settings.annual, select="se"))

    def _annual_entry(self, annual: Analysis | None) -> Row:
        if annual is None or annual.selected is None:
            reason = self.annual_reason or say("no fit to them can be selected")
            return {"status": "failed", "reason": str(reason)}
        warnings = [notice.to_dict() for notice in annual.warnings]
        return {"n": self.record.n, **annual.selected.to_dict(), "warnings": warnings}

    def to_dict(self) -> Row:
        """The station's entry in JSON output. `n` is the number of peaks."""
        peaks, years = self.peaks, self.exposure.years
        flows = [with_risk(one.to_dict(), self.settings.life) for one in self.flows]
        return self.record.summary() | {
            "n": len(peaks),
            "first_year": int(years[0]),
            "last_year": int(years[-1]),
            "warnings": [notice.to_dict() for notice in self.warnings],
            "threshold": self.threshold,
            "rate": self.arrivals.rate,
            "years_observed": self.exposure.duration,
            "missing_days": self.exposure.missing_days,
            "selected": self.selected.identity,
            "fits": [self._fit_entry(fit) for fit in self.fits],
            "annual_maxima": self._annual_entry(self._annual_by_standard_error),
            "annual_maxima_as_fit": self._annual_entry(self.annual),
            "counts": self._counts_entry(),
            "peaks": [
                {"date": date, "value": value}
                for date, value in zip(self.dates(peaks.times), peaks.values.tolist(), strict=True)
            ],
            **({"flows": flows} if flows else {}),
        }

    def to_rows(self) -> list[Row]:
        """The columns of `fit`, then those of peaks. `series` tells peaks from annual maxima."""
        codes, life = codes_of(self.warnings), self.settings.life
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
            of_maxima = self.annual_fit.to_rows(shared | of_years | {"selected": False})
            rows += [with_risk(row, life) for row in of_maxima]
        blank = dict.fromkeys(("recurrence_interval", "reason"))
        return rows + [with_risk(rows[0] | blank | flow.to_row(), life) for flow in self.flows]

    def _view(self) -> View:
        from hydrofreq.methods.pot.plots import draw_curve, draw_pot
        from hydrofreq.methods.pot.view import pot_blocks

        return View(
            "pot",
            self.settings.to_dict(),
            payload=lambda: {"stations": [self.to_dict()]},
            rows=self.to_rows,
            blocks=lambda: pot_blocks(self),
            warnings=self.warnings,
            draw=lambda figure: draw_pot(figure, self),
            draw_on=lambda axes: draw_curve(axes, self),
            design_rows=lambda: self._floods(self.selected),
        )

    def _section(self) -> Section:
        from hydrofreq.methods.pot.section import pot_section

        return pot_section(self)
