"""Changes to a table before it is planned: what the user states of it, and layouts made to fit a
page, which are put into one row for each time."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say
from hydrofreq.core.record import Omission
from hydrofreq.readers.cells import dates
from hydrofreq.readers.cells.column import Column, Text, Typed
from hydrofreq.readers.cells.numbers import is_number
from hydrofreq.readers.cells.vocabulary import heading, month_number
from hydrofreq.readers.cells.words import fold
from hydrofreq.readers.layout.across import Band, bands_in_header, dates_across
from hydrofreq.readers.layout.profile import Profile
from hydrofreq.readers.layout.stations import key_of_rows, named_key, names_in
from hydrofreq.readers.layout.table import InputTable, Rows
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.origin import FileMetadata
from hydrofreq.readers.source.grid import Row

WARNING_CODES = {"buddhist-era": "The years were read as those of the Buddhist era."}

SKIP = "-"
YEAR = re.compile(r"(?<![\d.,/-])(?:1[789]|20)\d\d(?![\d/-]|[.,]\d)")
# 1897 to 2056. A simulation that reaches these years starts before them.
_BUDDHIST_YEAR = re.compile(r"(?<![\d.])(?:24[4-9]|25\d)\d(?![\d.])")
_DURATION_ABOVE = re.compile(r"(?:dura[tc]\w*|duree|dauer) ?[:=] ?(\d.{0,20})")
_SPELLING = re.compile(r"(?<![a-z])(yymmdd|ddmmyy(?:yy)?|mmddyy(?:yy)?|hhmm)(?![a-z])")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def as_stated(table: InputTable, options: ReadOptions) -> InputTable:
    """The table under the user's names, and with NA for the user's words for a gap."""
    if words := {fold(mark) for mark in options.missing if not is_number(mark)}:
        table = table.with_columns(
            {
                i: column.recoded(lambda cell: "NA" if fold(cell) in words else cell)
                for i, column in enumerate(table.columns)
                if column.rows_where(lambda cell: fold(cell) in words).any()
            }
        )
    if not options.names or table.stated:
        return table
    if len(options.names) > len(table.header):
        raise InputError(
            say(
                "{path} has {count} columns, and [[--names]] gives {names}. Give one name for "
                "each, or for the first few.",
                path=table.path,
                count=len(table.header),
                names=len(options.names),
            )
        )
    header = list(table.header)
    given = {i: name for i, name in enumerate(options.names) if name}
    skipped = [i for i, name in given.items() if name == SKIP]
    unused = tuple(header[i] or str(i + 1) for i in skipped if Profile(table, i).numbers)
    for i, name in given.items():
        unit = None if heading(name).unit else table.meaning(i).unit
        timed = heading(name).only("year", "date", "month", "day", "time", "station")
        header[i] = "" if name == SKIP else f"{name} ({unit})" if unit and not timed else name
    table = table.with_columns(dict.fromkeys(skipped, constant("", len(table.rows))))
    return replace(table, header=tuple(header), stated=frozenset(given), skipped=unused)


def constant(cell: str, count: int) -> Column:
    return Column([cell], np.zeros(count, np.int8))


def with_usual_dates(origin: FileMetadata, table: InputTable) -> tuple[FileMetadata, InputTable]:
    """Bare digits in the order that their header states, and years of the Buddhist era."""
    for c in (Profile(table, i) for i in range(min(len(table.header), 10))):
        if (stated := _SPELLING.search(fold(c.header))) and c.mostly(str.isdecimal, 1):
            column = c.column.recoded(partial(_spelled, order=stated[1]))
            name = _SPELLING.sub("time" if stated[1] == "hhmm" else "date", fold(c.header))
            header = (*table.header[: c.index], name, *table.header[c.index + 1 :])
            table = table.with_columns({c.index: column})
            table = replace(table, header=header) if name.isalpha() else table
        elif c.mostly(_BUDDHIST_YEAR.search, 1) and (
            c.says_only("year") or (c.dates and not c.numbers)
        ):
            column = c.column.recoded(
                lambda cell: _BUDDHIST_YEAR.sub(lambda year: str(int(year[0]) - 543), cell)
            )
            message = say(
                "The years in {column} were read as those of the Buddhist era, 543 ahead.",
                column=table.describe(c.index),
            )
            origin, table = (
                origin.warning("buddhist-era", message),
                table.with_columns({c.index: column}),
            )
    return origin, table


def _spelled(cell: str, order: str) -> str:
    if not cell.isdecimal() or len(cell) > len(order):
        return cell
    # A spreadsheet drops leading zeros.
    digits = cell.zfill(len(order))
    if order == "hhmm":
        return f"{digits[:2]}:{digits[2:]}"
    day, month, year = (digits[order.index(part) : order.rindex(part) + 1] for part in "dmy")
    # A month's name leaves no doubt of the order.
    return f"{day} {_MONTHS[int(month) - 1]} {year}" if 1 <= int(month) <= 12 else cell


def upright(table: InputTable, options: ReadOptions) -> InputTable:
    """A lone line of five numbers or more, as a column; or dates across the page, down it."""
    if dated := dates_across(table.header):
        free = [Profile(table, i) for i in range(dated[0])]
        stated = options.station_column and table.require(
            options.station_column, "--station-column"
        )
        key = key_of_rows(free, named_key(free) if stated is None else free[int(stated) :][:1])
        names = names_in(key).cells() if key else [""]
        if len(set(names) - {""}) < len(table.rows):
            names = [f"{table.noun} {line}" for line in table.lines]
        days = Text([table.header[i] for i in dated])
        columns = [days, *(Text([row[i] for i in dated]) for row in table.rows)]
        lines = [i + 1 for i in dated]
        return replace(
            table,
            header=("date", *names),
            rows=Rows(columns),
            lines=lines,
            noun="column",
            stated=frozenset(range(len(columns))),
        )
    cells = [cell for cell in table.rows[0] if cell]
    if len(table.rows) > 1 or table.has_header or len(cells) < 5 or not all(map(is_number, cells)):
        return table
    return replace(
        table, header=("",), rows=Rows([Text(cells)]), lines=[table.lines[0]] * len(cells)
    )


def stack_blocks(table: InputTable, value_column: str | None) -> InputTable:
    """Year, value, year, value as one block under another. Blocks that share years are several
    stations, and are left as they are until `value_column` picks one."""
    used = [Profile(table, i) for i in range(min(len(table.header), 60))]
    used = [c for c in used if c.header or not c.empty]
    timed = [
        at
        for at, c in enumerate(used)
        if c.says_only("year", "date") or c.within(1800, 2100, 1) or (not c.numbers and c.dates)
    ]
    size = timed[1] - timed[0] if len(timed) > 1 else 0
    if size < 2 or len(table.header) > 60 or timed != list(range(timed[0], len(used), size)):
        return table
    names = [c.header for c in used]
    if names != names[:size] * (len(names) // size):
        return table
    blocks = [[c.index for c in used[start : start + size]] for start in range(0, len(used), size)]
    cut = [
        (tuple(row[i] for i in block), line)
        for block in blocks
        for row, line in zip(table.rows, table.lines, strict=True)
        if any(row[i] for i in block)
    ]
    if cut and len({row[timed[0]] for row, _ in cut}) == len(cut):
        rows, lines = zip(*cut, strict=True)
        position = value_column and value_column.isdecimal() and int(value_column) > size
        if not position:
            stated = frozenset(range(size) if table.stated else ())
            return replace(table, header=tuple(names[:size]), rows=rows, lines=lines, stated=stated)
    if value_column is not None and value_column.isdecimal():
        chosen = table.require(value_column, "--value-column")
        others = {i for block in blocks if chosen not in block for i in block}
        header = tuple("" if i in others else name for i, name in enumerate(table.header))
        return replace(table, header=header)
    return table


def with_years_of_pages(table: InputTable, year: str | None = None) -> InputTable:
    """A yearbook has a block of days by months for each year, with the year written above it, or
    else given. It gains a column of years, last, and any other table is left as it is."""
    band = next((one for one in bands_in_header(table.header) if one.told), None)
    if band is None or band.kind not in ("months", "days") or (key := _key(table, band)) is None:
        return table
    year = year or _year_above(table.above)
    years: dict[int, str] = {}
    omitted, last = [], 0
    between: list[Row] = []
    for i, row in enumerate(table.rows):
        if not (number := _position(row[key], band)):
            between.append(row)
            if any(is_number(row[j]) for j in band.columns):
                omitted.append(
                    Omission(table.place(i), say("not a day: {text}", text=table.text(i)))
                )
            continue
        if number < last or not years:
            year = _year_above(between) or (None if years else year)
        if year is None:
            raise InputError(
                say(
                    "{path}, {place}: a block of days and months starts with no year above it. "
                    "Write one there, as in Year 1962.",
                    path=table.path,
                    place=table.place(i),
                )
            )
        years[i], last, between = year, number, []
    header = [*table.header]
    header[key] = "day" if band.kind == "months" else "month"
    table = replace(table.select(years), header=tuple(header), omitted=(*omitted, *table.omitted))
    return with_years(table, Typed(np.array(list(years.values()), float)))


def with_durations_of_blocks(table: InputTable) -> InputTable:
    """Blocks of one gauge's maxima, each under a line such as "Duration: 2 hours", gain a column
    of durations, last. Any other table is left as it is."""
    if not table.above or not (duration := _duration_in(table.above[-1])):
        return table
    durations: dict[int, str] = {}
    for i, row in enumerate(table.rows):
        if subtitle := _duration_in(row):
            duration = subtitle
        else:
            durations[i] = duration
    if len(durations) == len(table.rows):
        return table
    table = table.select(durations)
    columns = [*table.columns, Text(list(durations.values()))]
    return replace(table, header=(*table.header, "duration"), rows=Rows(columns))


def _duration_in(row: Row) -> str | None:
    match = _DURATION_ABOVE.fullmatch(fold(" ".join(filter(None, row))))
    return match[1] if match else None


def with_years(table: InputTable, years: Column) -> InputTable:
    """The new column goes last, so that the others keep their positions."""
    return replace(table, header=(*table.header, "year"), rows=Rows([*table.columns, years]))


def _key(table: InputTable, band: Band) -> int | None:
    """The only column before the band, if it counts the days or the months."""
    before = [i for i in range(band.columns[0]) if table.columns[i].filled]
    if len(before) != 1 or any(heading(name).only("year") for name in table.header):
        return None
    count = 28 if band.kind == "months" else 12
    numbers = [n for row in table.rows[: count + 10] if (n := _position(row[before[0]], band))]
    return before[0] if numbers[:count] == list(range(1, count + 1)) else None


def _position(cell: str, band: Band) -> int | None:
    number = (band.kind == "days" and month_number(cell)) or dates.parse_year(cell)
    return number if 1 <= number <= (31 if band.kind == "months" else 12) else None


def _year_above(rows: Sequence[Row]) -> str | None:
    """The one year that these lines name; or else the one that a line gives as the year."""
    years, labelled = set(), set()
    for row in rows:
        if sum(map(is_number, row)) > 2:
            continue
        line = " ".join(cell for cell in row if cell)
        for match in YEAR.finditer(line):
            label = heading(line[: match.start()])
            # A station has a year of founding too.
            if not (label.means("year") and label.named and len(line[: match.start()].split()) < 3):
                years.add(match[0])
            if label.only("year", "date") and label.means("year"):
                labelled.add(match[0])
    found = labelled or years
    return found.pop() if len(found) == 1 else None
