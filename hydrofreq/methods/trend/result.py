"""The results of a trend analysis, for one station and for many."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import DesignFlood, FlowFrequency, Interval, headline, with_factor
from hydrofreq.core.messages import Notice, codes_of
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import Row, row_of, to_plain
from hydrofreq.methods.result import Result
from hydrofreq.methods.stations import ManyStations
from hydrofreq.methods.trend.curve import TrendCurve
from hydrofreq.methods.trend.model.evidence import SIGNIFICANCE, FormTest
from hydrofreq.methods.trend.sample import Sample
from hydrofreq.methods.trend.settings import TrendSettings

_COLUMNS = (
    *("station", "status", "n", "unit", "distribution", "method", "model", "selected"),
    *("log_likelihood", "aicc", "deviance", "p_value", "trend_p_value", "trend_q_value"),
    *("covariate", "at", "measure", "return_period", "aep", "estimate", "lower", "upper"),
    *("interval", "level", "flow", "risk", "versus", "per", "reason", "warnings"),
)
_POINTS_ALONG = 13


class Measured(NamedTuple):
    """An estimate and its limits. Each is None where it is unbounded or was not found."""

    estimate: float | None
    lower: float | None
    upper: float | None


def _listed(key: str, measures: Mapping[float, Measured]) -> list[Row]:
    return [{key: name} | one._asdict() for name, one in measures.items()]


def _flood_row(flood: DesignFlood) -> Row:
    return {key: value for key, value in flood.to_dict().items() if key != "predictive"}


@dataclass(frozen=True)
class TrendFit:
    """One distribution in one form, by maximum likelihood. One that failed has only a `reason`.

    `parameters` and `design_floods` are those at the analysis's `at`. `deviance` and `p_value` are
    of the plain likelihood-ratio test against the same distribution's stationary form.
    """

    distribution: str
    model: str
    reason: str | None = None
    objection: str | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)
    log_likelihood: float | None = None
    aicc: float | None = None
    deviance: float | None = None
    p_value: float | None = None
    design_floods: Sequence[DesignFlood] = ()
    curve: TrendCurve | None = field(default=None, repr=False)

    @property
    def interval(self) -> Interval | None:
        return self.curve.interval if self.curve else None

    @property
    def identity(self) -> Row:
        return {"distribution": self.distribution, "method": "ml", "model": self.model}

    @property
    def scores(self) -> Row:
        return row_of(self, "log_likelihood", "aicc", "deviance", "p_value")

    def to_dict(self, factor: float | None = None) -> Row:
        if self.reason is not None:
            return self.identity | {"status": "failed", "reason": str(self.reason)}
        return self.identity | {
            "status": "ok",
            "parameters": dict(self.parameters),
            **self.scores,
            "selectable": self.objection is None,
            **row_of(self, "objection", "interval"),
            "design_floods": [with_factor(flood.to_dict(), factor) for flood in self.design_floods],
        }


@dataclass(frozen=True, eq=False, repr=False)
class TrendAnalysis(Result):
    """One station's fits, best first. `selected` is either `stationary` or `changing`.

    `tests` set each form's best fit against the best stationary one. `p_value` sums them up, and
    `q_value` is the same among many stations. `change` and `probability_ratios` come from the
    changing fit even where it is not selected. `change` is for a step of `per` in x: that of the
    "location" in the record's unit, and that of the "scale", or of "all" floods, as a share.
    `life_levels` is by risk; `life_risks` and `probability_ratios` are by flow.
    """

    sample: Sample
    settings: TrendSettings
    fits: tuple[TrendFit, ...]
    selected: TrendFit
    stationary: TrendFit
    changing: TrendFit
    tests: Mapping[str, FormTest]
    p_value: float
    q_value: float | None = None
    change: Mapping[str, Measured] = field(default_factory=dict)
    probability_ratios: Mapping[float, Measured] = field(default_factory=dict)
    flows: tuple[FlowFrequency, ...] = ()
    life_levels: Mapping[float, Measured] = field(default_factory=dict)
    life_risks: Mapping[float, Measured] = field(default_factory=dict)
    warnings: tuple[Notice, ...] = ()

    @property
    def record(self) -> Record:
        return self.sample.record

    @property
    def station(self) -> str:
        return self.record.station

    @property
    def at(self) -> float:
        """The year, or the covariate's value, that the design floods belong to."""
        return self.sample.at

    @property
    def covariate(self) -> str | None:
        return self.sample.covariate.name if self.sample.covariate else None

    @property
    def per(self) -> int:
        """A decade, or one unit of the covariate."""
        return 1 if self.sample.covariate else 10

    @property
    def headline(self) -> int:
        """The position, among any fit's design floods, of the one to quote."""
        return headline(self.settings.return_periods, self.settings.minima)

    @property
    def clear(self) -> bool:
        """Whether the evidence for change is clear."""
        return (self.p_value if self.q_value is None else self.q_value) < SIGNIFICANCE

    @property
    def design_floods(self) -> Sequence[DesignFlood]:
        return self.selected.design_floods

    @property
    def curve(self) -> TrendCurve:
        assert self.selected.curve is not None
        return self.selected.curve

    @property
    def median_change(self) -> float:
        """The changing fit's rise in the median over the x observed, in standard deviations."""
        curve, x = self.changing.curve, self.sample.x
        assert curve is not None
        first, last = curve.fitted.flood(np.array([x.min(), x.max()]), 0.5)[0]
        return float(curve.sign * (last - first) / self.sample.values.std(ddof=1))

    @property
    def residuals(self) -> Array:
        """Each fitted year as a standard Gumbel variate, which it is if the answer is right."""
        curve, sample = self.curve, self.sample
        return -np.log(curve.fitted.hazard(sample.x, curve.sign * sample.values))[0]

    @cached_property
    def band(self) -> Array:
        """Rows of x, the quoted flood and its lower and upper limits, over every x asked about.

        A lone station's analysis works it out. One of a study does so only if it is plotted.
        """
        sample, years = self.sample, self.record.years
        assert years is not None
        reach = [*sample.x_of(years), sample.at, *sample.life_x]
        x = np.linspace(min(reach), max(reach), _POINTS_ALONG)
        return np.vstack([x, self.curve.along(x, self.settings.return_periods[self.headline])])

    def life_entry(self) -> Row:
        levels = _listed("risk", self.life_levels)
        return {
            "first_year": self.sample.life_years[0],
            "last_year": self.sample.life_years[-1],
            "levels": [with_factor(level, self.settings.factor) for level in levels],
            "risks": _listed("flow", self.life_risks),
        }

    def to_dict(self) -> Row:
        entry = self.record.summary() | {
            **row_of(self, "warnings", "covariate", "at"),
            "trend": {"clear": self.clear, "p_value": self.p_value, "q_value": self.q_value},
            "tests": [
                {"model": form, **test._asdict(), "p_value": test.p_value}
                for form, test in self.tests.items()
            ],
            "selected": self.selected.identity,
            "stationary": self.stationary.identity,
            "changing": self.changing.identity,
            "change": {"per": self.per} | {key: one._asdict() for key, one in self.change.items()},
            "fits": [fit.to_dict(self.settings.factor) for fit in self.fits],
        }
        if self.flows:
            entry["flows"] = to_plain(self.flows)
        if self.probability_ratios:
            entry["versus"] = self.sample.versus
            entry["probability_ratios"] = _listed("flow", self.probability_ratios)
        if self.sample.life_years:
            entry["life"] = self.life_entry()
        return entry

    def to_rows(self) -> Iterator[Row]:
        """A row for each fit and return period, then for each other measure."""
        station = with_factor(dict.fromkeys(_COLUMNS), self.settings.factor) | {
            "station": self.station,
            "n": self.record.n,
            "unit": self.record.unit,
            "trend_p_value": self.p_value,
            "trend_q_value": self.q_value,
            "covariate": self.covariate,
            "at": self.at,
            "warnings": codes_of(self.warnings),
        }

        def row_for(fit: TrendFit, measure: str | None, **more: object) -> Row:
            why = fit.reason or fit.objection
            row = station | fit.identity | fit.scores | {"measure": measure} | more
            row |= {"status": "failed" if fit.reason else "ok", "reason": why and str(why)}
            return row | {"selected": fit is self.selected, "level": fit.interval and level}

        level, factor = self.settings.level, self.settings.factor
        for fit in self.fits:
            row = row_for(fit, None, interval=fit.interval and fit.interval.method)
            for flood in fit.design_floods:
                yield with_factor(row | _flood_row(flood) | {"measure": "design-flood"}, factor)
            if fit.reason:
                yield row
        for name, one in self.change.items():
            yield row_for(self.changing, f"change-{name}", per=self.per, **one._asdict())
        for flow, one in self.probability_ratios.items():
            where = {"flow": flow, "versus": self.sample.versus}
            yield row_for(self.changing, "probability-ratio", **where, **one._asdict())
        for given in self.flows:
            one = Measured(given.return_period, given.lower, given.upper)
            yield row_for(self.selected, "return-period", flow=given.flow, **one._asdict())
        for risk, one in self.life_levels.items():
            yield with_factor(
                row_for(self.selected, "life-level", risk=risk, **one._asdict()), factor
            )
        for flow, one in self.life_risks.items():
            yield row_for(self.selected, "life-risk", flow=flow, **one._asdict())

    def design_rows(self) -> Iterator[Row]:
        """The answer, with the stationary estimate beside it."""
        fit = self.selected
        opening = {"station": self.station, "distribution": fit.distribution, "model": fit.model}
        for flood, unchanging in zip(fit.design_floods, self.stationary.design_floods, strict=True):
            row = (
                opening | {"at": self.at} | _flood_row(flood) | {"stationary": unchanging.estimate}
            )
            yield with_factor(row, self.settings.factor)


@dataclass(frozen=True, eq=False, repr=False)
class TrendStudy(ManyStations[TrendAnalysis]):
    """Every station that was given, in order, with false discoveries controlled across them."""

    stations: tuple[TrendAnalysis | FailedStation, ...]
    settings: TrendSettings

    _columns = _COLUMNS

    def design_rows(self) -> Iterator[Row]:
        return (row for one in self.analysed for row in one.design_rows())
