"""What a user can tell the reader in place of letting it infer."""

from __future__ import annotations

import codecs
from dataclasses import dataclass, fields
from typing import Any

from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import (
    Option,
    at_least,
    option_field,
    options_of,
    real,
    several,
    switch,
    whole,
)
from hydrofreq.core.terms import QUANTITIES
from hydrofreq.core.windows import Duration, Season
from hydrofreq.core.years import EVERY_YEAR, YearChoice, year_span

_DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}
ACROSS = ("stations", "years", "months", "days", "hours", "durations")
RAIN_VALUES = ("depth", "intensity", "running-total")


def _text(flag: str, metavar: str, help: str, common: bool = False) -> Any:
    return option_field(Option(flag, help, metavar=metavar, common=common))


def _marks(given: Any) -> tuple[str, ...]:
    """One mark or several, as numbers given together come as one item: (-99, -999)."""
    return tuple(str(mark).strip() for mark in several(given))


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for the reader. A column is given by its header or by its position, from 1.

    `unit` labels the values and does not convert them. With `minima`, daily and sub-daily series
    are reduced to each year's smallest value, and `keep_larger` keeps the smaller of two. With a
    `cause_column`, a station has one record for each kind of flood that the column names. With
    `explain`, a record's source holds the plan of its table.
    """

    value_column: str | None = _text(
        "--value-column", "COLUMN", "Column of values, by header or position.", common=True
    )
    year_column: str | None = _text("--year-column", "COLUMN", "Column of years or dates.")
    station_column: str | None = _text("--station-column", "COLUMN", "Column of station names.")
    sheet: str | None = _text(
        "--sheet", "NAME", "Sheet of a workbook, by name or position, or all."
    )
    decimal: str | None = _text("--decimal", ".|,", "Decimal mark.")
    unit: str | None = _text(
        "--unit", "TEXT", "Label for the values' unit. Converts nothing.", common=True
    )
    encoding: str | None = _text("--encoding", "NAME", "Text encoding, such as cp1250.")
    date_order: str | None = _text("--date-order", "dmy|mdy", "How to read 01/02/2003.")
    year_start: int | None = option_field(
        Option(
            "--year-start",
            "First month of the year, 1 to 12.  [default: the agency's own, else 1]",
            whole,
            metavar="MONTH",
        )
    )
    min_coverage: float = option_field(
        Option(
            "--min-coverage",
            "Share of a year, or of its season, that a daily or monthly series must cover.",
            real,
            0.9,
            "SHARE",
        )
    )
    keep_larger: bool = option_field(
        Option(
            "--keep-larger",
            "Where a year or a time is repeated, keep its larger value (for minima, its smaller).",
            switch,
        )
    )
    minima: bool = False
    quantity: str | None = option_field(
        Option(
            "--quantity",
            f"What the values are: {', '.join(QUANTITIES)}.",
            metavar="KIND",
            choices=QUANTITIES,
        )
    )
    durations: tuple[Duration, ...] = option_field(
        Option(
            "--duration",
            "Take extremes over a window such as 7d, 6h or 5min: a moving mean of flows or "
            "levels, a moving sum of rain.",
            Duration.parse,
            metavar="LENGTH",
            common=True,
            commas=True,
        )
    )
    season: Season | None = option_field(
        Option(
            "--season",
            "Take extremes within months, as 7-9, or days, as 06-15:10-31.",
            Season.parse,
            metavar="FROM-TO",
        )
    )
    header_row: int | None = option_field(
        Option("--header-row", "The header's line or row; 0 for none.", at_least(0), metavar="N")
    )
    names: tuple[str, ...] = option_field(
        Option(
            "--names",
            "Names for the columns, in order, such as year,-,flow; - skips a column.",
            metavar="NAME,...",
            commas=True,
        )
    )
    across: str | None = option_field(
        Option(
            "--across",
            f"What the columns of values stand for: {', '.join(ACROSS)}.",
            metavar="KIND",
            choices=ACROSS,
        )
    )
    missing: tuple[str, ...] = option_field(
        Option(
            "--missing", "A further mark for a gap; repeatable.", _marks, metavar="TEXT", many=True
        )
    )
    blank: str | None = option_field(
        Option("--blank", "Blank cells mean that nothing fell or flowed.", choices=("zero",))
    )
    values: str | None = option_field(
        Option(
            "--values",
            f"What rain values are, if the file does not say: {', '.join(RAIN_VALUES)}.",
            metavar="KIND",
            choices=RAIN_VALUES,
        )
    )
    years: tuple[str, ...] = option_field(
        Option(
            "--years",
            "Use only these years, as the output names them: 1970-2020, or 1970- for all since.",
            year_span,
            metavar="FROM-TO",
            commas=True,
        )
    )
    exclude: tuple[str, ...] = option_field(
        Option(
            "--exclude",
            "Leave out these years, such as 1983,1990-1992.",
            year_span,
            metavar="YEARS",
            commas=True,
            many=True,
        )
    )
    name: str | None = _text("--name", "TEXT", "What to call the station.")
    cause_column: str | None = None
    explain: bool = False

    def __post_init__(self) -> None:
        if self.decimal is not None:
            if self.decimal not in _DECIMAL_MARKS:
                raise _wrong("--decimal", self.decimal, say("give '.' or ','"))
            object.__setattr__(self, "decimal", _DECIMAL_MARKS[self.decimal])
        if self.date_order not in (None, "dmy", "mdy"):
            raise _wrong("--date-order", self.date_order, say("give dmy or mdy"))
        if self.year_start is not None and self.year_start not in range(1, 13):
            raise _wrong("--year-start", self.year_start, say("give a month from 1 to 12"))
        if not 0 <= self.min_coverage <= 1:
            advice = say("give a share from 0 to 1, such as 0.9")
            raise _wrong("--min-coverage", self.min_coverage, advice)
        if self.encoding is not None and not _is_text_encoding(self.encoding):
            advice = say("that is not a text encoding: try utf-8, utf-16 or cp1252")
            raise _wrong("--encoding", self.encoding, advice)
        for name in ("quantity", "durations", "season", "header_row", "across", "blank", "values"):
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, options_of(ReadOptions)[name].read(given))
        object.__setattr__(self, "durations", tuple(sorted(set(self.durations or ()))))
        names = options_of(ReadOptions)["names"].read([str(one) for one in several(self.names)])
        object.__setattr__(self, "names", tuple(name.strip() for name in names))
        for name in ("years", "exclude"):
            object.__setattr__(self, name, options_of(ReadOptions)[name].read(getattr(self, name)))
        if self.name is not None and not self.name.strip():
            raise _wrong("--name", self.name, say("give some text"))
        marks = (mark for item in several(self.missing) for mark in _marks(item))
        object.__setattr__(self, "missing", tuple(marks))

    @property
    def choice(self) -> YearChoice:
        return YearChoice.of(self.years, self.exclude) if self.years or self.exclude else EVERY_YEAR

    @property
    def duration(self) -> Duration | None:
        """The duration of a single record. Whatever takes several reads with `each_duration`."""
        if len(self.durations) > 1:
            raise OptionError(
                say(
                    "[[--duration]] names {count} durations, and this analysis takes one; "
                    "[[hydrofreq fit]] and [[hydrofreq region]] take several",
                    count=len(self.durations),
                )
            )
        return self.durations[0] if self.durations else None

    def to_dict(self) -> dict[str, Any]:
        """As in the `settings` of JSON output."""
        shown = [one.name for one in fields(self) if one.name not in ("cause_column", "explain")]
        return {name: getattr(self, name) for name in shown} | {
            "durations": [str(duration) for duration in self.durations],
            "season": self.season and str(self.season),
            "names": list(self.names),
            "missing": list(self.missing),
            "years": list(self.years),
            "exclude": list(self.exclude),
        }


def _wrong(flag: str, given: object, advice: str) -> OptionError:
    return OptionError(
        say("[[{flag}]] is {given!r}; {advice}.", flag=flag, given=given, advice=advice)
    )


def _is_text_encoding(name: str) -> bool:
    try:
        "a".encode(codecs.lookup(name).name)
    except (LookupError, ValueError):
        return False
    return True
