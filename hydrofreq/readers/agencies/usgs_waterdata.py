"""Peaks and time series from the USGS Water Data API, as GeoJSON or CSV."""

from __future__ import annotations

import json
import re
from dataclasses import replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.readers.agencies.columns import passing_over_others, rows_by_cell
from hydrofreq.readers.agencies.facts import of_statistic, omitting_others, refuse_columns
from hydrofreq.readers.agencies.usgs import (
    DISCHARGE,
    EXTREMES,
    peak_stations,
    preferred_statistics,
    usgs_origin,
)
from hydrofreq.readers.cells.dates import DAY
from hydrofreq.readers.cells.words import list_some
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.reshape import constant
from hydrofreq.readers.layout.table import InputTable, Rows
from hydrofreq.readers.records.origin import FileMetadata, Station
from hydrofreq.readers.source.document import OpenedFile
from hydrofreq.readers.source.grid import Row
from hydrofreq.readers.source.limits import check_limit

_SITE = "monitoring_location_id"
_FIELDS = (
    _SITE, "time", "value", "parameter_code", "statistic_id", "water_year", "qualifier",
    "peak_since", "unit_of_measure",
)  # fmt: skip
# Fields that label or date a value.
_LABELS = r"(?:.*_)?(?:ID|CODE)|YEAR|MONTH|DAY|TIME.*|LAST_MODIFIED"
_CODES = {
    "MAXDAILYMEAN": "1",
    "ESTIMATED": "2",
    "DAMFAILURE": "3",
    "LESSTHAN": "4",
    "UNKNOWNREGULATION": "5",
    "REGULATED": "6",
    "HISTORIC": "7",
    "GREATERTHAN": "8",
    "EVENT": "9",
    "URBAN": "C",
    "OPPORTUNISTIC": "O",
}
# The service's own limit on the rows of a page, and those that its clients and forms ask for.
_PAGE_SIZES = (10, 100, 1000, 5000, 10_000, 50_000)


def read(document: OpenedFile) -> list[Station] | None:
    if _SITE not in document.head or "parameter_code" not in document.head:
        return None
    origin = replace(usgs_origin(document, "USGS Water Data API"), quantity="flow", column="value")
    if document.head.lstrip().startswith(("{", "[")):
        table, origin = _from_json(origin)
    else:
        table = _from_csv(document)
        if len(table.rows) in _PAGE_SIZES:
            message = say(
                "The file has exactly {count:,} rows, as one page of a longer response would; a "
                "CSV response does not say. Download it again with a higher limit, and compare.",
                count=len(table.rows),
            )
            origin = origin.warning("partial-download", message)
    table = _in_order(table)
    origin = passing_over_others(origin, table, range(len(_FIELDS)), _LABELS)
    table, origin = _discharge_only(table, origin)
    if any(_cells(table, "water_year")):
        return _read_peaks(replace(origin, layout=origin.layout + " peaks"), table)
    sites = rows_by_cell(table, 0).values()
    return [each for rows in sites for each in _read_series(origin, table.select(rows))]


def _read_series(origin: FileMetadata, table: InputTable) -> list[Station]:
    """One site's series, of the best statistic that it has."""
    statistics = {
        code.zfill(5): rows
        for code, rows in rows_by_cell(table, _FIELDS.index("statistic_id")).items()
    }
    preferred = (code for code in preferred_statistics(origin) if code in statistics)
    statistic = next(preferred, next(iter(statistics)))
    rows = statistics[statistic]
    origin = omitting_others(origin, table, rows, say("rows of another statistic"))
    others = (f"{DISCHARGE}_{code}" for code in statistics if code != statistic)
    origin = origin.passing_over(columns=tuple(others))
    origin = of_statistic(replace(origin, step=DAY), EXTREMES.get(statistic))
    table = table.select(rows)
    series = replace(table, header=table.header[:3], rows=Rows(table.columns[:3]))
    return read_general(origin, series, value=2, station=0)


def _cells(table: InputTable, field: str) -> list[str]:
    return table.column(_FIELDS.index(field))


def _in_order(table: InputTable) -> InputTable:
    """The table with the fields that are read, blank where it lacks them, and then the rest."""
    columns = dict.fromkeys(_FIELDS, constant("", len(table.rows)))
    columns |= zip(table.header, table.columns, strict=True)
    columns[_SITE] = columns[_SITE].recoded(lambda site: site.removeprefix("USGS-"))
    rows = Rows(list(columns.values()))
    return replace(table, header=tuple(columns), rows=rows, stated_decimal=".")


def _from_json(origin: FileMetadata) -> tuple[InputTable, FileMetadata]:
    try:
        content = json.loads(origin.document.text)
        page = content if isinstance(content, dict) else {"features": content}
        items = [item.get("properties", item) for item in page.get("features", [page])]
        header = tuple(dict.fromkeys(name for item in items[:1000] for name in item))
        header = (*_FIELDS, *(name for name in header[:100] if name not in _FIELDS))
        rows = [["" if item.get(n) is None else str(item[n]) for n in header] for item in items]
        more = any(link.get("rel") == "next" for link in page.get("links", ()))
    except (ValueError, AttributeError, TypeError, RecursionError) as error:
        raise InputError(
            say(
                "{path} is not a complete Water Data API response ({reason}). Download it again.",
                path=origin.document.path,
                reason=str(error),
            )
        ) from None
    path = origin.document.path
    check_limit(path, "rows", len(rows))
    if more:
        message = say(
            "This is one page of a longer response. Download it again with a higher limit."
        )
        origin = origin.warning("partial-download", message)
    return InputTable(path, header, list(rows), range(1, len(rows) + 1), noun="feature"), origin


def _from_csv(document: OpenedFile) -> InputTable:
    table = locate_table(document)
    if table.find(_SITE) is None:
        raise InputError(
            say("{path} has no column {name}. Download it again.", path=document.path, name=_SITE)
        )
    return table


def _discharge_only(table: InputTable, origin: FileMetadata) -> tuple[InputTable, FileMetadata]:
    parameters = [code.zfill(5) for code in _cells(table, "parameter_code")]
    rows = [i for i, code in enumerate(parameters) if code == DISCHARGE]
    if not rows:
        raise InputError(
            say(
                "{path} has no discharges (parameter 00060), only {codes}. Download that "
                "parameter.",
                path=origin.document.path,
                codes=list_some(sorted(set(parameters))) or say("an empty list"),
            )
        )
    origin = omitting_others(origin, table, rows, say("stage, or another parameter"))
    others = tuple(sorted(set(parameters) - {DISCHARGE}))
    return table.select(rows), origin.passing_over(columns=others)


def _read_peaks(origin: FileMetadata, table: InputTable) -> list[Station]:
    refuse_columns(origin, values_too=origin.options.value_column != "value")
    peaks: dict[int, Row] = {}
    names = (_SITE, "water_year", "value", "qualifier", "peak_since")
    rows = zip(table.lines, *(_cells(table, name) for name in names), strict=True)
    for line, site, year, flow, qualifiers, since in rows:
        codes = ",".join(_CODES.get(word, "") for word in re.findall("[A-Z]+", qualifiers.upper()))
        peaks[line] = (site, year.removesuffix(".0"), "", flow, codes, since)
    return peak_stations(origin, peaks, {})
