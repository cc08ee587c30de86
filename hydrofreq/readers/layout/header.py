"""Finding a table's header among the lines above its first row."""

from __future__ import annotations

from collections.abc import Sequence

from hydrofreq.readers.cells.dates import is_date, parse_year
from hydrofreq.readers.cells.numbers import is_missing, is_number, parse_number
from hydrofreq.readers.cells.units import is_unit
from hydrofreq.readers.cells.vocabulary import heading, may_be_a_place
from hydrofreq.readers.layout.across import bands_in_header, dates_across
from hydrofreq.readers.source.grid import (
    SPACES,
    WIDE_SPACES,
    Row,
    carry_forward,
    is_data,
    split_line,
)


def is_comment(row: Row, columns: Sequence[int]) -> bool:
    if not row[0].startswith(("#", "//")) or is_missing(row[0]) or row[0].endswith(("!", "?")):
        return False
    # A station's name may start with a hash.
    return 0 in columns or len(row[0]) < 2 or count_data(row, columns) < len(columns)


def count_data(row: Row, columns: Sequence[int]) -> int:
    return sum(is_data(row[i]) for i in columns[:40] if i < len(row))


def names_time(row: Row) -> bool:
    words = [cell for cell in row[:10] if not is_data(cell) and heading(cell).only("year", "date")]
    return bool(words) and not (all(map(may_be_a_place, words)) and _is_dated(row))


def _is_dated(row: Row) -> bool:
    """Whether a row has a time of its own, as that of a station called Rok has, and not a run of
    years or dates across the page."""
    times = [
        cell
        for cell in row[:40]
        if 1500 < parse_year(cell) < 2300 or (is_date(cell) and len(cell) > 7)
    ]
    figures = [cell for cell in row[:40] if is_data(cell)]
    return bool(times) and (len(times) < len(figures) or len(times) < 3)


def is_plain_header(row: Row, columns: Sequence[int]) -> bool:
    known = ("year", "date", "flow", "peak", "value")
    if sum(map(bool, row)) < min(2, columns[-1] + 1):
        return False
    if is_comment(row, columns) or count_data(row, columns):
        return False
    return any(heading(cell).only(*known) for cell in row[:10])


def find_header(
    above: list[Row], below: list[Row], columns: list[int], width: int, delimiter: str | None
) -> tuple[list[str], int]:
    """The header, with any units joined on, and the number of title rows above it."""
    spaced = delimiter in (SPACES, WIDE_SPACES)
    kept = [i for i, row in enumerate(above) if not is_comment(row, columns)]
    units: Row = []
    if len(kept) > 1 and _is_units_row(above[kept[-1]], above[kept[-2]]):
        units = above[kept.pop()]
    # A subtitle may stand between the header and the first row.
    if len(kept) > 1 and sum(map(bool, above[kept[-1]])) == 1 and len(columns) > 1:
        upper = above[kept[-2]]
        kept = kept[:-1] if is_plain_header(upper, columns) or heads_times(upper) else kept
    if len(kept) > 2 and not units and _is_logger_header(*(above[i] for i in kept[-3:])):
        units, kept = [cell if is_unit(cell) else "" for cell in above[kept[-2]]], kept[:-2]
    header = list(above[kept[-1]]) if kept else []
    if spaced and names_time(header) and not any(any(row[len(header) :]) for row in below):
        # Remarks beside some later rows need no header.
        width = min(width, len(header))
    header = _resplit(header, width) if header else header
    if _lacks_row_names(header, below, width, delimiter):
        header = ["", *header]
    header = _regroup(header, width) if spaced else header
    commented = _commented_header(above[kept[-1] + 1 :] if kept else above, width, spaced)
    if not _heads_columns(header, columns) or (commented and len(header) < width):
        return commented, len(above)
    if len(kept) > 1 and not spaced and _is_upper_header(above[kept[-2]], header, columns):
        kept.pop()
        header = _stack(above[kept[-1]], header)
    return _with_units(header, units, spaced), kept[-1]


