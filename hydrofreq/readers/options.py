"""What a user can tell the reader in place of letting it infer."""

from __future__ import annotations

import codecs
from dataclasses import dataclass
from typing import Any

from hydrofreq.core.errors import OptionError
from hydrofreq.core.options import Option, offer, real, switch, whole
from hydrofreq.core.terms import QUANTITIES
from hydrofreq.core.windows import Duration, Season

_DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}


def _text(flag: str, metavar: str, help: str) -> Any:
    return offer(Option(flag, help, metavar=metavar))


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for the reader. A column is given by its header or by its position, from 1.

    `unit` labels the values and does not convert them. With `minima`, daily and sub-daily series
    are reduced to each year's smallest value.
    """

    value_column: str | None = _text(
        "--value-column", "COLUMN", "Column of values, by header or position."
    )
    year_column: str | None = _text("--year-column", "COLUMN", "Column of years or dates.")
    station_column: str | None = _text("--station-column", "COLUMN", "Column of station names.")
    sheet: str | None = _text("--sheet", "NAME", "Sheet of a workbook, by name or position.")
    decimal: str | None = _text("--decimal", ".|,", "Decimal mark.")
    unit: str | None = _text("--unit", "TEXT", "Label for the values' unit. Converts nothing.")
    encoding: str | None = _text("--encoding", "NAME", "Text encoding, such as cp1250.")
    date_order: str | None = _text("--date-order", "dmy|mdy", "How to read 01/02/2003.")
    year_start: int | None = offer(
        Option(
            "--year-start",
            "First month of the year, 1 to 12.  [default: the agency's own, else 1]",
            whole,
            metavar="MONTH",
        )
    )
    min_coverage: float = offer(
        Option(
            "--min-coverage",
            "Share of a year that a daily or monthly series must cover.",
            real,
            0.9,
            "SHARE",
        )
    )
    keep_larger: bool = offer(
        Option("--keep-larger", "Where a year is repeated, keep its larger value.", switch)
    )
    minima: bool = False
    quantity: str | None = offer(
        Option(
            "--quantity",
            f"What the values are: {', '.join(QUANTITIES)}.",
            metavar="KIND",
            choices=QUANTITIES,
        )
    )
    durations: tuple[Duration, ...] = offer(
        Option(
            "--duration",
            "Take extremes over a window such as 7d, 6h or 5min: a moving mean of flows or "
            "levels, a moving sum of rain.",
            Duration.parse,
            metavar="LENGTH",
            commas=True,
        )
    )
    season: Season | None = offer(
        Option(
            "--season",
            "Take extremes within months, as 7-9, or days, as 06-15:10-31.",
            Season.parse,
            metavar="FROM-TO",
        )
    )

    def __post_init__(self) -> None:
        if self.decimal is not None:
            if self.decimal not in _DECIMAL_MARKS:
                raise OptionError(f"--decimal is {self.decimal!r}; give '.' or ','.")
            object.__setattr__(self, "decimal", _DECIMAL_MARKS[self.decimal])
        if self.date_order not in (None, "dmy", "mdy"):
            raise OptionError(f"--date-order is {self.date_order!r}; give dmy or mdy.")
        if self.year_start is not None and self.year_start not in range(1, 13):
            raise OptionError(f"--year-start is {self.year_start!r}; give a month from 1 to 12.")
        if not 0 <= self.min_coverage <= 1:
            raise OptionError(
                f"--min-coverage is {self.min_coverage:g}; give a share from 0 to 1, such as 0.9."
            )
        if self.encoding is not None:
            _check_encoding(self.encoding)


def _check_encoding(name: str) -> None:
    try:
        "a".encode(codecs.lookup(name).name)
    except (LookupError, ValueError):
        raise OptionError(
            f"--encoding is {name!r}, which is not a text encoding; try utf-8, utf-16 or cp1252."
        ) from None
