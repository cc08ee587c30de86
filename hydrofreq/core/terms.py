"""What to call a record's values, so that rain, levels and wind are never called floods."""

from __future__ import annotations

from dataclasses import dataclass

from hydrofreq.core.digits import number
from hydrofreq.core.messages import say
from hydrofreq.core.record import Record
from hydrofreq.core.windows import DAY

QUANTITIES = {
    "flow": say("flow"),
    "rain": say("rainfall"),
    "level": say("level"),
    "wind": say("wind speed"),
    "temperature": say("temperature"),
    "other": say("value"),
}


@dataclass(frozen=True)
class Terms:
    """Words in lower case: a `value` is a flow, and an `event` a flood or a low flow.

    `design` heads a table of them, with the duration and the season where there are any.
    """

    value: str
    event: str
    design: str


_MAXIMA = {
    "flow": (say("flood"), say("Design floods")),
    "rain": (say("rainfall"), say("Design rainfall")),
    "level": (say("level"), say("Design levels")),
    "wind": (say("wind speed"), say("Design wind speeds")),
    "temperature": (say("temperature"), say("Design temperatures")),
    "other": (say("value"), say("Design values")),
}
_MINIMA = {
    "flow": (say("low flow"), say("Design low flows")),
    "level": (say("low level"), say("Design low levels")),
    "temperature": (say("low temperature"), say("Design low temperatures")),
}


def terms_of(record: Record, minima: bool = False) -> Terms:
    """A record that does not say what it holds is taken to hold flows."""
    quantity = record.quantity or "flow"
    event, design = _MAXIMA[quantity]
    if minima:
        event, design = _MINIMA.get(quantity) or (say("minimum"), say("Design minima"))
    if record.duration:
        design = say("{design} over {duration}", design=design, duration=record.duration)
    if record.season:
        design = say("{design} within the season {season}", design=design, season=record.season)
    return Terms(QUANTITIES[quantity], event, design)


def statistic_name(record: Record, minima: bool, return_period: float) -> str | None:
    """7Q10 for the 10-year low of 7-day mean flows (Riggs, 1972); None where no name is usual."""
    duration = record.duration
    if not (minima and duration) or duration.seconds % DAY or record.quantity not in ("flow", None):
        return None
    return f"{duration.seconds // DAY}Q{number(return_period)}"


def capitalised(text: str) -> str:
    """For a column or an axis. Call it while showing, as the result is a plain string."""
    worded = str(text)
    return worded[:1].upper() + worded[1:]
