"""Counts of events: one for each year, or a table of how many years had each count."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from os import PathLike
from typing import Any

import numpy as np

from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import Notice, joined, say
from hydrofreq.core.options import changed_among, changed_flags, refuse
from hydrofreq.core.record import Omission, PassedOver
from hydrofreq.methods.counts.model.table import CountTable, open_class, tally_classes, tally_counts
from hydrofreq.readers.agencies import READERS
from hydrofreq.readers.cells.numbers import is_number
from hydrofreq.readers.cells.vocabulary import heading
from hydrofreq.readers.cells.words import fold, list_some, quote
from hydrofreq.readers.layout.general import read_general
from hydrofreq.readers.layout.locate import locate_table
from hydrofreq.readers.layout.table import InputTable
from hydrofreq.readers.layout.unused import unused_columns
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import pick_stations
from hydrofreq.readers.records.origin import FileMetadata
from hydrofreq.readers.records.selection import as_asked, chosen
from hydrofreq.readers.source.document import OpenedFile, open_document

_FREQUENCY = re.compile(r"n_?k?|freq\w*|frecuencia|observed|(n\w* of |n_)?years|anos")
_FIRST_YEAR = 1000
_FOR_FLOWS = ("--unit", "--min-coverage", "--quantity", "--duration", "--season", "--values")
_FOR_CLASSES = (
    "value_column",
    "sheet",
    "decimal",
    "encoding",
    "header_row",
    "names",
    "blank",
    "name",
)


def read_counts(
    source: str | PathLike[str], options: ReadOptions, stations: Sequence[str] = ()
) -> CountTable:
    """The counts in a file. `stations` picks one from a file of several."""
    if len(stations) > 1:
        raise OptionError(
            say(
                "[[--station]] is given {count} times; counts are of one station",
                count=len(stations),
            )
        )
    idle = changed_among(options, _FOR_FLOWS)
    refuse(idle, say("counts have no unit, and are not taken from a daily series"))
    document = open_document(source, options)
    if any(read(document) is not None for read in READERS):
        raise _holds_flows(document.path)
    table = locate_table(document)
    _require_whole_first_class(table)
    columns = _class_columns(table, options)
    if columns is None:
        return _by_year(_with_count_column(document, table), table, stations)
    if stations:
        raise InputError(
            say(
                "{path} is a table of k and n, with no stations; drop [[--station]].",
                path=table.path,
            )
        )
    refuse(changed_flags(options, _FOR_CLASSES), say("a table of k and n has no years or stations"))
    tally = tally_classes(_classes(table, *columns))
    unused = document.passed_over + PassedOver(unused_columns(table, columns))
    return replace(
        tally,
        name=options.name or document.stem,
        path=table.path,
        warnings=_left_out(table.omitted),
        passed_over=unused,
    )


def _holds_flows(path: str) -> InputError:
    return InputError(
        say(
            "{path} holds flows, not counts. [[hydrofreq pot]] counts the floods in a daily "
            "series.",
            path=path,
        )
    )


def _incomplete(place: str, cells: Sequence[str]) -> InputError:
    row = quote(" ".join(cells).strip())
    if not cells[0].strip():
        return InputError(
            say("{place}: {row} lacks its k; give both k and n.", place=place, row=row)
        )
    return InputError(say("{place}: {row} lacks its n; give both k and n.", place=place, row=row))


def _require_whole_first_class(table: InputTable) -> None:
    """A first row with an empty cell is taken for the header, and the header k,n for a title."""
    words = [fold(word) for word in table.title.rpartition("\n")[2].split()]
    figures = [cell for cell in table.header if cell]
    if "k" in words and len(words) == 2 and len(figures) == 1 and is_number(figures[0]):
        above = replace(table, lines=[table.lines[0] - 1])
        cells = table.header if words[0] == "k" else table.header[::-1]
        raise _incomplete(joined([table.path, above.place(0)]), cells)


def _class_columns(table: InputTable, options: ReadOptions) -> tuple[int, int] | None:
    """The columns of k and n, or None where each row is a year."""
    width, k = len(table.header), table.find("k")
    if width < 2 or options.year_column:
        return None
    if options.value_column:
        return None if k is None else (k, table.require(options.value_column, "--value-column"))
    if any(heading(name).only("year", "date") for name in table.header[:1]) and k is None:
        return None
    n = next((i for i, name in enumerate(table.header) if _FREQUENCY.fullmatch(fold(name))), None)
    if k is not None and n is not None and not _holds_years(table, n):
        return k, n
    if width > 2 or _holds_years(table, 0) or _holds_years(table, 1):
        return None
    if k == 0 or any(open_class(cell) is not None for cell in table.column(0)):
        return 0, 1
    if heading(table.header[0]).only("index") or not _rises(table, 0):
        return None
    if n == 1:
        return 0, 1
    raise InputError(
        say(
            "{path}: its first column could number the years, or be the k of a table of "
            "frequencies. Head the columns k,n for a table; otherwise give [[--value-column 2]].",
            path=table.path,
        )
    )


def _rises(table: InputTable, column: int) -> bool:
    values = [table.parse(cell) for cell in table.column(column)]
    return all(a is not None and b is not None and a < b for a, b in pairwise(values))


def _holds_years(table: InputTable, column: int) -> bool:
    values = [table.parse(cell) or 0 for cell in table.column(column)]
    return all(_FIRST_YEAR <= value <= 2200 for value in values) and _rises(table, column)


def _classes(table: InputTable, k: int, n: int) -> Iterator[tuple[str, str | float, float]]:
    for row, cells in enumerate(table.rows):
        place = joined([table.path, table.place(row)])
        label = cells[k] if open_class(cells[k]) is not None else table.number(row, k)
        frequency = table.number(row, n)
        if label is None or frequency is None:
            raise _incomplete(place, ["" if label is None else cells[k], cells[n]])
        yield place, label, frequency


def _with_count_column(document: OpenedFile, table: InputTable) -> OpenedFile:
    """Among floods a column headed n or No. numbers the rows. Here it may be all there is."""
    others = [i for i, name in enumerate(table.header) if not _labels_rows(name)]
    if document.options.value_column or len(others) != 1:
        return document
    if not heading(table.header[others[0]]).means("index"):
        return document
    return replace(document, options=replace(document.options, value_column=str(others[0] + 1)))


def _labels_rows(header: str) -> bool:
    meaning = heading(header)
    return meaning.only("year", "date") or meaning.means("station")


def _by_year(document: OpenedFile, table: InputTable, stations: Sequence[str]) -> CountTable:
    (record,) = pick_stations(read_general(FileMetadata(document), table), stations, table.path)
    (record,) = as_asked([chosen(record, document.options.choice)], document.options)
    if record.source and "series" in record.source.inferred:
        raise _holds_flows(table.path)
    if record.intervals:
        raise InputError(
            say(
                "{path}, year {year}: the count is not exact. For an open class such as 6+, give "
                "a table with the columns k,n.",
                path=table.path,
                year=record.intervals[0].year,
            )
        )
    if record.years is None:
        places = [
            say("{path}, value {place}", path=table.path, place=i + 1) for i in range(record.n)
        ]
    else:
        places = [
            say("{path}, year {year}", path=table.path, year=y) for y in record.years.tolist()
        ]
    tally = tally_counts(zip(places, record.values, strict=True))
    spellings = [n for n in record.warnings if n.code in ("number-format", "two-digit-years")]
    warnings, span = (*spellings, *_left_out(record.unusable)), None
    if record.years is not None and record.n:
        span = int(record.years[0]), int(record.years[-1])
        warnings += _absent(
            [y for y in range(*span) if y in record.choice and y not in record.years]
        )
    return replace(
        tally,
        name=record.station,
        path=table.path,
        years=span,
        warnings=warnings,
        passed_over=record.passed_over,
    )


def _left_out(omitted: Sequence[Omission]) -> tuple[Notice, ...]:
    rows = [say("{place} ({reason})", place=one.place, reason=one.reason) for one in omitted]
    message = say("Not counted: {rows}.", rows=list_some(rows, 4))
    return (Notice("rows-left-out", message),) if omitted else ()


def _absent(years: list[int]) -> tuple[Notice, ...]:
    message = say(
        "No count is given for {years}. Such years are left out; where one had no flood, write 0.",
        years=list_some(years),
    )
    return (Notice("missing-years", message),) if years else ()


def _is_value_counts(counts: Any) -> bool:
    """pandas's tally is named count, is indexed by k, and falls unless it has been sorted."""
    if getattr(counts, "name", None) != "count" or not hasattr(counts, "iloc"):
        return False
    index = counts.index
    if index.dtype.kind not in "iu" or not len(index) or index.max() >= 1000:
        return False
    if index.name is None:
        return counts.is_monotonic_decreasing and not index.is_monotonic_increasing
    return not heading(str(index.name)).only("year", "date", "time", "index")