def stated_header(row: Row, below: Row, width: int, delimiter: str | None) -> tuple[list[str], int]:
    """The header that the user points to, and how many rows it takes with its units."""
    spaced = delimiter in (SPACES, WIDE_SPACES)
    cells = [row[0].lstrip("#/% "), *row[1:]]
    header = _resplit([cell for cell in cells if cell] if spaced else cells, width)
    header = (spaced and _regroup(header, width)) or header
    units = below if _is_units_row(below, row) and not any(map(is_data, below)) else []
    return _with_units(header, units, spaced), 2 if units else 1


def _with_units(header: list[str], units: Row, spaced: bool) -> list[str]:
    if spaced and units:
        units = [*[""] * (len(header) - len(units)), *units]
    for i, unit in enumerate(units[: len(header)]):
        if not is_missing(unit) or is_unit(unit):
            header[i] = f"{header[i]} ({unit.strip('()[] ')})".strip()
    return [" ".join(cell.split()) for cell in header]


def _is_logger_header(names: Row, units: Row, statistics: Row) -> bool:
    """Names, then units, then a line that says Max or Tot, as a data logger writes them."""
    if not (len(names) == len(units) == len(statistics) and all(names) and names_time(names)):
        return False
    return any(map(is_unit, units)) and not names_time(statistics) and not statistics[0]


def heads_times(row: Row) -> bool:
    """Whether a row names or numbers the months, days or hours that run across the page."""
    bands = bands_in_header(row) if not is_data(row[0]) else ()
    return any(band.told and band.kind != "years" for band in bands)


def _heads_columns(row: Row, columns: list[int]) -> bool:
    named = [i for i in columns if i < len(row) and row[i]]
    if len(columns) < 2:
        return bool(named)
    return any(i != columns[0] for i in named) or is_plain_header(row, columns)


def _is_units_row(row: Row, header: Row) -> bool:
    cells = [cell for cell in row if cell.strip("-")]
    unit = [is_unit(cell) or (cell[0] in "([" and cell[-1] in ")]") for cell in cells]
    if sum(map(bool, header)) < len(cells) or (sum(map(bool, header)) < 2 <= len(row)):
        return False
    if all(unit):
        return True
    plain = all(heading(cell).only("unit", "year", "date") or is_unit(cell) for cell in cells)
    return any(unit) and (plain or 2 * sum(unit) >= len(cells)) and names_time(header)


def _is_upper_header(upper: Row, lower: Row, columns: list[int]) -> bool:
    if sum(map(bool, upper)) < 2 and not any(upper[1:]):
        return False
    if any(cell.endswith(":") for cell in upper):
        return False
    named = [lower[i] if i < len(lower) else "" for i in columns]
    if names_time(upper) and not names_time(lower):
        return len(upper) == len(lower)
    return len(set(named)) < len(named) and len(upper) == len(lower) and not upper[0]


def _stack(upper: Row, lower: Row) -> list[str]:
    """Two header rows as one. A merged cell of the upper row spans the blanks to its right."""
    return [
        f"{span if below else top} {below}".strip()
        for top, span, below in zip(upper, carry_forward(upper), lower, strict=True)
    ]


def _regroup(words: Row, width: int) -> list[str]:
    """A space-separated header whose names have spaces of their own; [] if it is a title."""
    if len(words) == width:
        return list(words)
    names: list[str] = []
    for word in " ".join(words).split():
        meaning, last = heading(word), heading(names[-1] if names else "")
        qualifies = is_unit(word) or word[0] in "([" or not (meaning.meanings or meaning.named)
        measure = ("flow", "peak", "value", "instant", "daily")
        awaits = bool(names) and not (last.meanings or last.named)
        if names and (qualifies or awaits or (meaning.only(*measure) and last.only(*measure))):
            names[-1] += " " + word
        else:
            names.append(word)
    if len(names) > width == 2 and names_time(names[:1]):
        return [names[0], " ".join(names[1:])]
    plain = names_time(names) and not any(heading(name).named for name in names)
    return names if len(names) == width or (len(names) > width and plain) else []


