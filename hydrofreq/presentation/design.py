"""The one table of design values, and that of the return periods of given values."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from hydrofreq.core.defaults import REACH_OF_A_RECORD
from hydrofreq.core.digits import ABSENT, digits_for, number, percent
from hydrofreq.core.floods import (
    DesignFlood,
    FlowFrequency,
    extrapolated,
    headline,
    with_factor,
    with_risk,
)
from hydrofreq.core.messages import say, say_count
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import capitalised
from hydrofreq.presentation.answer import Measure
from hydrofreq.presentation.table import Column, Kind, Table

RETURN_PERIOD = Column(
    "return_period", say("Return period"), Kind.GIVEN, full_title=say("Return period (years)")
)
ANNUAL_CHANCE = Column("aep", say("Annual chance"), Kind.PROBABILITY)

EXTRAPOLATED = "^"
_LONGEST_QUOTED = 1_000_000


def estimate_columns(
    title: str, unit: str | None = None, digits: int = 4, prefix: str = ""
) -> list[Column]:
    """The keys estimate, lower and upper, after `prefix`. Limits that no row has are left out."""
    limit = Column("", "", Kind.LIMIT, digits=digits, optional=True)
    return [
        Column(f"{prefix}estimate", capitalised(title), Kind.VALUE, unit=unit, digits=digits),
        replace(limit, key=f"{prefix}lower", title=say("Lower"), full_title=say("Lower limit")),
        replace(limit, key=f"{prefix}upper", title=say("Upper"), full_title=say("Upper limit")),
    ]


def factor_columns(factor: float | None, digits: int = 4) -> list[Column]:
    if factor is None:
        return []
    title = say("With factor {factor}", factor=number(factor, 8))
    return [Column("factored", title, Kind.VALUE, digits=digits)]


def risk_columns(life: int | None) -> list[Column]:
    if not life:
        return []
    title = say_count(life, "Risk in {count} year", "Risk in {count} years")
    return [Column("risk", title, Kind.PROBABILITY)]


def design_table(
    floods: Iterable[DesignFlood | Row],
    measure: Measure,
    title: str | None = None,
    notes: Sequence[str | None] = (),
    *,
    years: float | None = None,
    life: int | None = None,
    before: Sequence[Column] = (),
    after: Sequence[Column] = (),
) -> Table:
    """Design floods, or their JSON rows, with whichever of the usual columns they have.

    `years` of record decide which rows are marked as extrapolated. The columns `before` and
    `after` show further keys of the rows.
    """
    plain = (one if isinstance(one, dict) else one.to_dict() for one in floods)
    rows = [with_factor(with_risk(row, life), measure.factor) for row in plain]
    figures = (row.get(key) for row in rows for key in ("estimate", "lower", "upper"))
    digits = max(measure.digits, digits_for(one for one in figures if not isinstance(one, str)))
    predictive = Column(
        "predictive",
        say("Expected prob."),
        Kind.VALUE,
        digits=digits,
        full_title=say("Expected probability"),
        optional=True,
    )
    columns = [
        *before,
        RETURN_PERIOD,
        ANNUAL_CHANCE,
        *estimate_columns(measure.event, measure.unit, digits),
        predictive,
        *factor_columns(measure.factor, digits),
        *after,
        *risk_columns(life),
    ]
    periods = [row["return_period"] for row in rows]
    quoted = headline(periods, measure.minima) if len(rows) > 1 else None
    return mark_extrapolated(Table(columns, rows, title, notes, headline=quoted), years)


def extrapolation_note(years: float) -> str:
    return say(
        "{mark}: extrapolated to over {reach} times the {years:.0f} years of record.",
        mark=EXTRAPOLATED,
        reach=REACH_OF_A_RECORD,
        years=years,
    )


def mark_extrapolated(table: Table, years: float | None) -> Table:
    """Any table whose rows have a `return_period`, with a mark on those far beyond the record."""
    if not years:
        return table
    return mark_periods(
        table, lambda period: extrapolated(period, years), extrapolation_note(years)
    )


def mark_periods(table: Table, beyond: Callable[[float], bool], note: str) -> Table:
    """The same, by another rule of what is `beyond` the data."""
    marks = [EXTRAPOLATED if beyond(row.get("return_period") or 0) else "" for row in table.rows]
    if not any(marks):
        return table
    return replace(
        table,
        columns=[*table.columns, Column("extrapolated", " ")],
        rows=[{**row, "extrapolated": mark} for row, mark in zip(table.rows, marks, strict=True)],
        notes=[note, *table.notes],
    )


def quoted_period(period: float | None) -> float | str | None:
    """Beyond a million years, the digits of an estimated return period mean nothing."""
    if period is None or period <= _LONGEST_QUOTED:
        return period
    return say("over {least}", least=number(_LONGEST_QUOTED))


def _flow_row(flow: FlowFrequency, life: int | None) -> Row:
    row = with_risk(flow.to_dict(), life)
    row |= {key: quoted_period(row[key]) for key in ("return_period", "lower", "upper")}
    for key in row.keys() & {"aep", "risk"}:
        if 0 < row[key] < 1 / _LONGEST_QUOTED:
            row[key] = say("under {most}", most=percent(1 / _LONGEST_QUOTED))
    return row


def flow_table(
    flows: Sequence[FlowFrequency], life: int | None, value: str, unit: str | None
) -> Table | None:
    """How rare the values given with `--flow` are."""
    if not flows:
        return None
    period, *limits = estimate_columns(say("Return period"), digits=3)
    columns = [
        Column("flow", capitalised(value), Kind.GIVEN, unit=unit),
        ANNUAL_CHANCE,
        replace(
            period, key="return_period", full_title=RETURN_PERIOD.full_title, absent=say("never")
        ),
        *(replace(limit, optional=False, unit=say("years")) for limit in limits),
        *risk_columns(life),
    ]
    notes = []
    if any(one.return_period is None for one in flows):
        notes.append(
            say("never: beyond the fitted curve's bound, which is itself only an estimate.")
        )
    if any(None in (one.lower, one.upper) for one in flows):
        notes.append(say("{mark}: no limit within the range of the table.", mark=ABSENT))
    rows = [_flow_row(one, life) for one in flows]
    return Table(columns, rows, say("Return periods of the given values"), notes)
