"""The results of a trend analysis, for one station and for many."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import DesignFlood, FlowFrequency, Interval
from hydrofreq.core.messages import Notice, codes_of
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import Row
from hydrofreq.methods.result import Result
from hydrofreq.methods.stations import ManyStations
from hydrofreq.methods.trend.curve import TrendCurve
from hydrofreq.methods.trend.model.evidence import SIGNIFICANCE, FormTest
from hydrofreq.methods.trend.sample import Sample
from hydrofreq.methods.trend.settings import TrendSettings
from hydrofreq.render.document import Section, View

_COLUMNS = (
    *("station", "status", "n", "unit", "distribution", "method", "model", "selected"),
    *("log_likelihood", "aicc", "deviance", "p_value", "trend_p_value", "trend_q_value"),
    *("covariate", "at", "measure", "return_period", "aep", "estimate", "lower", "upper"),
    *("interval", "level", "flow", "risk", "versus", "per", "reason", "warnings"),
)


class Measured(NamedTuple):
    """An estimate and its limits. Each is None where it is unbounded or was not found."""

    estimate: float | None
    lower: float | None
    upper: float | None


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
        names = ("log_likelihood", "aicc", "deviance", "p_value")
        return {name: getattr(self, name) for name in names}

    def to_dict(self) -> Row:
        if self.reason is not None:
            return self.identity | {"status": "failed", "reason": str(self.reason)}
        return self.identity | {
            "status": "ok",
            "parameters": dict(self.parameters),
            **self.scores,
            "selectable": self.objection is None,
            "objection": self.objection and str(self.objection),
            "interval": self.interval and self.interval.to_dict(),
            "design_floods": [flood.to_dict() for flood in self.design_floods],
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

    def to_dict(self) -> Row:
        def listed(key: str, measures: Mapping[float, Measured]) -> list[Row]:
            return [{key: name} | one._asdict() for name, one in measures.items()]

        sample = self.sample
        entry = self.record.summary() | {
            "warnings": [notice.to_dict() for notice in self.warnings],
            "covariate": self.covariate,
            "at": self.at,
            "trend": {"clear": self.clear, "p_value": self.p_value, "q_value": self.q_value},
            "tests": [
                {"model": form, **test._asdict(), "p_value": test.p_value}
                for form, test in self.tests.items()
            ],
            "selected": self.selected.identity,
            "stationary": self.stationary.identity,
            "changing": self.changing.identity,
            "change": {"per": self.per} | {key: one._asdict() for key, one in self.change.items()},
            "fits": [fit.to_dict() for fit in self.fits],
        }
        if self.flows:
            entry["flows"] = [flow.to_dict() for flow in self.flows]
        if self.probability_ratios:
            entry["versus"] = sample.versus
            entry["probability_ratios"] = listed("flow", self.probability_ratios)
        if sample.life_years:
            entry["life"] = {
                "first_year": sample.life_years[0],
                "last_year": sample.life_years[-1],
                "levels": listed("risk", self.life_levels),
                "risks": listed("flow", self.life_risks),
            }
        return entry

    def to_rows(self) -> Iterator[Row]:
        """A row for each fit and return period, then for each other measure."""
        station = dict.fromkeys(_COLUMNS) | {
            "station": self.station,
            "n": self.record.n,
            "unit": self.record.unit,
            "trend_p_value": self.p_value,
            "trend_q_value": self.q_value,
            "covariate": self.covariate,
            "at": self.at,
            "warnings": codes_of(self.warnings),
        }

        def row_of(fit: TrendFit, measure: str | None, **more: object) -> Row:
            why = fit.reason or fit.objection
            row = station | fit.identity | fit.scores | {"measure": measure} | more
            row |= {"status": "failed" if fit.reason else "ok", "reason": why and str(why)}
            return row | {"selected": fit is self.selected, "level": fit.interval and level}

        level = self.settings.level
        for fit in self.fits:
            row = row_of(fit, None, interval=fit.interval and fit.interval.method)
            for flood in fit.design_floods:
                numbers = flood.to_dict()
                del numbers["predictive"]
                yield row | numbers | {"measure": "design-flood"}
            if fit.reason:
                yield row
        for name, one in self.change.items():
            yield row_of(self.changing, f"change-{name}", per=self.per, **one._asdict())
        for flow, one in self.probability_ratios.items():
            where = {"flow": flow, "versus": self.sample.versus}
            yield row_of(self.changing, "probability-ratio", **where, **one._asdict())
        for given in self.flows:
            one = Measured(given.return_period, given.lower, given.upper)
            yield row_of(self.selected, "return-period", flow=given.flow, **one._asdict())
        for risk, one in self.life_levels.items():
            yield row_of(self.selected, "life-level", risk=risk, **one._asdict())
        for flow, one in self.life_risks.items():
            yield row_of(self.selected, "life-risk", flow=flow, **one._asdict())

    def design_rows(self) -> Iterator[Row]:
        """The answer, with the stationary estimate beside it."""
        fit = self.selected
        opening = {"station": self.station, "distribution": fit.distribution, "model": fit.model}
        for flood, unchanging in zip(fit.design_floods, self.stationary.design_floods, strict=True):
            numbers = flood.to_dict()
            del numbers["predictive"]
            yield opening | {"at": self.at} | numbers | {"stationary": unchanging.estimate}

    def _view(self) -> View:
        from hydrofreq.methods.trend.view import trend_view

        return trend_view(self)

    def _section(self) -> Section:
        from hydrofreq.methods.trend.section import trend_section

        return trend_section(self)


@dataclass(frozen=True, eq=False, repr=False)
class TrendStudy(ManyStations[TrendAnalysis]):
    """Every station that was given, in order, with false discoveries controlled across them."""

    stations: tuple[TrendAnalysis | FailedStation, ...]
    settings: TrendSettings

    def to_rows(self) -> Iterator[Row]:
        for station in self.stations:
            if isinstance(station, FailedStation):
                yield dict.fromkeys(_COLUMNS) | station.to_dict()
            else:
                yield from station.to_rows()

    def _view(self) -> View:
        from hydrofreq.methods.trend.study_view import study_view

        return study_view(self)

    def _section(self) -> Section:
        from hydrofreq.methods.trend.section import study_section

        return study_section(self)
