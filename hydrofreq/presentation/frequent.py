"""Events of once a year and more often, kept apart because their return period means otherwise."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from hydrofreq.core.digits import ABSENT, number, percent
from hydrofreq.core.messages import say
from hydrofreq.core.rows import Row
from hydrofreq.presentation.answer import Answer, Measure
from hydrofreq.presentation.design import design_table
from hydrofreq.presentation.table import Column, Kind, Table
from hydrofreq.presentation.view import Method

METHOD_OF_FREQUENT = Method(
    say(
        "Events of once a year and more often come from the partial duration series, and their "
        "return period is the mean time between them. Their limits follow from the ranks of the "
        "independent peaks. Their annual chance is that of events that come at random (Langbein, "
        "1949)."
    ),
    ["langbein1949"],
)


def with_frequency(answer: Answer) -> Answer:
    """The answer for a frequent event, which says what its return period means."""
    times = say("{times} times a year", times=number(1 / answer.flood.return_period, 3))
    event = say(
        "{event} ({how_often} on average)",
        event=answer.event or answer.measure.event,
        how_often=say("once a year") if answer.flood.return_period == 1 else times,
    )
    return replace(answer, event=event, basis=say("From the partial duration series"))


def frequent_table(
    rows: Iterable[Row], measure: Measure, level: float, life: int | None = None
) -> Table | None:
    """Those of a method's design rows that are of a `FrequentEvent`."""
    if not (rows := [row for row in rows if "per_year" in row]):
        return None
    notes = [
        say(
            "Here the return period is the mean time between events, in years (the average "
            "recurrence interval), and not 1/(annual chance)."
        ),
        say("{level} limits, from the ranks of the peaks.", level=percent(level)),
    ]
    if any(row["estimate"] is None for row in rows):
        notes.append(say("No estimate: the independent peaks come less often than this."))
    if any(row["estimate"] is not None and None in (row["lower"], row["upper"]) for row in rows):
        notes.append(say("{mark}: a limit beyond the smallest or the largest peak.", mark=ABSENT))
    title = say("Frequent events, from the partial duration series")
    times = Column("per_year", say("Times a year"), Kind.PERIOD)
    table = design_table(rows, measure, title, notes, life=life, before=[times])
    return replace(table, headline=None)
