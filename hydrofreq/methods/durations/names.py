"""What a design value over a duration, or within a season, is called."""

from __future__ import annotations

from hydrofreq.core.digits import number
from hydrofreq.core.messages import say
from hydrofreq.core.record import Record
from hydrofreq.core.windows import DAY


def statistic_name(record: Record, minima: bool, return_period: float) -> str | None:
    """7Q10 for the 10-year low of 7-day mean flows (Riggs, 1972); None where no name is usual."""
    duration = record.duration
    if not (minima and duration) or duration.seconds % DAY or record.quantity not in ("flow", None):
        return None
    return f"{duration.seconds // DAY}Q{number(return_period)}"


def season_note(record: Record) -> str | None:
    if record.season is None:
        return None
    return say(
        "Return periods are for the season from {season} alone: the rest of the year is not "
        "counted.",
        season=record.season.in_words,
    )
