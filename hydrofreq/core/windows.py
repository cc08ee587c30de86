"""The stretch of time that an extreme is taken over: a duration, and a season of the year."""

from __future__ import annotations

import calendar
import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from hydrofreq.core.messages import say
from hydrofreq.core.years import MONTH_NAMES

MINUTE, HOUR, DAY = 60, 3600, 86400
_UNITS = {
    **dict.fromkeys(("min", "mins", "minute", "minutes"), MINUTE),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), HOUR),
    **dict.fromkeys(("d", "day", "days"), DAY),
}
_LEAP_YEAR = 2000


@dataclass(frozen=True, order=True)
class Duration:
    """The length of a moving window. `str()` gives it as it is typed: 7d, 6h, 5min."""

    seconds: int

    @classmethod
    def parse(cls, given: Any) -> Duration:
        if isinstance(given, Duration):
            return given
        if isinstance(given, np.timedelta64):
            given = given.astype("timedelta64[s]").item()
        if isinstance(given, timedelta):
            seconds = given.total_seconds()
        else:
            match = re.fullmatch(r"(\d+(?:\.\d+)?)[ -]?([a-z]+)", str(given).strip().lower())
            seconds = float(match[1]) * _UNITS.get(match[2], 0) if match else 0
        if not MINUTE <= seconds <= 366 * DAY:
            raise ValueError(say("give a length of up to a year, such as 5min, 6h or 7d"))
        return cls(round(seconds))

    @property
    def minutes(self) -> float:
        return self.seconds / MINUTE

    def __str__(self) -> str:
        if self.seconds % DAY == 0:
            return f"{self.seconds // DAY}d"
        return f"{self.seconds // HOUR}h" if self.seconds % HOUR == 0 else f"{self.minutes:g}min"


@dataclass(frozen=True)
class Season:
    """From one (month, day) to another, both included. It may cross the new year."""

    first: tuple[int, int]
    last: tuple[int, int]

    @classmethod
    def parse(cls, given: Any) -> Season:
        if isinstance(given, Season):
            return given
        text = "-".join(map(str, given)) if isinstance(given, tuple | list) else str(given)
        advice = say("give months, such as 7-9, or days, such as 06-15:10-31")
        if days := re.fullmatch(r"(\d\d?)-(\d\d?):(\d\d?)-(\d\d?)", text.strip()):
            first, last = (int(days[1]), int(days[2])), (int(days[3]), int(days[4]))
        elif months := re.fullmatch(r"(\d\d?)(?:-(\d\d?))?", text.strip()):
            final = int(months[2] or months[1])
            first, last = (int(months[1]), 1), (final, days_in_month(final))
        else:
            raise ValueError(advice)
        if not all(1 <= day <= days_in_month(month) for month, day in (first, last)):
            raise ValueError(advice)
        return cls(first, last)

    @property
    def whole_months(self) -> bool:
        return self.first[1] == 1 and self.last[1] == days_in_month(self.last[0])

    @property
    def crosses_new_year(self) -> bool:
        return self.last < self.first

    @property
    def days(self) -> int:
        """Its length when it holds no 29 February."""
        first, last = (date(_LEAP_YEAR, *day) for day in (self.first, self.last))
        leap_day = date(_LEAP_YEAR, 2, 29)
        days = (last - first).days % 366 + 1
        return days - ((leap_day - first).days % 366 < days)

    def is_cut_by(self, year_start: int) -> bool:
        """Whether a year that starts in this month would begin part of the way through it."""
        first, last = (((month - year_start) % 12, day) for month, day in (self.first, self.last))
        return last < first

    def __str__(self) -> str:
        if self.whole_months:
            return f"{self.first[0]}-{self.last[0]}"
        return self.in_days

    @property
    def in_words(self) -> str:
        """1 July to 30 September."""
        first, last = (
            say("{day} {month}", day=day, month=MONTH_NAMES[month - 1])
            for month, day in (self.first, self.last)
        )
        return say("{first} to {last}", first=first, last=last)

    @property
    def in_days(self) -> str:
        return "{:02}-{:02}:{:02}-{:02}".format(*self.first, *self.last)


def days_in_month(month: int) -> int:
    """In a leap year; 0 for what is not a month."""
    return calendar.monthrange(_LEAP_YEAR, month)[1] if 1 <= month <= 12 else 0
