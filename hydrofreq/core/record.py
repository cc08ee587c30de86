"""The data that readers produce and analyses consume."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Integers
from hydrofreq.core.digits import digits_for, number
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, joined, say, say_count
from hydrofreq.core.series import DatedSeries as DatedSeries
from hydrofreq.core.windows import Duration, Season
from hydrofreq.core.years import EVERY_YEAR, YearChoice, year_spans

LONGEST_HISTORY = 100_000
_GIVE_NUMBERS = say("give a row of finite numbers, and leave out years that have no value")
_KNOWN = {
    "quantity": ("flow", "rain", "level", "wind", "temperature", "other"),
    "extreme": ("max", "min"),
    "year_start": tuple(range(1, 13)),
}


@dataclass(frozen=True)
class Omission:
    """Something in the file that is not among a record's values, and why."""

    place: str
    reason: str
    year: int | None = None
    value: float | None = None

    @classmethod
    def of_year(cls, year: int, reason: str, value: float | None = None) -> Omission:
        """A whole year of a dated series, which has no one place in the file."""
        return cls(say("year {year}", year=year), reason, year, value)


@dataclass(frozen=True)
class PassedOver:
    """What a file holds besides its records.

    `columns` are the headers of columns of numbers that no role explains, `rows` counts the rows
    under the header that are totals, notes or of another measure, and
    `sheets` and `members` (of an archive) are names. `years` are those that the user excluded.
    """

    columns: tuple[str, ...] = ()
    rows: int = 0
    sheets: tuple[str, ...] = ()
    members: tuple[str, ...] = ()
    years: tuple[int, ...] = ()

    def __add__(self, other: PassedOver) -> PassedOver:
        return PassedOver(
            self.columns + other.columns,
            self.rows + other.rows,
            self.sheets + other.sheets,
            self.members + other.members,
            self.years + other.years,
        )

    def __bool__(self) -> bool:
        return self != PassedOver()

    @property
    def phrases(self) -> list[str]:
        """For people: one phrase for each kind of thing, with its first few names."""
        phrases = []
        if self.years:
            spans = year_spans(self.years)
            phrases.append(say_count(len(self.years), "year {years}", "years {years}", years=spans))
        if self.columns:
            phrases.append(
                say_count(
                    len(self.columns),
                    "column {names}",
                    "{count:,} columns ({names})",
                    names=_first_few(self.columns),
                )
            )
        if self.rows:
            phrases.append(say_count(self.rows, "{count} row", "{count:,} rows"))
        if self.sheets:
            phrases.append(
                say_count(
                    len(self.sheets),
                    "sheet {names}",
                    "{count:,} sheets ({names})",
                    names=_first_few(self.sheets),
                )
            )
        if self.members:
            phrases.append(
                say_count(
                    len(self.members),
                    "file {names}",
                    "{count:,} files ({names})",
                    names=_first_few(self.members),
                )
            )
        return phrases


def _first_few(names: tuple[str, ...], most: int = 6) -> str:
    return ", ".join(names[:most]) + (", ..." if len(names) > most else "")


@dataclass(frozen=True)
class ColumnRole:
    """A column's part in a table. `role` is for programs, and `title` and `evidence` for people."""

    position: int
    header: str
    role: str
    title: str
    evidence: str


@dataclass(frozen=True)
class Explanation:
    """How a table was read, and the words of the options that state the same."""

    columns: tuple[ColumnRole, ...]
    options: tuple[str, ...]


@dataclass(frozen=True)
class Source:
    """Where a record came from. `inferred` holds what the reader decided, by name."""

    path: str
    layout: str
    sha256: str
    inferred: dict[str, str] = field(default_factory=dict)
    passed_over: PassedOver = PassedOver()
    plan: Explanation | None = None


@dataclass(frozen=True)
class FloodInterval:
    """A year's peak outside the systematic sample: historic, or known only as a range."""

    year: int
    lower: float
    upper: float
    codes: tuple[str, ...] = ()
    historic: bool = False


@dataclass(frozen=True)
class PerceptionPeriod:
    """Years in which any flood between `lower` and `upper` would have been recorded."""

    first_year: int
    last_year: int
    lower: float
    upper: float = math.inf


