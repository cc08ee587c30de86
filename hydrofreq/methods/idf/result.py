"""The result of an intensity-duration-frequency analysis, as JSON objects and tidy rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import FACTORED, DesignFlood, FloodCurve, Interval, with_factor
from hydrofreq.core.messages import Notice, codes_of, say
from hydrofreq.core.options import Option
from hydrofreq.core.rows import Row, finite, to_plain, whole_if_so
from hydrofreq.core.windows import HOUR, Duration
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.idf.curves import JointCurves, ScaledCurve, SeparateCurves, scaled
from hydrofreq.methods.idf.equations import GeneralEquation, PowerLaw
from hydrofreq.methods.idf.frequent import FrequentRain
from hydrofreq.methods.idf.maxima import RainMaxima, hours_of
from hydrofreq.methods.idf.ratios import USUAL_DURATIONS, Ratios
from hydrofreq.methods.idf.settings import IdfSettings
from hydrofreq.methods.idf.storm import DesignStorm, StormPattern
from hydrofreq.methods.result import Result

_LATER_COLUMNS = (
    *FACTORED,
    "factored_intensity",
    "factored_cumulative_depth",
    "allowance",
    "ratio",
    "per_year",
)


@dataclass(frozen=True)
class DesignRainfall:
    """One duration's design depths. `n` is 0 where it is only read off the curves.

    `factor` is what its maxima were multiplied by, and `fit` is the separate model's. `ratio` is
    its share of the shortest fitted duration, where it comes from ratios. `allowance` is the
    multiple that --factor and --warming give beside the plain depths.
    """

    duration: Duration
    n: int
    depths: Sequence[DesignFlood]
    interval: Interval | None
    factor: float = 1.0
    fit: Fit | None = None
    ratio: float | None = None
    allowance: float | None = None

    @property
    def intensities(self) -> list[DesignFlood]:
        """Per hour."""
        return [scaled(one, HOUR / self.duration.seconds) for one in self.depths]

    def _factored(self, depth: DesignFlood) -> Row:
        if self.allowance is None:
            return {}
        row = with_factor(depth._asdict(), self.allowance)
        return {name: row[name] for name in FACTORED} | {
            "factored_intensity": row["factored"] * HOUR / self.duration.seconds,
            "allowance": self.allowance,
        }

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
            | self._factored(depth)
            | ({"per_year": 1 / depth.return_period} if depth.return_period <= 1 else {})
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
            "parameters": dict(fit.parameters) if fit and not self.ratio else None,
            "interval": to_plain(self.interval),
            "design": self.design(),
            "ratio": self.ratio,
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
    curves: JointCurves | SeparateCurves
    durations: tuple[DesignRainfall, ...]
    equation: GeneralEquation | None = None
    power_laws: tuple[PowerLaw, ...] = ()
    storms: tuple[DesignStorm, ...] = ()
    warnings: tuple[Notice, ...] = ()
    fixed_interval_factors: tuple[float, ...] = ()
    ratios: Ratios | None = None
    pattern: StormPattern | None = None
    frequent: FrequentRain | None = None

    @property
    def station(self) -> str:
        return self.maxima.gauge.station

    @property
    def unit(self) -> str | None:
        """Of depth."""
        return self.maxima.gauge.unit

    @property
    def corrected(self) -> bool:
        """Whether the maxima were raised for fixed intervals."""
        return any(factor != 1 for factor in self.fixed_interval_factors)

    def ratio(self, hours: Array) -> Array:
        """To the depth of the shortest fitted duration, where ratios apply; elsewhere 1."""
        if self.ratios is None:
            return np.ones(len(hours))
        anchor = self.maxima.hours[0]
        shares = self.ratios.shares(np.append(np.minimum(hours, anchor), anchor))
        return shares[:-1] / shares[-1]

    def _fitted_hours(self, hours: Array) -> Array:
        return np.maximum(hours, self.maxima.hours[0]) if self.ratios else hours

    def depths(self, hours: Array, periods: Array) -> Array:
        """(durations, periods) estimates. A period of 1 or less must be one that was asked for."""
        fitted, depths = self._fitted_hours(hours), np.empty((len(hours), len(periods)))
        often = periods <= 1
        if not often.all():
            depths[:, ~often] = self.curves.depths(fitted, periods[~often])
        if often.any():
            assert self.frequent is not None
            depths[:, often] = self.frequent.depths(fitted, periods[often].tolist())
        return self.ratio(hours)[:, None] * depths

    @property
    def known_durations(self) -> list[Duration]:
        """Those that have maxima, and those of any ratios from the shortest that is shown."""
        fitted = self.maxima.durations
        short = [one.duration for one in self.durations if one.ratio]
        between = [one for one in USUAL_DURATIONS if short and short[0] < one < fitted[0]]
        return sorted({*short, *between, *fitted})

    def curve(self, duration: Any) -> FloodCurve:
        """The design depths of one duration, such as "45min", at any return periods."""
        length = Option("--duration", "", Duration.parse).read(duration)
        by_ratios = self.ratios and length < self.maxima.durations[0]
        if self.settings.model == "separate" and not (by_ratios or length in self.maxima.durations):
            raise OptionError(
                say(
                    "{duration} was not fitted; only [[--model joint]] gives other durations",
                    duration=length,
                )
            )
        hours = hours_of([length])
        curve = self.curves.at(self._fitted_hours(hours).item())
        return ScaledCurve(curve, self.ratio(hours).item()) if by_ratios else curve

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
            "warnings": to_plain(self.warnings),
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

    def design_rows(self) -> list[Row]:
        return [
            {"minutes": whole_if_so(one.duration.minutes), "n": one.n}
            | entry
            | ({"ratio": one.ratio} if self.ratios else {})
            | ({"per_year": entry.get("per_year")} if self.frequent else {})
            for one in self.durations
            for entry in one.design()
        ]

    def to_rows(self) -> list[Row]:
        """A row for each duration and return period; or for each block of a design storm."""
        rows = [
            {"return_period": whole_if_so(storm.return_period)} | block
            for storm in self.storms
            for block in storm.blocks()
        ]
        closing = {
            "unit": self.unit,
            "model": self.settings.model,
            "warnings": codes_of(self.warnings),
        }
        if self.storms:
            unit = f"{self.unit} " if self.unit else ""
            closing["depth_unit"] = f"{unit}per {self.storms[0].step} block"
            closing["intensity_unit"] = self.maxima.intensity_unit or "per hour"
        else:
            level = None if self.settings.interval == "none" else self.settings.level
            rows = [row | {"level": level} for row in self.design_rows()]
        rows = [{"station": self.station} | row | closing for row in rows]
        # Columns that came later stand last, where they move no other.
        return [
            dict(sorted(row.items(), key=lambda item: item[0] in _LATER_COLUMNS)) for row in rows
        ]
