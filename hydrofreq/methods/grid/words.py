"""What was read and what was fitted, in the words of both the summary and the output file."""

from __future__ import annotations

from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.terms import QUANTITIES
from hydrofreq.core.years import describe_year, year_spans
from hydrofreq.fitting.fit import Fit
from hydrofreq.methods.grid.field import Field
from hydrofreq.methods.grid.settings import GridSettings
from hydrofreq.readers.records.reduction import describe_readings, describe_window


def describe_method(settings: GridSettings) -> str:
    return Fit(settings.distribution, settings.method).title


def describe_values(field: Field) -> str:
    """What was read, and how it was reduced, in a line."""
    values = say_count(
        field.steps - len(field.years_excluded), "{count} annual value", "{count:,} annual values"
    )
    if field.reduction:
        values = describe_readings(field.reduction, field.steps)
    parts: list[str] = [QUANTITIES[field.quantity], values] if field.quantity else [values]
    if field.first_year is not None:
        parts.append(f"{field.first_year}-{field.last_year}")
    parts.append(say("unit {unit}", unit=field.unit) if field.unit else say("unit not stated"))
    if field.years_excluded:
        parts.append(say("excluded: {years}", years=year_spans(field.years_excluded)))
    if field.members > 1:
        parts.append(say("{count:,} members pooled", count=field.members))
    if field.resets:
        parts.append(say("the rises of a running total"))
    if field.reduction and field.duration:
        parts.append(describe_window(field.reduction))
    if field.season:
        parts.append(say("season {season}", season=field.season))
    elif field.reduction:
        parts.append(say("year: {definition}", definition=describe_year(field.year_start)))
    if field.calendar not in (None, "standard"):
        parts.append(say("calendar {name}", name=field.calendar))
    return joined(parts)
