"""Tables and lines that every method shows alike."""

from collections.abc import Mapping, Sequence

from hydrofreq.core.digits import figure, number, percent
from hydrofreq.core.floods import DesignFlood, Interval, risk
from hydrofreq.core.record import Record
from hydrofreq.render.document import Table

_INTERVAL_TITLES = {
    "pivotal": "pivotal (by simulation)",
    "profile": "by profile likelihood",
    "asymptotic": "asymptotic (the upper one is too low in short records)",
    "bootstrap": "by studentised bootstrap (the upper one tends to be low)",
}


def describe_record(record: Record) -> str:
    """What was read, in a line."""
    span = "no years given" if record.years is None else f"{record.first_year}-{record.last_year}"
    parts = [f"{record.n} values", span, f"unit {record.unit or 'not stated'}"]
    if record.dated is not None and record.source:
        parts += [
            f"{name}: {text}" for name, text in record.source.inferred.items() if name == "year"
        ]
    if record.omitted:
        parts.append(f"{len(record.omitted)} left out (see `hydrofreq series`)")
    return ", ".join(parts)


def describe_interval(interval: Interval) -> str:
    title = _INTERVAL_TITLES.get(interval.method, interval.method)
    return f"{percent(interval.level)} limits, {title}; they assume this distribution."


def parameter_list(parameters: Mapping[str, float]) -> str:
    # Shapes are of order one and poorly known: three digits are plenty.
    return " ".join(
        f"{name}={number(value, 3 if abs(value) < 1 else 4)}" for name, value in parameters.items()
    )


def flood_table(
    floods: Sequence[DesignFlood], unit: str | None, life: int | None = None, event: str = "Flood"
) -> Table:
    """Design floods, with columns for limits and for risk where there are any."""
    columns = {
        "Return period": [number(flood.return_period) for flood in floods],
        "Annual chance": [percent(flood.aep) for flood in floods],
        f"{event} ({unit})" if unit else event: [figure(flood.estimate) for flood in floods],
    }
    if any(flood.lower is not None or flood.upper is not None for flood in floods):
        columns["Lower"] = [figure(flood.lower) for flood in floods]
        columns["Upper"] = [figure(flood.upper) for flood in floods]
    if life:
        columns[f"Risk in {life} years"] = [percent(risk(flood.aep, life)) for flood in floods]
    return Table(list(columns), list(zip(*columns.values(), strict=True)), "r" * len(columns))
