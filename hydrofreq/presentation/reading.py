"""What was read from a file, and what was not."""

from typing import Protocol

from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.record import PassedOver, Record
from hydrofreq.core.terms import QUANTITIES
from hydrofreq.core.years import describe_year

_MOST_LINES = 3


def describe_record(record: Record, count: str | None = None) -> str:
    """What was read, in a line. `count` takes the place of its number of values."""
    parts: list[str] = [count or say_count(record.n, "{count} value", "{count} values")]
    if record.quantity and record.quantity != "other":
        parts = [say("{values} of {what}", values=parts[0], what=QUANTITIES[record.quantity])]
    if record.column:
        parts = [say("{values} from column {name!r}", values=parts[0], name=record.column)]
    parts += [
        say("no years given")
        if record.years is None
        else f"{record.first_year}-{record.last_year}",
        say("unit {unit}", unit=record.unit) if record.unit else say("unit not stated"),
    ]
    if record.duration:
        parts.append(say("duration {duration}", duration=record.duration))
    if record.season:
        parts.append(say("season {season}", season=record.season))
    if record.dated is not None and record.source and "year" in record.source.inferred:
        parts.append(say("year: {definition}", definition=record.source.inferred["year"]))
    elif record.year_start and record.year_start > 1:
        definition = describe_year(record.year_start, record.named_by_end)
        parts.append(say("year: {definition}", definition=definition))
    if record.unusable:
        parts.append(say("{count} left out (see [[hydrofreq series]])", count=len(record.unusable)))
    return joined(parts)


class _Read(Protocol):
    @property
    def passed_over(self) -> PassedOver: ...


def what_was_not_read(*records: _Read) -> list[str]:
    """The columns, rows and sheets that were passed over: once, where records share them."""
    distinct = dict.fromkeys(record.passed_over for record in records if record.passed_over)
    lines = [say("Not used: {what}.", what=joined(one.phrases, "; ")) for one in distinct]
    if len(lines) <= _MOST_LINES:
        return lines
    return [*lines[:_MOST_LINES], say("[[hydrofreq series]] lists the rest, station by station.")]
