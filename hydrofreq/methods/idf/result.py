"""The result of an intensity-duration-frequency analysis, as JSON objects and tidy rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import DesignFlood, FloodCurve, Interval
from hydrofreq.core.messages import Notice, codes_of, say
from hydrofreq.core.options import Option
from hydrofreq.core.rows import Row, finite, whole_if_so
from hydrofreq.core.windows import HOUR, Duration
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.idf.curves import IdfCurves, JointCurves
from hydrofreq.methods.idf.equations import GeneralEquation, PowerLaw
from hydrofreq.methods.idf.maxima import RainMaxima
from hydrofreq.methods.idf.settings import IdfSettings
from hydrofreq.methods.idf.storm import DesignStorm
from hydrofreq.methods.result import Result
from hydrofreq.render.document import Section, View


@dataclass(frozen=True)
class DesignRainfall:
    """One duration's design depths. `n` is 0 where it is only read off the joint curves.

    `factor` is what its maxima were multiplied by, and `fit` is the separate model's.
    """

    duration: Duration
    n: int
    depths: Sequence[DesignFlood]
    interval: Interval | None
    factor: float = 1.0
    fit: Fit | None = None

    @property
    def intensities(self) -> list[DesignFlood]:
        """Per hour."""
        hours = self.duration.seconds / HOUR

        def rate(depth: float | None) -> float | None:
            return None if depth is None else depth / hours

        return [
            DesignFlood(one.return_period, one.estimate / hours, rate(one.lower), rate(one.upper))
            for one in self.depths
        ]

    def design(self) -> list[Row]:
        return [
            {
                "return_period": whole_if_so(depth.return_period),
                "aep": depth.aep,
                "depth": depth.estimate,
                "intensity": rate.estimate,
                "lower": rate.lower,
                "upper": rate.upper,
                "depth_lower": depth.lower,
                "depth_upper": depth.upper,
            }
            for depth, rate in zip(self.depths, self.intensities, strict=True)
        ]

    def to_dict(self) -> Row:
        fit = self.fit
        return {
            "minutes": whole_if_so(self.duration.minutes),
            "n": self.n,
            "factor": self.factor,
            "distribution": fit.distribution if fit else "gev",
            "method": fit.method if fit else "ml",
            "parameters": fit and dict(fit.parameters),
            "interval": self.interval and self.interval.to_dict(),
            "design": self.design(),
        }


@dataclass(frozen=True, eq=False, repr=False)
class IdfAnalysis(Result):
    """A station's design rainfall by duration and return period.

    `observed` holds the annual maxima as read, and `maxima` those that were fitted, after any
    correction for fixed intervals. Both equations need two durations or more.
    """

    settings: IdfSettings
    observed: RainMaxima
    maxima: RainMaxima
    curves: IdfCurves
    durations: tuple[DesignRainfall, ...]
    equation: GeneralEquation | None = None
    power_laws: tuple[PowerLaw, ...] = ()
    storms: tuple[DesignStorm, ...] = ()
    warnings: tuple[Notice, ...] = ()

    @property
    def station(self) -> str:
        return self.maxima.gauge.station

    @property
    def unit(self) -> str | None:
        """Of depth."""
        return self.maxima.gauge.unit

    def curve(self, duration: Any) -> FloodCurve:
        """The design depths of one duration, such as "45min", at any return periods."""
        length = Option("--duration", "", Duration.parse).read(duration)
        if self.settings.model == "separate" and length not in self.maxima.durations:
            raise OptionError(
                say(
                    "{duration} was not fitted; only [[--model joint]] gives other durations",
                    duration=length,
                )
            )
        return self.curves.at(length.seconds / HOUR)

    def _joint_entry(self) -> Row | None:
        if not isinstance(self.curves, JointCurves):
            return None
        fit = self.curves.fit
        return {"parameters": fit.parameters, "log_likelihood": fit.log_likelihood}

    def to_dict(self) -> Row:
        """The station's entry in JSON output. `n` is the number of years with any value."""
        maxima, observed = self.maxima, self.observed
        years = None if maxima.years is None else maxima.years.tolist()
        general = self.equation and asdict(self.equation)
        return maxima.gauge.summary() | {
            "n": maxima.depths.shape[1],
            "first_year": years and years[0],
            "last_year": years and years[-1],
            "warnings": [notice.to_dict() for notice in self.warnings],
            "intensity_unit": maxima.intensity_unit,
            "step_minutes": maxima.step and whole_if_so(maxima.step.minutes),
            "model": self.settings.model,
            "joint": self._joint_entry(),
            "durations": [one.to_dict() for one in self.durations],
            "equation": general,
            "power_laws": [asdict(law) for law in self.power_laws],
            "storms": [
                {"return_period": whole_if_so(storm.return_period), "blocks": storm.blocks()}
                for storm in self.storms
            ],
            "annual_maxima": [
                {
                    "minutes": whole_if_so(one.minutes),
                    "years": years,
                    "depths": list(map(finite, row)),
                }
                for one, row in zip(observed.durations, observed.depths.tolist(), strict=True)
            ],
        }

    def _design_rows(self) -> list[Row]:
        return [
            {"minutes": whole_if_so(one.duration.minutes), "n": one.n} | entry
            for one in self.durations
            for entry in one.design()
        ]

    def to_rows(self) -> list[Row]:
        """A row for each duration and return period; or for each block of a design storm."""
        codes = codes_of(self.warnings)
        closing = {"unit": self.unit, "model": self.settings.model, "warnings": codes}
        rows = [
            {"return_period": whole_if_so(storm.return_period)} | block
            for storm in self.storms
            for block in storm.blocks()
        ]
        if not rows:
            level = None if self.settings.interval == "none" else self.settings.level
            rows = [row | {"level": level} for row in self._design_rows()]
        return [{"station": self.station} | row | closing for row in rows]

    def _view(self) -> View:
        from hydrofreq.methods.idf.plots import draw_curves, draw_idf
        from hydrofreq.methods.idf.view import idf_blocks

        return View(
            "idf",
            self.settings.to_dict(),
            payload=lambda: {"stations": [self.to_dict()]},
            rows=self.to_rows,
            blocks=lambda: idf_blocks(self),
            warnings=self.warnings,
            draw=lambda figure: draw_idf(figure, self),
            draw_on=lambda axes: draw_curves(axes, self),
            design_rows=self._design_rows,
        )

    def _section(self) -> Section:
        from hydrofreq.methods.idf.section import idf_section

        return idf_section(self)
