"""What moved between two runs, short enough for a pull request."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hydrofreq.core.digits import digits_for, number, percent
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.rows import Row
from hydrofreq.methods.compare.reader import Quantity
from hydrofreq.methods.compare.result import Change, Comparison, StationChange
from hydrofreq.presentation.answer import sentences
from hydrofreq.presentation.table import Column, Kind, Part, Table
from hydrofreq.presentation.view import View
from hydrofreq.readers.cells.words import list_some
from hydrofreq.render.document import Facts

_MOST_ROWS, _ROWS_IF_STEADY = 40, 5
_TOO_SMALL_TO_SHOW = 0.0005
_WHOLE_RUN = say("The whole run")
_STATUSES = {
    "failed": say("failed"),
    "still-failed": say("failed, as before"),
    "missing": say("missing from the new run"),
    "incomparable": say("cannot be compared"),
    "new": say("has no old result"),
}


class ComparisonView(View[Comparison], shows=Comparison):
    command = "compare"
    of_one_record = False

    def title(self) -> str:
        return say("What moved")

    def report_title(self) -> str:
        return self.title()

    def what_was_read(self) -> list[Part]:
        runs = ((say("Old"), self.result.old), (say("New"), self.result.new))
        return [
            Facts(
                [
                    (label, f"{run.name} (hydrofreq {run.command}, {run.version})")
                    for label, run in runs
                ]
            )
        ]

    def _ranked(self) -> list[tuple[StationChange, Change]]:
        """The values that changed, the largest share first, after any that have no share."""
        changes = [(one, change) for one in self.result.stations for change in one.changes]
        changed = [
            (one, change)
            for one, change in changes
            if change.moved or abs(change.share or 0) >= _TOO_SMALL_TO_SHOW
        ]
        return sorted(changed, key=lambda pair: -abs(pair[1].share or float("inf")))

    def _verdict(self) -> str:
        changes = [change for one in self.result.stations for change in one.changes]
        words = {"total": len(changes), "tolerance": percent(self.result.settings.tolerance)}
        if not (moved := sum(change.moved for change in changes)):
            return say(
                "No design value moved by more than {tolerance} ({total:,} compared).", **words
            )
        return say_count(
            moved,
            "{count:,} of {total:,} design values moved by more than {tolerance}.",
            "{count:,} of {total:,} design values moved by more than {tolerance}.",
            **words,
        )

    def _lost(self) -> str:
        return say_count(
            len(self.result.lost),
            "{count} station failed, is missing or cannot be compared.",
            "{count} stations failed, are missing or cannot be compared.",
        )

    def answer(self) -> str:
        parts = [self._lost()] if self.result.lost else []
        parts.append(self._verdict())
        with_share = (pair for pair in self._ranked() if pair[1].share is not None)
        if largest := next(with_share, None):
            station, change = largest
            what = joined([_place(station), _quantity(change.quantity)])
            parts.append(
                say("The largest change is {change} ({what}).", change=_signed(change), what=what)
            )
        return sentences(*parts)

    def lead(self) -> Iterator[Part]:
        ranked = self._ranked()
        shown = [pair for pair in ranked if pair[1].moved or pair[1].outside_old_limits]
        title = say("Design values that moved") if shown else say("The largest changes")
        columns = [
            Column("station", say("Station")),
            Column("quantity", say("Value")),
            Column("old", say("Old"), Kind.VALUE),
            Column("new", say("New"), Kind.VALUE),
            Column("change", say("Change"), Kind.SCORE),
            Column("old_lower", say("Old lower"), Kind.LIMIT, optional=True),
            Column("old_upper", say("Old upper"), Kind.LIMIT, optional=True),
            Column("outside_old_limits", say("Outside them"), Kind.YES_NO, optional=True),
        ]
        yield _some(columns, [_row(*pair) for pair in shown or ranked[:_ROWS_IF_STEADY]], title)
        without = [one for one in self.result.stations if one.status in _STATUSES]
        rows = [
            {
                "station": _place(one),
                "what": joined([_STATUSES[one.status], *(c.message for c in one.causes)], ": "),
            }
            for one in sorted(without, key=lambda one: one not in self.result.lost)
        ]
        yield _some([columns[0], Column("what", say("Why"))], rows, say("Stations not compared"))

    def evidence(self) -> Iterator[Part]:
        stations = sorted(self.result.stations, key=lambda one: one.status != "moved")
        station = Column("station", say("Station"))
        sharing = defaultdict(list)
        for one in stations:
            if one.causes and one.status not in _STATUSES:
                sharing[joined((cause.message for cause in one.causes), "; ")].append(_place(one))
        rows = [{"station": _WHOLE_RUN, "what": cause.message} for cause in self.result.causes]
        rows += [{"station": list_some(names), "what": what} for what, names in sharing.items()]
        unexplained = say(
            "Where a station shows no difference, it may have moved with others in a pool or a "
            "network, or its values may have been revised: releases up to 1.1.0 do not list them, "
            "and none lists a daily series."
        )
        silent = not self.result.causes and any(not one.causes for one in self.result.moved)
        notes = [unexplained] if silent else []
        yield _some([station, Column("what", say("Difference"))], rows, say("Why"), notes)
        rows = [
            {"station": _place(one), "code": notice.code, "what": notice.message}
            for one in stations
            for notice in one.new_warnings
        ]
        columns = [station, Column("code", say("Code")), Column("what", say("Warning"))]
        yield _some(columns, rows, say("New warnings"))

    def failures(self) -> list[str]:
        reasons = [self._verdict()] if self.result.moved else []
        return [*reasons, self._lost()] if self.result.lost else reasons

    def warnings_in_text(self) -> tuple[()]:
        return ()

    def can_draw(self) -> bool:
        return False


def _some(
    columns: Sequence[Column], rows: Sequence[Row], title: str, notes: Sequence[str] = ()
) -> Table:
    if more := len(rows[_MOST_ROWS:]):
        notes = [say("{count} more are listed in the JSON output.", count=more), *notes]
    return Table(columns, rows[:_MOST_ROWS], title, notes)


def _place(one: StationChange) -> str:
    return joined(filter(None, [one.station or _WHOLE_RUN, one.duration, one.season]), " ")


def _quantity(quantity: Quantity) -> str:
    part, minutes, rarity, at = quantity
    words = [say("{period}-year", period=number(at))]
    if rarity == "exceeded":
        words = [say("exceeded {share}% of the time", share=number(at))]
    elif rarity == "risk":
        words = [say("risk of {share}", share=percent(at))]
    if minutes:
        words.append(say("{minutes:g} min", minutes=minutes))
    return joined([*words, part.replace("_", " ")] if part else words, " ")


def _signed(change: Change) -> str | None:
    if change.share is None:
        return None
    return f"{100 * change.share:+{'.1f' if abs(change.share) >= _TOO_SMALL_TO_SHOW else '.1g'}}%"


def _row(station: StationChange, change: Change) -> Row:
    return change.to_dict() | {
        "station": _place(station),
        "quantity": _quantity(change.quantity),
        "change": _signed(change),
        "digits": digits_for(change.old),
    }
