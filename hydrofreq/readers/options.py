"""What a user can tell the reader in place of letting it infer."""

from __future__ import annotations

import codecs
from dataclasses import dataclass

from hydrofreq.core.errors import OptionError

_DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for the reader. A column is given by its header or by its position, from 1.

    `unit` labels the values and does not convert them. With `minima`, daily and sub-daily series
    are reduced to each year's smallest value.
    """

    value_column: str | None = None
    year_column: str | None = None
    station_column: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    unit: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    year_start: int | None = None
    min_coverage: float = 0.9
    keep_larger: bool = False
    minima: bool = False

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