def _resplit(row: Row, width: int) -> list[str]:
    """A header divided otherwise than its rows are, as by spaces over rows with tabs."""
    cells = [cell for cell in row if cell]
    if cells[:1] in (["%"], ["!"], ["*"]) and len(cells) == width + 1:
        return cells[1:]
    if len(row) >= width:
        return list(row)
    for delimiter in (",", ";", WIDE_SPACES, SPACES):
        names = [name.strip() for cell in cells for name in split_line(cell, delimiter)]
        if len(names) == width and any(heading(n).only("year", "date") for n in names[:10]):
            return names
    return list(row)


def _lacks_row_names(header: Row, below: list[Row], width: int, delimiter: str | None) -> bool:
    """R writes no header over the column that names or numbers its rows."""
    if not header or len(header) != width - 1 or len(below) < 3 or not all(header):
        return False
    if any(len(row) != width for row in below) or not any(row[-1] for row in below):
        return False
    names, first = [row[0] for row in below], heading(header[0])
    if len(set(names)) < len(names) or first.only("index"):
        return False
    if first.only("year", "date"):
        own = all(is_date(row[1]) or 1500 < parse_year(row[1]) < 2300 for row in below)
        return own and not any(is_date(name) or parse_year(name) > 1500 for name in names[:3])
    if names[0] in ("0", "1") and all(map(str.isdecimal, names)):
        return width > 2 and not (delimiter == "," and width == 3)
    unknown = all(not heading(name).meanings for name in header)
    numbers = all(is_number(row[-1]) or is_missing(row[-1]) for row in below)
    # After a comma, one cell too many may be half a number, unless numbers have points.
    whole = delimiter in ("\t", ";") or (
        delimiter == "," and width > 3 and any("." in row[1] for row in below)
    )
    return width > 2 and whole and numbers and (unknown or bool(first.quantity))


def _commented_header(above: list[Row], width: int, spaced: bool) -> list[str]:
    """One of the last comments, if it names as many columns as there are."""
    comments = [[row[0].lstrip("#/ "), *row[1:]] for row in above[-4:] if row[0][:1] in ("#", "/")]
    for cells in reversed(comments):
        row = _resplit([cell for cell in cells if cell] if spaced else cells, width)
        row = _regroup(row, width) if spaced else row
        known = all(heading(cell).meanings and not heading(cell).named for cell in row)
        if len(row) >= width and (names_time(row) or (known and len(row) == width)):
            return row
    return []


def header_of_positions(rows: list[Row]) -> list[str]:
    """A line of latitudes over one of longitudes, as the names of the columns below them."""
    labels = [{cell for cell in row[:3] if heading(cell).only("coordinate")} for row in rows]
    # A station may be called Long, but then on each of its rows.
    if len(labels) < 2 or not all(labels) or labels[0] & labels[1]:
        return []
    return [
        f"{a} {b}" if is_number(a) and is_number(b) else "" for a, b in zip(*rows, strict=False)
    ]


def with_upper_names(upper: Row, row: Row) -> list[str]:
    """A header of numbers, whose blank cells take their names from the line above."""
    return [cell or (upper[i] if i < len(upper) else "") for i, cell in enumerate(row)]


def is_numeric_header(rows: list[Row], columns: list[int]) -> bool:
    """Whether the first row holds station numbers, or years or dates that run across the page."""
    if len(rows) < 2:
        return False
    first = rows[0]
    cells = {i: first[i] for i in columns if i < len(first) and is_data(first[i])}
    if dates_across(first):
        return not dates_across(rows[1])
    if any(band.kind == "years" for band in bands_in_header(first)):
        return True
    if not all(map(str.isdecimal, cells.values())) or len(set(cells.values())) < len(cells):
        return False
    if columns[0] not in cells and len(cells) > 1:
        return True
    return bool(cells) and all(_is_id(cell, rows[1:200], i) for i, cell in cells.items())


def _is_id(cell: str, below: list[Row], column: int) -> bool:
    cells = [row[column] for row in below if column < len(row)]
    if len(cell) < 4 or cell in cells:
        return False
    sizes = [parse_number(other, ".") or parse_number(other, ",") or 0 for other in cells]
    return cell[0] == "0" or (len(cell) > 4 and all(not size * 30 > float(cell) for size in sizes))
