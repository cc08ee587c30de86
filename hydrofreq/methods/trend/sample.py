"""A record matched with what it may change with: the year, or a covariate."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.digits import number
from hydrofreq.core.errors import InputError
from hydrofreq.core.floods import require_scalable
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.record import Record
from hydrofreq.core.years import year_spans
from hydrofreq.fitting.batches import count_zeros, require_fittable
from hydrofreq.methods.trend.settings import TrendSettings

LEAST_YEARS = 15
_LEAST_VARYING_YEARS = 3
_FARTHEST_SPANS = 20


@dataclass(frozen=True)
class Covariate:
    """A value for each year, which may run on past the record. `path` is where it was read."""

    name: str
    by_year: Mapping[int, float]
    path: str | None = None
    warnings: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False)
class Sample:
    """The years that are fitted, which leave out any of zero flow, and the x that are asked about.

    `at_year` is the year whose covariate `at` is, where it was chosen by year.
    """

    record: Record
    covariate: Covariate | None
    years: Integers
    values: Array
    x: Array
    at: float
    at_year: int | None
    versus: float | None
    life_years: range
    life_x: Array

    @property
    def wet_share(self) -> float:
        return len(self.values) / self.record.n

    def x_of(self, years: Integers) -> Array:
        """NaN where the covariate is not known."""
        if self.covariate is None:
            return years.astype(float)
        return np.array([self.covariate.by_year.get(year, np.nan) for year in years.tolist()])

    def describe(self, x: float) -> str:
        """1989, or gmst = 0.62."""
        if self.covariate is None:
            return number(x, 6)
        return f"{self.covariate.name} = {number(x, 6)}"


def sample_of(record: Record, covariate: Covariate | None, settings: TrendSettings) -> Sample:
    """Refuse a record, or a question about it, that a trend could not honestly answer."""
    require_scalable(record, settings.factor)
    years, values = _fitted_years(record, settings)
    assert record.years is not None
    first, last = int(record.years[0]), int(record.years[-1])
    start = last + 1 if settings.life_start is None else settings.life_start
    life = range(start, start + (settings.life or 0))
    versus, at_year = settings.versus, None
    if covariate is None:
        x, at = years.astype(float), float(last) if settings.at is None else settings.at
        end = np.inf if settings.extrapolate else max(last, at)
        life_x = np.minimum(np.array(life, float), end)
    else:
        _require_years(record, covariate, record.years.tolist(), life)
        x, life_x = (np.array([covariate.by_year[y] for y in some]) for some in (years, life))
        _require_variation(record, covariate, x)
        at, at_year = _value_or_year(covariate, settings.at, last)
        versus = _value_or_year(covariate, versus, first)[0]
        versus = None if settings.versus is None and versus == at else versus
    sample = Sample(record, covariate, years, values, x, at, at_year, versus, life, life_x)
    _require_within_reach(sample)
    return sample


def _fitted_years(record: Record, settings: TrendSettings) -> tuple[Integers, Array]:
    if record.years is None:
        raise InputError(
            say(
                "{record}: the values have no years, and a trend needs them; give each its year",
                record=record.label,
            )
        )
    zeros = count_zeros(record) if record.n else 0
    if zeros and settings.minima:
        raise InputError(
            say(
                "{record}: {zeros} of the minima are zero, and none of these forms can follow a "
                "river that runs dry; [[hydrofreq check]] tests such a record for trend",
                record=record.label,
                zeros=zeros,
            )
        )
    if record.n - zeros < LEAST_YEARS:
        raise InputError(
            say_count(
                record.n - zeros,
                "{record}: {count} year{wet} is too few for a trend, which needs at least {least}; "
                "supply a longer record, or use [[hydrofreq fit]]",
                "{record}: {count} years{wet} are too few for a trend, which needs at least "
                "{least}; supply a longer record, or use [[hydrofreq fit]]",
                record=record.label,
                wet=joined(["", say("above zero")], " ") if zeros else "",
                least=LEAST_YEARS,
            )
        )
    require_fittable(record)
    wet = record.values != 0 if zeros else slice(None)
    return record.years[wet], record.values[wet]


def _require_years(record: Record, covariate: Covariate, years: list[int], life: range) -> None:
    names = {"record": record.label, "name": covariate.name}
    if covariate.path and covariate.path != record.path:
        names["name"] = f"{covariate.name} ({covariate.path})"
    if missing := set(years) - covariate.by_year.keys():
        problem = say(
            "{record}: the covariate {name} has no value for {years}; add those years to it, "
            "or take them out of the record",
            years=year_spans(missing),
            **names,
        )
        gaps = [one.message for one in covariate.warnings if one.code == "gap-mark"]
        raise InputError(joined([problem, *gaps], ". "))
    if missing := set(life) - covariate.by_year.keys():
        raise InputError(
            say(
                "{record}: the covariate {name} has no value for {years}, within the design life; "
                "add rows with its projected values, or change [[--life]] or [[--life-start]]",
                years=year_spans(missing),
                **names,
            )
        )


def _require_variation(record: Record, covariate: Covariate, x: Array) -> None:
    usual = np.median(x)
    varying = np.count_nonzero(np.abs(x - usual) > 1e-12 * abs(usual))
    if varying < _LEAST_VARYING_YEARS:
        raise InputError(
            say(
                "{record}: the covariate {name} is constant, at {value:g}, in {same} of the {n} "
                "years, so its effect cannot be measured; give one that varies",
                record=record.label,
                name=covariate.name,
                value=usual,
                same=len(x) - varying,
                n=len(x),
            )
        )


def _value_or_year(
    covariate: Covariate, given: float | None, year: int
) -> tuple[float, int | None]:
    """A number that is one of the covariate's years, and nowhere near its values, is that year."""
    if given is not None:
        low, high = min(covariate.by_year.values()), max(covariate.by_year.values())
        if given not in covariate.by_year or 2 * low - high <= given <= 2 * high - low:
            return given, None
        year = int(given)
    return covariate.by_year[year], year


def _require_within_reach(sample: Sample) -> None:
    low, high = sample.x.min(), sample.x.max()
    asked = [("--at", sample.at), ("--versus", sample.versus)]
    for flag, x in [*asked, *(("--life", x) for x in sample.life_x.tolist())]:
        if x is not None and max(low - x, x - high) > _FARTHEST_SPANS * (high - low):
            raise InputError(
                say(
                    "{record}: [[{flag}]] reaches {x}, far outside the {low} to {high} that was "
                    "observed; keep nearer to that range",
                    record=sample.record.label,
                    flag=flag,
                    x=sample.describe(x),
                    low=number(low, 6),
                    high=number(high, 6),
                )
            )
    if sample.versus == sample.at:
        raise InputError(
            say(
                "{record}: [[--versus]] and [[--at]] are both {x}; give two different values",
                record=sample.record.label,
                x=sample.describe(sample.at),
            )
        )
