"""The three ways of saying which floods are of which kind."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import Option, at_least, given_flags, option_field, options_of
from hydrofreq.core.rows import Row
from hydrofreq.core.windows import Season
from hydrofreq.readers.options import ReadOptions


def _column(value: Any) -> str:
    if not (name := str(value).strip()):
        raise ValueError(say("give the name or the number of a column"))
    return name


_LEAP_YEAR = np.arange("2000-01-01", "2001-01-01", dtype="datetime64[D]")


def days_of(season: Season, times: Array = _LEAP_YEAR) -> Mask:
    """Which of these times, or of the days of a leap year, lie in the season."""
    months = times.astype("datetime64[M]")
    day = (times.astype("datetime64[D]") - months).astype(int) + 1
    place = 100 * (months.astype(int) % 12 + 1) + day
    first, last = (100 * month + day for month, day in (season.first, season.last))
    return np.asarray((place - first) % 1300 <= (last - first) % 1300)


@dataclass(frozen=True)
class KindSettings:
    """One season alone is no kind: it is only passed on to the reader."""

    causes: tuple[str, ...] = option_field(
        Option(
            "--cause",
            "Fit each kind of flood apart, and combine them: the column that names each flood's "
            "cause, or several columns that hold each cause's peaks.",
            _column,
            metavar="COLUMN,...",
            many=True,
            commas=True,
        )
    )
    seasons: tuple[Season, ...] = option_field(
        options_of(ReadOptions)["season"],
        help="Take each year's extreme within these months (7-9) or days (06-15:10-31). Repeat it "
        "to fit each season's floods apart, and combine them.",
        many=True,
    )
    second_population: int | None = option_field(
        Option(
            "--second-population",
            "Take the K largest floods as a second kind, such as cyclones.",
            at_least(2),
            metavar="K",
        )
    )

    def __post_init__(self) -> None:
        if len(flags := self.flags) > 1:
            raise OptionError(
                say(
                    "[[{first}]] and [[{second}]] set the same thing; give one of them",
                    first=flags[0],
                    second=flags[1],
                )
            )
        for first, second in combinations(self.seasons, 2):
            if (days_of(first) & days_of(second)).any():
                raise OptionError(
                    say(
                        "the seasons {first} and {second} overlap, so a flood could count twice; "
                        "give seasons that share no day",
                        first=first,
                        second=second,
                    )
                )

    @property
    def flags(self) -> list[str]:
        """The options that ask for kinds. With none, the floods are one population."""
        return given_flags(
            {
                "--cause": self.causes,
                "--season": len(self.seasons) > 1,
                "--second-population": self.second_population,
            }
        )

    def for_reader(self, reading: ReadOptions) -> ReadOptions:
        return replace(reading, season=self.seasons[0]) if len(self.seasons) == 1 else reading

    def to_dict(self) -> Row:
        return vars(self) | {"seasons": [str(season) for season in self.seasons]}
