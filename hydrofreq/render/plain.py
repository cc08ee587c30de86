"""Blocks as plain text of a given width. Text wraps; a number is never cut."""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from hydrofreq.render.document import (
    Block,
    Facts,
    Heading,
    Notes,
    Paragraph,
    Table,
    Warnings,
    printable,
)

_GAP = "  "
_NARROWEST_TEXT = 14


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def wrap(text: str, width: int, first: str = "", rest: str = "") -> list[str]:
    """Lines of at most `width`, unless one word is longer: paths and numbers stay whole."""
    return textwrap.wrap(
        printable(text),
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    ) or [first.rstrip()]


def _column_widths(table: Table, cells: list[list[str]]) -> tuple[list[int], list[int]]:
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


def _panels(least: list[int], width: int) -> Iterator[list[int]]:
    """Runs of columns that fit side by side, each led by the first column."""
    panel = [0]
    for column in range(1, len(least)):
        if len(panel) > 1 and sum(least[i] + len(_GAP) for i in panel) + least[column] > width:
            yield panel
            panel = [0]
        panel.append(column)
    yield panel


def _row_lines(
    cells: Sequence[str], widths: Sequence[int], aligns: Sequence[str]
) -> list[list[str]]:
    def padded(text: str, width: int, align: str) -> str:
        padding = " " * (width - _width(text))
        return text + padding if align == "l" else padding + text

    def wrapped(cell: str, width: int) -> list[str]:
        if _width(cell) <= width:
            return [cell]
        return textwrap.wrap(
            cell, max(1, width * len(cell) // _width(cell)), break_on_hyphens=False
        )

    return [
        list(map(padded, line, widths, aligns))
        for line in zip_longest(*map(wrapped, cells, widths), fillvalue="")
    ]


def _table(table: Table, width: int) -> Iterator[str]:
    cells = [[printable(cell) for cell in row] for row in table.rows]
    margin = "" if table.marked is None else "  "
    natural, least = _column_widths(table, cells)
    for count, panel in enumerate(_panels(least, width - len(margin))):
        widths = {column: natural[column] for column in panel}
        while sum(widths.values()) + len(_GAP) * (len(panel) - 1) + len(margin) > width:
            slackest = max(panel, key=lambda column: widths[column] - least[column])
            if widths[slackest] == least[slackest]:
                break
            widths[slackest] -= 1
        layout = list(widths.values()), [table.align[column] for column in panel]

        if count:
            yield ""
        for line in _row_lines([printable(table.columns[column]) for column in panel], *layout):
            yield (margin + _GAP.join(line)).rstrip()
        yield margin + _GAP.join("-" * size for size in widths.values())
        for index, row in enumerate(cells):
            for depth, line in enumerate(_row_lines([row[column] for column in panel], *layout)):
                text = _GAP.join(line).rstrip()
                if index == table.marked:
                    yield ("  " if depth else "* ") + text
                else:
                    yield margin + text


def _lines(block: Block, width: int) -> list[str]:
    match block:
        case Heading(text) | Paragraph(text):
            return wrap(text, width)
        case Notes(lines):
            return [part for line in lines for part in wrap(line, width, rest="  ")]
        case Facts(pairs):
            indent = max((len(label) for label, _ in pairs), default=0) + len(_GAP)
            return [
                line
                for label, value in pairs
                for line in wrap(value, width, printable(label).ljust(indent), " " * indent)
            ]
        case Table():
            return list(_table(block, width))
        case Warnings(notices):
            return [
                line
                for notice in notices
                for line in wrap(notice.message, width, "warning: ", "  ")
            ]
    return []


def to_text(blocks: Sequence[Block], width: int = 80) -> str:
    lines: list[str] = []
    previous = None
    for block in blocks:
        if written := _lines(block, width):
            attached = isinstance(block, Notes) or (
                isinstance(previous, Heading) and not isinstance(block, Heading)
            )
            lines += written if attached or not lines else ["", *written]
            previous = block
    return "\n".join(lines) + "\n"
