"""Records as they were read: values, what was inferred, and what was left out."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from hydrofreq.core.digits import ABSENT, number
from hydrofreq.core.record import FailedStation, Omission, Record
from hydrofreq.readers import ReadOptions
from hydrofreq.render.batch_warnings import warnings_by_kind
from hydrofreq.render.document import Block, Facts, Heading, Notes, Table, View, Warnings

_MOST_IN_FULL = 3
_SHORTEST_COLUMN = 10
_TABLE_WIDTH = 78
_DIGITS = 8


def series_view(stations: Sequence[Record | FailedStation], reading: ReadOptions) -> View:
    records = [station for station in stations if isinstance(station, Record)]
    return View(
        "series",
        reading.to_dict(),
        payload=lambda: {"stations": map(_entry, stations)},
        rows=lambda: _csv_rows(records),
        blocks=lambda: _blocks(stations, records),
        warnings=warnings_by_kind(records) if len(stations) > 1 else records[0].warnings,
        failures=[station.reason for station in stations if isinstance(station, FailedStation)],
    )


def _entry(station: Record | FailedStation) -> dict[str, Any]:
    if isinstance(station, FailedStation):
        return station.to_dict()
    return station.summary() | {
        "years": None if station.years is None else station.years.tolist(),
        "values": station.values.tolist(),
        "codes": station.codes,
        "intervals": [asdict(interval) for interval in station.intervals],
        "perception": [asdict(period) for period in station.perception],
        "omitted": [asdict(omission) for omission in station.omitted],
        "source": asdict(station.source) if station.source else None,
        "warnings": [notice.to_dict() for notice in station.warnings],
    }


def _csv_rows(records: Sequence[Record]) -> Iterator[dict[str, Any]]:
    """Only an exact systematic flood has a `value`, so that no program mistakes another for one."""
    wanted = {
        ("station",): True,
        ("year",): any(record.years is not None for record in records),
        ("value", "unit"): True,
        ("peak_codes",): any(record.codes is not None for record in records),
        ("lower", "upper", "historic"): any(record.intervals for record in records),
        ("perception_lower", "perception_upper"): any(record.perception for record in records),
    }
    columns = [name for names, needed in wanted.items() if needed for name in names]
    empty = not any(record.n or record.intervals for record in records)
    for record in records:
        for flood in _floods(record) or [{}] * empty:
            row = flood | {"station": record.station, "unit": record.unit}
            yield {name: "inf" if row.get(name) == math.inf else row.get(name) for name in columns}


def _floods(record: Record) -> list[dict[str, Any]]:
    values = record.values.tolist()
    if record.years is None:
        return [{"value": value} for value in values]
    rows: dict[int, dict[str, Any]] = {
        year: {"value": value, "peak_codes": " ".join(codes)}
        for year, value, codes in zip(
            record.years.tolist(), values, record.codes or [()] * record.n, strict=True
        )
    }
    for flood in record.intervals:
        rows[flood.year] = asdict(flood) | {"peak_codes": " ".join(flood.codes)}
    for period in record.perception:
        bounds = {"perception_lower": period.lower, "perception_upper": period.upper}
        for year in range(period.first_year, period.last_year + 1):
            rows[year] = rows.get(year, {}) | bounds
    return [rows[year] | {"year": year} for year in sorted(rows)]


def _blocks(stations: Sequence[Record | FailedStation], records: Sequence[Record]) -> list[Block]:
    if len(stations) > _MOST_IN_FULL or len(records) < len(stations):
        return _overview(stations, records)
    return [block for record in records for block in record_blocks(record)]


def _overview(stations: Sequence[Record | FailedStation], records: Sequence[Record]) -> list[Block]:
    facts = [_facts(record) for record in records]
    shared = [fact for fact in facts[0] if all(fact in own for own in facts)] if facts else []
    columns = ["Station", "Values", "Years", "Largest", "Left out", "Ranges"]
    rows = [_overview_row(station) for station in stations]
    count = len(columns) - (not any(record.intervals for record in records))
    notes = ["--station NAME shows a station's values and what was left out."]
    if count == len(columns):
        notes.insert(0, "Ranges: historic floods, and floods known only as a range.")
    return [
        Heading(f"{len(stations):,} stations", level=1),
        Facts(shared),
        Table(columns[:count], [row[:count] for row in rows], "lrrrrr"[:count]),
        Notes(notes),
        Warnings(warnings_by_kind(records)),
    ]


def _overview_row(station: Record | FailedStation) -> list[str]:
    if isinstance(station, FailedStation):
        return [station.station, "failed", *[ABSENT] * 4]
    return [
        station.station,
        str(station.n),
        _span(station.first_year, station.last_year),
        number(station.values.max(), _DIGITS) if station.n else ABSENT,
        str(len(station.omitted)),
        str(len(station.intervals)),
    ]


def _facts(record: Record) -> list[tuple[str, str]]:
    facts = {"unit": record.unit or "not stated"}
    if source := record.source:
        facts = {"file": source.path, "layout": source.layout} | facts | source.inferred
    return [(name.capitalize(), text) for name, text in facts.items()]


def record_blocks(record: Record) -> list[Block]:
    span = "" if record.first_year is None else f", {_span(record.first_year, record.last_year)}"
    blocks: list[Block] = [
        Heading(record.station, level=1),
        Facts(_facts(record)),
        Heading(f"{record.n or 'No'} value{'s' * (record.n != 1)}{span}"),
    ]
    if record.n:
        blocks.append(_value_table(record))
    if record.intervals:
        blocks += [Heading("Floods outside the systematic sample"), _interval_table(record)]
    if record.perception:
        rows = [
            [_span(period.first_year, period.last_year), _range(period.lower, period.upper)]
            for period in record.perception
        ]
        table = Table(["Years", "Floods that would have been recorded"], rows, "ll")
        blocks += [Heading("Perception thresholds"), table]
    if record.omitted:
        blocks += [Heading("Left out"), _omission_table(record.omitted)]
    return [*blocks, Warnings(record.warnings)]


def _value_table(record: Record) -> Table:
    """The values in as many side-by-side columns as fit, read downwards."""
    labels = range(1, record.n + 1) if record.years is None else record.years
    columns = {
        "No." if record.years is None else "Year": [str(label) for label in labels],
        "Value": _aligned(record.values.tolist()),
    }
    if record.codes and any(record.codes):
        columns["Codes"] = [",".join(codes) for codes in record.codes]
    width = sum(max(len(title), *map(len, cells)) + 2 for title, cells in columns.items()) + 2
    most = max(1, min(_TABLE_WIDTH // width, record.n // _SHORTEST_COLUMN))
    height = math.ceil(record.n / most)
    parts = [
        (title, [*cells, *[""] * height][start : start + height])
        for start in range(0, record.n, height)
        for title, cells in {**columns, "": [""] * record.n}.items()
    ][:-1]
    titles = [title for title, _ in parts]
    rows = list(zip(*(cells for _, cells in parts), strict=True))
    return Table(titles, rows, "r" * len(titles))


def _aligned(values: list[float]) -> list[str]:
    """Every value with the decimals that the most precise one needs."""
    texts = [number(value, _DIGITS) for value in values]
    if any("e" in text for text in texts):
        return texts
    decimals = max(len(text.partition(".")[2]) for text in texts)
    return [f"{value:.{decimals}f}" for value in values]


def _interval_table(record: Record) -> Table:
    rows = [
        [
            str(flood.year),
            _range(flood.lower, flood.upper),
            "historic" if flood.historic else "not historic",
            ",".join(flood.codes) or ABSENT,
        ]
        for flood in record.intervals
    ]
    return Table(["Year", "Flood", "Kind", "Codes"], rows, "rrll")


def _omission_table(omitted: Sequence[Omission]) -> Table:
    """Consecutive years that lack a value for the same reason share a row."""
    runs: list[list[Omission]] = []
    for omission in omitted:
        if runs and _continues(runs[-1][-1], omission):
            runs[-1].append(omission)
        else:
            runs.append([omission])
    rows = [
        [
            _span(run[0].year, run[-1].year),
            number(run[0].value, _DIGITS),
            run[0].reason + _places(run),
        ]
        for run in runs
    ]
    return Table(["Year", "Value", "Reason"], rows, "rrl")


def _continues(last: Omission, following: Omission) -> bool:
    if last.year is None or last.value is not None or following.value is not None:
        return False
    return (last.year + 1, last.reason) == (following.year, following.reason)


def _places(run: Sequence[Omission]) -> str:
    first, last = run[0].place, run[-1].place
    if first == f"year {run[0].year}":
        return ""
    return f" ({first})" if first == last else f" ({first} to {last})"


def _span(first: int | None, last: int | None) -> str:
    if first is None:
        return ABSENT
    return str(first) if first == last else f"{first}-{last}"


def _range(lower: float, upper: float) -> str:
    low, high = number(lower, _DIGITS), number(upper, _DIGITS)
    if math.isinf(lower):
        return "none"
    if math.isinf(upper):
        return f"above {low}" if lower else "all"
    if lower == upper:
        return low
    return f"{low} to {high}" if lower else f"below {high}"
