"""Tables and lines that every method shows alike."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hydrofreq.core.digits import ABSENT, digits_for, figure, number, percent
from hydrofreq.core.floods import DesignFlood, FlowFrequency, Interval, headline, risk
from hydrofreq.core.messages import joined, say, say_count
from hydrofreq.core.record import Record
from hydrofreq.core.terms import QUANTITIES, capitalised
from hydrofreq.core.windows import DAY, HOUR, Duration
from hydrofreq.core.years import describe_year
from hydrofreq.render.document import Block, Heading, Notes, Table

_INTERVAL_TITLES = {
    "pivotal": say("pivotal (by simulation)"),
    "profile": say("by profile likelihood"),
    "asymptotic": say("asymptotic (the upper one is too low in short records)"),
    "bootstrap": say("by studentised bootstrap (the upper one tends to be low)"),
    "posterior": say("from the posterior distribution"),
}
PARAMETER_TITLES = {
    "loc": say("location"),
    "scale": say("scale"),
    "shape": say("shape"),
    "mean": say("mean"),
    "sd": say("standard deviation"),
    "skew": say("skew"),
}
_FLOOD, _FLOW = say("flood"), say("flow")


def describe_record(record: Record) -> str:
    """What was read, in a line."""
    parts: list[str] = [say_count(record.n, "{count} value", "{count} values")]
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
    if record.omitted:
        parts.append(say("{count} left out (see [[hydrofreq series]])", count=len(record.omitted)))
    return joined(parts)


def amount(value: float | None, record: Record) -> str:
    """A value in the record's digits and unit."""
    return f"{figure(value, record.digits)} {record.unit or ''}".strip()


def duration_in_words(duration: Duration) -> str:
    seconds = duration.seconds
    if seconds % DAY == 0:
        return say_count(seconds // DAY, "{count} day", "{count} days")
    if seconds % HOUR == 0:
        return say_count(seconds // HOUR, "{count} hour", "{count} hours")
    return say("{minutes:g} min", minutes=duration.minutes)


def describe_interval(interval: Interval) -> str:
    return say(
        "{level} limits, {kind}; they assume this distribution.",
        level=percent(interval.level),
        kind=_INTERVAL_TITLES.get(interval.method, interval.method),
    )


def parameter_list(parameters: Mapping[str, float], digits: int = 4) -> str:
    # Shapes are of order one and poorly known: three digits are plenty.
    return " ".join(
        f"{name}={number(value, 3 if abs(value) < 1 else digits)}"
        for name, value in parameters.items()
    )


def titled(what: str, unit: str | None) -> str:
    """A column's title: Flood (m3/s)."""
    return f"{capitalised(what)} ({unit})" if unit else capitalised(what)


def _table(columns: Mapping[str, Sequence[str]], caption: str | None = None) -> Table:
    rows = list(zip(*columns.values(), strict=True))
    return Table(list(columns), rows, "r" * len(columns), caption=caption)


def flood_table(
    floods: Sequence[DesignFlood],
    unit: str | None,
    life: int | None = None,
    event: str = _FLOOD,
    *,
    digits: int = 4,
    caption: str | None = None,
) -> Table:
    """Design floods, with whichever further columns they have. `digits` are the record's."""
    digits = max(digits, digits_for(value for flood in floods for value in flood[1:]))
    columns: dict[str, list[str]] = {
        say("Return period"): [number(flood.return_period) for flood in floods],
        say("Annual chance"): [percent(flood.aep) for flood in floods],
        titled(event, unit): [figure(flood.estimate, digits) for flood in floods],
    }
    if any(flood.lower is not None or flood.upper is not None for flood in floods):
        columns[say("Lower")] = [figure(flood.lower, digits) for flood in floods]
        columns[say("Upper")] = [figure(flood.upper, digits) for flood in floods]
    if any(flood.predictive is not None for flood in floods):
        columns[say("Expected probability")] = [figure(one.predictive, digits) for one in floods]
    if life:
        columns[risk_title(life)] = [percent(risk(flood.aep, life)) for flood in floods]
    quoted = headline([flood.return_period for flood in floods]) if len(floods) > 1 else None
    return replace(_table(columns, caption), headline=quoted)


def risk_title(life: int) -> str:
    return say_count(life, "Risk in {count} year", "Risk in {count} years")


def flow_blocks(
    flows: Sequence[FlowFrequency], life: int | None = None, value: str = _FLOW
) -> list[Block]:
    """How rare the values given with `--flow` are."""
    if not flows:
        return []
    columns: dict[str, list[str]] = {
        capitalised(value): [number(one.flow, 8) for one in flows],
        say("Annual chance"): [percent(one.aep) for one in flows],
        say("Return period"): [
            say("never") if one.return_period is None else figure(one.return_period, 3)
            for one in flows
        ],
        say("Lower"): [figure(one.lower, 3) for one in flows],
        say("Upper"): [figure(one.upper, 3) for one in flows],
    }
    if life:
        columns[risk_title(life)] = [percent(risk(one.aep, life)) for one in flows]
    notes = []
    if any(one.return_period is None for one in flows):
        notes.append(
            say("never: beyond the fitted curve's bound, which is itself only an estimate.")
        )
    if any(None in (one.lower, one.upper) for one in flows):
        notes.append(say("{mark}: no limit within the range of the table.", mark=ABSENT))
    title = say("Return periods of the given values")
    return [Heading(title), _table(columns, title), Notes(notes)]