@dataclass(frozen=True, eq=False)
class ListedPeaks:
    """Every peak above `threshold`, as an agency lists them. `times` is datetime64[s], in order.

    The record runs from day `first` to day `last`, less the `gaps`; both ends are included.
    """

    times: Array
    values: Array
    threshold: float
    first: np.datetime64
    last: np.datetime64
    gaps: tuple[tuple[np.datetime64, np.datetime64], ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """One station's annual maxima, or minima.

    `values` is the systematic sample, in the order of `years` where years are known. `codes`
    holds each value's agency codes where the file has any. Floods that are not exact systematic
    values are in `intervals`, and never in `values`.

    `column` is the header that the values stood under. `quantity` is flow, rain, level, wind,
    temperature or other, and `extreme` is max or min. A year starts in month `year_start`, and is
    named by the calendar year of its start, or of its end where `named_by_end`. Each of these is
    None where it is not known. With a `duration` the values are extremes of a moving mean (for
    rain, a moving sum), and with a `season` they are taken within it. `cause` is the kind of
    flood, where the file labels each and the record holds one kind. `site` has the
    latitude, longitude, area_km2 and elevation_m that an agency's file states. Years outside
    `choice` were left out at the user's wish, and nothing is taken to be known of them.

    A record puts its years in order, and refuses a repeated year or a value that is not finite.
    """

    station: str
    values: Array
    years: Integers | None = None
    unit: str | None = None
    source: Source | None = None
    omitted: tuple[Omission, ...] = ()
    warnings: tuple[Notice, ...] = ()
    codes: tuple[tuple[str, ...], ...] | None = None
    intervals: tuple[FloodInterval, ...] = ()
    perception: tuple[PerceptionPeriod, ...] = ()
    dated: DatedSeries | None = None
    column: str | None = None
    quantity: str | None = None
    extreme: str | None = None
    year_start: int | None = None
    named_by_end: bool = False
    duration: Duration | None = None
    season: Season | None = None
    peaks: ListedPeaks | None = None
    cause: str | None = None
    site: dict[str, float] | None = None
    choice: YearChoice = EVERY_YEAR

    def __post_init__(self) -> None:
        values = self._numbers(self.values, "values")
        settled: dict[str, Any] = {"values": values}
        if self.codes is not None:
            self._check_length(self.codes, "codes")
        if self.years is not None:
            settled["years"] = years = self._whole_years(self.years)
            if np.count_nonzero(years[1:] <= years[:-1]):
                order = self._order_of(years)
                settled = {"values": values[order], "years": years[order]}
                settled["codes"] = self.codes and tuple(self.codes[i] for i in order.tolist())
        for name, choices in _KNOWN.items():
            if (given := getattr(self, name)) is not None and given not in choices:
                advice = say("choose from {names}", names=", ".join(map(str, choices)))
                raise self._wrong(name, given, advice)
        for name, kind in (("duration", Duration), ("season", Season)):
            if (given := getattr(self, name)) is not None:
                try:
                    settled[name] = kind.parse(given)
                except ValueError as error:
                    raise self._wrong(name, given, error.args[0]) from None
        for name, value in settled.items():
            object.__setattr__(self, name, value)

    def _wrong(self, name: str, given: object, advice: str) -> InputError:
        words = {"where": self.label, "name": name, "given": given, "advice": advice}
        return InputError(say("{where}: `{name}` cannot hold {given}; {advice}", **words))

    def _numbers(self, given: Any, name: str) -> Array:
        try:
            numbers = np.asarray(given.filled(np.nan) if hasattr(given, "filled") else given, float)
        except (TypeError, ValueError):
            raise self._wrong(name, repr(given)[:40], _GIVE_NUMBERS) from None
        if numbers.ndim != 1:
            raise self._wrong(name, say("the shape {shape}", shape=numbers.shape), _GIVE_NUMBERS)
        if np.count_nonzero(finite := np.isfinite(numbers)) < len(numbers):
            raise self._wrong(name, numbers[~finite][0], _GIVE_NUMBERS)
        return numbers

    def _check_length(self, given: Any, name: str) -> None:
        if len(given) != self.n:
            count = say_count(len(given), "{count} entry", "{count} entries")
            raise self._wrong(name, count, say("give one for each of {n} values", n=self.n))

    def _whole_years(self, given: Any) -> Integers:
        years = np.asarray(given)
        if years.dtype.kind in "mM":
            raise self._wrong("years", years.dtype, say("give whole numbers"))
        if years.dtype.kind != "i" or years.ndim != 1:
            years = self._numbers(given, "years")
            if (odd := years[years % 1 != 0]).size:
                raise self._wrong("years", odd[0], say("give whole numbers"))
        self._check_length(years, "years")
        return years.astype(np.int64, copy=False)

    def _order_of(self, years: Integers) -> Integers:
        order = np.argsort(years, kind="stable")
        if (again := years[order][1:][np.diff(years[order]) == 0]).size:
            twice = say("{year} twice", year=again[0])
            raise self._wrong("years", twice, say("give one value for each year"))
        return order

    @property
    def counted(self) -> str:
        """How many values, and of what kind: 30 annual maxima."""
        if self.extreme == "max":
            return say_count(self.n, "{count} annual maximum", "{count} annual maxima")
        if self.extreme == "min":
            return say_count(self.n, "{count} annual minimum", "{count} annual minima")
        return say_count(self.n, "{count} value", "{count} values")

    def __repr__(self) -> str:
        parts = [self.counted]
        if self.duration:
            parts.append(say("duration {duration}", duration=self.duration))
        if self.season:
            parts.append(say("season {season}", season=self.season))
        if self.first_year is not None:
            parts.append(joined([str(self.first_year), str(self.last_year)], "-"))
        if self.n:
            least, most = (number(end, self.digits + 2) for end in np.sort(self.values)[[0, -1]])
            span = say("from {least} to {most}", least=least, most=most)
            parts.append(joined([span, f"({self.unit})"], " ") if self.unit else span)
        if self.intervals:
            parts.append(say("{count} outside the systematic sample", count=len(self.intervals)))
        if self.omitted:
            parts.append(say("{count} left out", count=len(self.omitted)))
        if self.warnings:
            codes = ", ".join(dict.fromkeys(notice.code for notice in self.warnings))
            parts.append(say("warnings: {codes}", codes=codes))
        return f"<Record {self.station!r}: {joined(parts)}>"

    @property
    def digits(self) -> int:
        """Significant digits enough to tell this record's values apart."""
        return digits_for(self.values.tolist())

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def first_year(self) -> int | None:
        return None if self.years is None or not self.n else int(self.years[0])

    @property
    def last_year(self) -> int | None:
        return None if self.years is None or not self.n else int(self.years[-1])

    @property
    def path(self) -> str | None:
        return self.source.path if self.source else None

    @property
    def passed_over(self) -> PassedOver:
        in_file = self.source.passed_over if self.source else PassedOver()
        if self.choice is EVERY_YEAR:
            return in_file
        return replace(in_file, years=tuple(self.years_excluded))

    @property
    def label(self) -> str:
        """How an error message names this record."""
        if self.source is None or self.source.path == self.station:
            return say("station {name}", name=self.station)
        return say("{path}, station {name}", path=self.source.path, name=self.station)

    @property
    def years_excluded(self) -> list[int]:
        """The years of the record that the user chose not to use."""
        years = {gone.year for gone in self.omitted if gone.year is not None}
        return sorted(year for year in years if year not in self.choice)

    @property
    def unusable(self) -> list[Omission]:
        """What was left out for any other reason."""
        return [gone for gone in self.omitted if gone.year is None or gone.year in self.choice]

    def summary(self) -> dict[str, Any]:
        """The keys that open every station's entry in JSON output."""
        return {
            "station": self.station,
            "status": "ok",
            "n": self.n,
            "first_year": self.first_year,
            "last_year": self.last_year,
            "unit": self.unit,
            "left_out": len(self.omitted),
            "column": self.column,
            "quantity": self.quantity,
            "duration": self.duration and str(self.duration),
            "season": self.season and str(self.season),
            "unused_columns": list(self.passed_over.columns),
            "values_by_year": self._by_year(),
            "years_excluded": self.years_excluded,
        }

    def _by_year(self) -> dict[str, float] | None:
        if self.years is None:
            return None
        return dict(zip(map(str, self.years.tolist()), self.values.tolist(), strict=True))


@dataclass(frozen=True)
class FailedStation:
    """A station that could not be read or analysed. In a batch it takes its result's place."""

    station: str
    reason: str
    path: str | None = None

    @classmethod
    def of(cls, record: Record, error: InputError) -> FailedStation:
        return cls(record.station, error.args[0], record.path)

    def to_dict(self) -> dict[str, Any]:
        return {"station": self.station, "status": "failed", "reason": str(self.reason)}