def _by_year_in_memory(counts: Any) -> dict[int, Any]:
    """Counts that are labelled by their years, so that a year without a row can be seen."""
    if hasattr(counts, "columns"):
        years = [name for name in counts.columns if heading(str(name)).only("year")]
        counts = counts.set_index(years[0]) if years else counts
        counts = counts.iloc[:, 0] if counts.shape[1] == 1 else None
    pairs = list(counts.items()) if hasattr(counts, "items") else []
    if not all(isinstance(year, int | np.integer) and 1800 <= year <= 2101 for year, _ in pairs):
        return {}
    by_year = {int(year): count for year, count in pairs}
    return by_year if len(by_year) == len(pairs) else {}


def counts_in_memory(counts: Any) -> CountTable:
    """A count for each year, with or without the years; or a mapping from k to years with k."""
    if _is_value_counts(counts):
        counts = counts.sort_index().to_dict()
    elif by_year := _by_year_in_memory(counts):
        tally = tally_counts((f"counts[{year}]", count) for year, count in by_year.items())
        span = min(by_year), max(by_year)
        return replace(tally, years=span, warnings=_absent(sorted({*range(*span)} - {*by_year})))
    if isinstance(counts, Mapping):
        return tally_classes((f"counts[{k!r}]", k, n) for k, n in counts.items())
    if isinstance(counts, Iterable) and not hasattr(counts, "shape"):
        counts = list(counts)
    values = np.asarray(counts, object)
    if hasattr(counts, "columns") and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim != 1:
        raise InputError(
            say("counts must be one count for each year, or a mapping from k to years")
        )
    return tally_counts((f"counts[{i}]", count) for i, count in enumerate(values))
