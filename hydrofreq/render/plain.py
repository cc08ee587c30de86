"""Blocks as plain text of a given width. Text wraps; a number is never cut."""

import textwrap
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import TypeVar

from hydrofreq.render.document import (
    MESSAGE_KINDS,
    Block,
    Facts,
    Heading,
    InputTable,
    Notes,
    Paragraph,
    Verbatim,
    Warnings,
    printable,
)

Part = TypeVar("Part")

MARK, MARGIN = "* ", "  "
_GAP = "  "
_NARROWEST_TEXT = 14


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def wrap(text: str, width: int, first: str = "", rest: str = "") -> list[str]:
    """Lines of at most `width`, unless one word is longer: paths and numbers stay whole."""
    if isinstance(text, Verbatim):
        return [first + printable(text)]
    return textwrap.wrap(
        printable(text),
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    ) or [first.rstrip()]


def _column_widths(table: InputTable, cells: list[list[str]]) -> tuple[list[int], list[int]]:
    """Each column's natural width, and the least that it can be wrapped to."""
    natural, least = [], []
    for title, align, *column in zip(table.columns, table.align, *cells, strict=True):
        widest = max(map(_width, column), default=0)
        natural.append(max(widest, _width(printable(title))))
        if align == "l":
            longest_word = max(
                (_width(word) for cell in column for word in cell.split()), default=0
            )
            widest = min(widest, max(_NARROWEST_TEXT, min(longest_word, 30)))
        least.append(max(widest, *(_width(word) for word in printable(title).split() or [""])))
    return natural, least


def _runs(table: InputTable, least: list[int], width: int) -> Iterator[list[int]]:
    """Runs of columns that fit side by side, each led by the first column.

    Limits stay with their estimate where they can: alone, they could be taken for another's.
    """
    run = [0]
    for column in range(1, len(least)):
        if len(run) > 1 and sum(least[i] + len(_GAP) for i in run) + least[column] > width:
            start = column
            while start > 1 and start in table.limits:
                start -= 1
            moved = [0, *range(start, column)]
            if start <= run[1] or sum(least[i] + len(_GAP) for i in moved) + least[column] > width:
                moved = [0]
            yield [0, *(i for i in run if i not in moved)]
            run = moved
        run.append(column)
    yield run


def _span(table: InputTable, widths: dict[int, int]) -> int:
    margin = 0 if table.marked is None else len(MARGIN)
    return margin + sum(widths.values()) + len(_GAP) * (len(widths) - 1)


def panels(table: InputTable, width: int) -> Iterator[dict[int, int]]:
    """A table too wide is shown in panels, one under another: each is its columns' widths."""
    natural, least = _column_widths(table, [list(map(printable, row)) for row in table.rows])
    for run in _runs(table, least, width - (0 if table.marked is None else len(MARGIN))):
        widths = {column: natural[column] for column in run}
        while _span(table, widths) > width:
            slackest = max(run, key=lambda column: widths[column] - least[column])
            if widths[slackest] == least[slackest]:
                break
            widths[slackest] -= 1
        for column in run:
            if table.align[column] == "r":  # a title that has wrapped may need less than it has
                lines = wrap_cell(printable(table.columns[column]), widths[column])
                widths[column] = max(least[column], *map(_width, lines))
        yield widths


def fits(table: InputTable, width: int) -> bool:
    return all(_span(table, widths) <= width for widths in panels(table, width))


def wrap_cell(cell: str, width: int) -> list[str]:
    if _width(cell) <= width:
        return [cell]
    return textwrap.wrap(cell, max(1, width * len(cell) // _width(cell)), break_on_hyphens=False)


def padded(text: str, width: int, side: str) -> str:
    padding = " " * (width - _width(text))
    return text + padding if side == "l" else padding + text


def _row_lines(row: Sequence[str], widths: dict[int, int], align: str) -> list[str]:
    sides = [align[column] for column in widths]
    cells = (wrap_cell(printable(row[column]), size) for column, size in widths.items())
    return [
        _GAP.join(map(padded, line, widths.values(), sides)).rstrip()
        for line in zip_longest(*cells, fillvalue="")
    ]


def _table(table: InputTable, width: int) -> Iterator[str]:
    margin = "" if table.marked is None else MARGIN
    for count, widths in enumerate(panels(table, width)):
        if count:
            yield ""
        for line in _row_lines(table.columns, widths, table.align):
            yield (margin + line).rstrip()
        rules = (("-" if table.columns[i].strip() else " ") * size for i, size in widths.items())
        yield (margin + _GAP.join(rules)).rstrip()
        for index, row in enumerate(table.rows):
            for depth, line in enumerate(_row_lines(row, widths, table.align)):
                yield (MARK if index == table.marked and not depth else margin) + line


def lines_of(block: Block, width: int) -> list[str]:
    match block:
        case Heading(text) | Paragraph(text):
            return wrap(text, width)
        case Notes(lines):
            return [part for line in lines for part in wrap(line, width, rest="  ")]
        case Facts(pairs):
            indent = max((len(printable(label)) for label, _ in pairs), default=0) + len(_GAP)
            return [
                line
                for label, value in pairs
                for line in wrap(value, width, printable(label).ljust(indent), " " * indent)
            ]
        case InputTable():
            return list(_table(block, width))
        case Warnings(notices):
            prefix = f"{MESSAGE_KINDS['warning']}: "
            return [line for one in notices for line in wrap(one.shown, width, prefix, "  ")]
    return []


def spaced(
    blocks: Sequence[Block], write: Callable[[Block], list[Part]], blank: Part
) -> list[Part]:
    """What `write` makes of each block, with a blank between those that do not belong together."""
    parts: list[Part] = []
    previous = None
    for block in blocks:
        if written := write(block):
            attached = isinstance(block, Notes) or (
                isinstance(previous, Heading) and not isinstance(block, Heading)
            )
            parts += written if attached or not parts else [blank, *written]
            previous = block
    return parts


def to_text(blocks: Sequence[Block], width: int = 80) -> str:
    return "\n".join(spaced(blocks, lambda block: lines_of(block, width), "")) + "\n"
