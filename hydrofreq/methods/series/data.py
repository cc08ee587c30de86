"""Records as JSON objects, and as the rows of a CSV that is valid input again."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from hydrofreq.core.record import FailedStation, Omission, Record, Source
from hydrofreq.core.rows import Row, to_plain
from hydrofreq.readers.stored import stored_facts


def json_entry(station: Record | FailedStation) -> Row:
    if isinstance(station, FailedStation):
        return station.to_dict()
    return station.summary() | {
        "extreme": station.extreme,
        "year_start": station.year_start,
        "year_named_by": stored_facts(station)["year_named_by"],
        "years": None if station.years is None else station.years.tolist(),
        "values": station.values.tolist(),
        "codes": station.codes,
        "intervals": [asdict(interval) for interval in station.intervals],
        "perception": [asdict(period) for period in station.perception],
        "omitted": [_omission(omission) for omission in station.omitted],
        "source": station.source and _source(station.source),
        "warnings": [notice.to_dict() for notice in station.warnings],
    }


def _omission(omission: Omission) -> Row:
    return vars(omission) | {"place": str(omission.place), "reason": str(omission.reason)}


def _source(source: Source) -> Row:
    inferred = {name: str(text) for name, text in source.inferred.items()}
    return vars(source) | {
        "layout": str(source.layout),
        "inferred": inferred,
        "passed_over": asdict(source.passed_over),
        "plan": source.plan and to_plain(asdict(source.plan)),
    }


def csv_rows(records: Sequence[Record]) -> Iterator[Row]:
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
    described = [stored_facts(record) for record in records]
    known = {name for facts in described for name, fact in facts.items() if fact}
    # The reader knows this file by its column of extremes.
    known |= {"extreme"} if known else set()
    for record, own in zip(records, described, strict=True):
        facts = {name: fact for name, fact in own.items() if name in known}
        for flood in _rows_by_year(record) or [{}] * empty:
            row = flood | {"station": record.station, "unit": record.unit}
            cells = {
                name: "inf" if row.get(name) == math.inf else row.get(name) for name in columns
            }
            yield cells | facts


def _rows_by_year(record: Record) -> list[Row]:
    values = record.values.tolist()
    if record.years is None:
        return [{"value": value} for value in values]
    rows: dict[int, Row] = {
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
